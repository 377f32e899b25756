/** Searches the files of a changeset. At the tip each step reads one piece, and elsewhere a batch of files. */
import { type Bytes, startsWithBytes, toByteString, toText } from '../../../../foundation/base/bytes';
import { range } from '../../../../foundation/base/collections';
import { hasCode, HgError } from '../../../../foundation/base/errors';
import type { Rev } from '../../../../foundation/base/types';
import { lineMatcher, reportUnreadable } from '../../queries/line-matches';
import { checkCount, pageOf, positionAfter, USUAL_PAGE } from '../../queries/paging';
import type { FileSearchQuery, FileSearchStep, GrepPage, GrepQuery } from '../../queries/query-types';
import { faultError } from '../faults';
import { type Fault, FAULT_MARK, type FileState } from '../format';
import { recordsOfPiece, type Row } from '../table';
import { resolve } from './revisions';
import type { Site } from './site';
import { fetchAhead } from './steps';
import { contentOf, FileTexts } from './texts';
import { filesAt, resolveListed } from './trees';

const FILES_PER_BATCH = 16;

/** A file that is damaged has the reason in place of its content. */
type SearchedFile = Row<Bytes | HgError>;

/** The files of one step. */
interface Batch {
  fetch(): Promise<unknown>;
  read(): Promise<SearchedFile[]>;
}

function fromTip([path, content]: Row): SearchedFile {
  if (!startsWithBytes(content, FAULT_MARK)) return [path, content];
  return [path, faultError(path, toByteString(content.subarray(FAULT_MARK.length)) as Fault)];
}

async function batchesAtTip(site: Site): Promise<Batch[]> {
  const pieces = await site.pieces.read(site.table('tip').pieces());
  return pieces.map(([, ref]) => ({
    fetch: () => site.pieces.get(ref),
    read: async () => (await site.pieces.read(recordsOfPiece(ref))).map(fromTip),
  }));
}

async function fromVersions(site: Site, state: FileState): Promise<SearchedFile> {
  try {
    return [state[0], await contentOf(site, state)];
  } catch (error) {
    if (!hasCode(error, 'CORRUPT', 'CENSORED')) throw error;
    return [state[0], error];
  }
}

/** The tip's table is far smaller than the one of all versions, so it serves for each file that is as it is there. */
async function batchesAt(site: Site, rev: Rev): Promise<Batch[]> {
  const [files, atTip] = await Promise.all([filesAt(site, rev), filesAt(site, 'tip')]);
  const tipVersions = new Map(atTip.map(([path, version]) => [path, version]));
  const isAsAtTip = ([path, version]: FileState) => tipVersions.get(path) === version;
  const rowsAtTip = ([path]: FileState) => site.pieces.read(site.table('tip').between(path, path));
  const fetchOne = (state: FileState) =>
    isAsAtTip(state) ? rowsAtTip(state) : FileTexts.fetch(site, state[0], state[1]);
  const readOne = async (state: FileState) =>
    isAsAtTip(state) ? (await rowsAtTip(state)).map(fromTip) : [await fromVersions(site, state)];
  return range(0, Math.ceil(files.length / FILES_PER_BATCH)).map((batch) => {
    const own = files.slice(batch * FILES_PER_BATCH, (batch + 1) * FILES_PER_BATCH);
    return {
      fetch: () => Promise.all(own.map(fetchOne)),
      read: async () => (await Promise.all(own.map(readOne))).flat(),
    };
  });
}

export class FileSearches {
  /** The steps of a search are asked for one after another. */
  private last: { rev: Rev; batches: Batch[] } | undefined;

  constructor(private readonly site: Site) {}

  private async batchesFor({ rev: revision }: FileSearchQuery): Promise<Batch[]> {
    const { site } = this;
    const rev = await resolve(site, revision);
    if (this.last?.rev !== rev)
      this.last = { rev, batches: await (rev === site.length - 1 ? batchesAtTip(site) : batchesAt(site, rev)) };
    return this.last.batches;
  }

  async step(query: FileSearchQuery): Promise<FileSearchStep> {
    const matchesIn = lineMatcher(query);
    const step = query.cursor ?? 0;
    checkCount('cursor', step);
    const batches = await this.batchesFor(query);
    fetchAhead(batches, step, (batch) => batch.fetch());
    // This check needs the outline, which the tip's pieces need not wait for.
    await resolveListed(this.site, query.rev);
    const files = (await batches[step]?.read()) ?? [];
    const items = files.flatMap(([path, content]) =>
      content instanceof HgError ? [] : matchesIn(toText(path), content),
    );
    const unreadable = files.flatMap(([path, content]) =>
      content instanceof HgError ? [{ path: toText(path), error: toText(content.message) }] : [],
    );
    return { items, ...positionAfter(step + 1, batches.length), ...reportUnreadable(unreadable) };
  }

  async page(query: GrepQuery): Promise<GrepPage> {
    const steps = [await this.step({ ...query, cursor: 0 })];
    // One match past the page tells that there are more.
    const wanted = (query.offset ?? 0) + (query.limit ?? USUAL_PAGE) + 1;
    const matches = () => steps.flatMap(({ items }) => items).slice(0, wanted);
    while (steps.at(-1)!.next && matches().length < wanted)
      steps.push(await this.step({ ...query, cursor: steps.at(-1)!.next }));
    const unreadable = steps.flatMap((step) => step.unreadable ?? []);
    return { ...pageOf(matches(), query, USUAL_PAGE, (match) => match), ...reportUnreadable(unreadable) };
  }
}
