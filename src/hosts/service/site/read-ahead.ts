import { toText } from '../../../foundation/base/bytes';
import type { ByteString } from '../../../foundation/base/types';
import type { ReadingHint } from '../../../foundation/vfs/static/mounted-vfs';
import type { EnginePieces } from './engine-pieces';
import { type FileState, type PieceRef, segmentKey, type StoreFacts } from './format';
import { resolve } from './reader/revisions';
import type { Site } from './reader/site';
import { filesAt } from './reader/trees';
import type { Reading, Row } from './table';

/** The engine reads an index of up to this many pieces whole, and a larger one page by page. */
const MOST_READ_WHOLE = 8;
/** These go through the whole repository. */
const READS_ALL = /^(clone|verify|bundle)$/;

/** Tells the engine's pieces what a command or a query will read, so that those requests go out together. */
export class ReadAhead {
  constructor(
    private readonly site: Site,
    private readonly pieces: EnginePieces,
  ) {}

  private async refsIn(reading: Reading<Row<PieceRef>[]>): Promise<PieceRef[]> {
    return (await this.site.pieces.read(reading)).map(([, ref]) => ref);
  }

  private async storeRefs(isWhole: (name: ByteString) => boolean): Promise<PieceRef[]> {
    const { files } = await this.site.fact<StoreFacts>('store');
    return Object.entries(files).flatMap(([name, file]) => {
      const refs = typeof file === 'string' ? [] : file[1];
      return isWhole(name) || (!name.endsWith('.d') && refs.length <= MOST_READ_WHOLE) ? refs : refs.slice(-1);
    });
  }

  private async versionRefs(states: FileState[]): Promise<PieceRef[]> {
    const { site } = this;
    const readings = states.flatMap(([path, version]) => [
      site.table('histories').pieces(path, path),
      site.table('versions').pieces(segmentKey(path, version), segmentKey(path, version)),
    ]);
    return (await Promise.all(readings.map((reading) => this.refsIn(reading)))).flat();
  }

  private async filelogRefs(command: ByteString[]): Promise<PieceRef[]> {
    const { site } = this;
    if (command.some((word) => READS_ALL.test(word))) {
      const tables = [site.table('histories'), site.table('versions')];
      return (await Promise.all(tables.map((table) => this.refsIn(table.pieces())))).flat();
    }
    const revision = command.includes('-r') ? toText(command[command.indexOf('-r') + 1] ?? '') : 'tip';
    if (command.includes('archive')) return this.versionRefs(await filesAt(site, revision));
    if (!command.includes('export')) return [];
    const { changed = [] } = await site.changeRecord(await resolve(site, revision));
    return this.versionRefs(changed.flatMap(({ before, after }) => [before, after].filter((side) => !!side)));
  }

  /** It is only a guess, so whatever goes wrong here is left to the read that meets it. */
  async fetchFor({ command = [], query }: ReadingHint): Promise<void> {
    const readsAll = command.some((word) => READS_ALL.test(word));
    // What comes to the engine as a log with no limit, or with a revset, mostly looks at every changeset.
    const readsLog =
      query?.[0] === 'log' || (command.includes('log') && !command.some((word) => /^-(l|r|-limit|-rev)/.test(word)));
    const isWhole = (name: ByteString) => readsAll || (readsLog && name.startsWith('store/00changelog'));
    const guesses = [this.storeRefs(isWhole), this.filelogRefs(command)];
    await Promise.allSettled(guesses.map(async (refs) => this.pieces.fetchAhead(await refs)));
  }
}
