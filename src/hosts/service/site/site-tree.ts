/** A mounted site of version 2. Its reader answers most queries, and the engine reads its files for the rest. */
import { toText } from '../../../foundation/base/bytes';
import type { ByteString } from '../../../foundation/base/types';
import type { ReadingHint, RemoteTree } from '../../../foundation/vfs/static/mounted-vfs';
import { EnginePieces } from './engine-pieces';
import { type FileState, type PieceRef, segmentKey, type SiteIndex, type StoreFacts } from './format';
import { fromJson } from './frames';
import { PieceSource } from './piece-source';
import { answererFor } from './reader/answers';
import { resolve } from './reader/revisions';
import { Site } from './reader/site';
import { filesAt } from './reader/trees';
import { SiteFiles } from './site-files';
import type { Reading, Row } from './table';

/** The engine reads an index of up to this many pieces whole, and a larger one page by page. */
const MOST_READ_WHOLE = 8;
/** These go through the whole repository. */
const READS_ALL = /^(clone|pull|verify|bundle|incoming|in)$/;

/** Tells the engine's pieces what a command or a query will read, so that those requests go out together. */
class ReadAhead {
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
    // The queries that come to the engine with a revset mostly look at every changeset.
    const isWhole = (name: ByteString) => readsAll || (query?.[0] === 'log' && name.startsWith('store/00changelog'));
    const guesses = [this.storeRefs(isWhole), this.filelogRefs(command)];
    await Promise.allSettled(guesses.map(async (refs) => this.pieces.fetchAhead(await refs)));
  }
}

export function openSiteTree(base: string, index: SiteIndex): RemoteTree {
  const source = new PieceSource(base);
  const site = new Site(index, source);
  const pieces = new EnginePieces(source);
  const readAhead = new ReadAhead(site, pieces);
  let files: SiteFiles | undefined;
  let loading: Promise<void> | undefined;
  return {
    answer: answererFor(site),
    open(name) {
      files ??= new SiteFiles(index.tables, fromJson(pieces.read(index.facts.store)), (ref) => pieces.read(ref));
      return files.open(name);
    },
    async prepare(hint = {}) {
      loading ??= pieces.loadOfflineCopy();
      await loading;
      await readAhead.fetchFor(hint);
    },
  };
}
