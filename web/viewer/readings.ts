/**
 * The queries that each route starts with, for its view and for the prefetcher. On a site a query costs round trips,
 * so none waits for another unless it needs its answer.
 */
import type { AnnotatedLine, ChangesetDetail, DiffQuery, FileContent, FileDiff, Page } from '../../src/index';
import type { Route } from './routes';
import type { Site } from './site';

export type Source = Pick<Site, 'repo' | 'encoding'>;

/** A site of version 1 has the first page of just this size in its index. */
export const LOG_PAGE = 100;
export const FILES_PER_PAGE = 20;
export const FILE_LOG_PAGE = 100;
/** How much of a file is shown at first. */
export const FIRST_BYTES = 1 << 20;
/** The diff of a file with more bytes is read only on request. */
const LARGEST_UNASKED = 1_000_000;

export const readNewest = ({ repo }: Source) => repo.log({ offset: 0, limit: LOG_PAGE, graph: true });

export const readSummary = (source: Source) =>
  Promise.all([source.repo.overview(), source.repo.refs(), readNewest(source)]);

/** A route without a base means the first parent. A site answers that most cheaply if the query has none either. */
export const sidesToAsk = (route: Route, rev: string, base: string) => (route.base ? { rev, base } : { rev });

export function readDiff({ repo, encoding }: Source, query: Pick<DiffQuery, 'rev' | 'base' | 'offset'>) {
  return repo.diff({ ...query, limit: FILES_PER_PAGE, maxBytes: LARGEST_UNASKED, encoding });
}

/** A view shows the rest without waiting for its diff. */
interface WithDiff {
  diff: Promise<Page<FileDiff>>;
}

export interface ChangesetReading extends WithDiff {
  changeset: ChangesetDetail;
}

export async function readChangeset(source: Source, { rev, base }: Route): Promise<ChangesetReading> {
  const changeset = source.repo.changeset(rev);
  const diff = readDiff(source, { rev, base });
  return { changeset: await changeset, diff };
}

export interface Comparison extends WithDiff {
  base: ChangesetDetail;
  target: ChangesetDetail;
  /** How many changesets the target has and the base lacks. */
  count: number;
}

/** Whether the text names one changeset, and can stand in a revset as it is. */
const isPlainName = (text: string) => /^\w[\w.-]*$/.test(text) && !/\b(and|or|not)\b/.test(text);

export async function readComparison(source: Source, route: Route): Promise<Comparison | undefined> {
  const { repo } = source;
  const { rev = 'tip', base: from } = route;
  if (!from) return undefined;
  const sides = Promise.all([repo.changeset(from), repo.changeset(rev)]);
  const countOnly = (newer: string, older: string) => repo.log({ revs: `only(${newer}, ${older})`, limit: 0 });
  const between =
    isPlainName(rev) && isPlainName(from)
      ? countOnly(rev, from)
      : sides.then(([older, newer]) => countOnly(newer.node, older.node));
  const diff = readDiff(source, { rev, base: from });
  const [[base, target], { total }] = await Promise.all([sides, between]);
  return { base, target, count: total, diff };
}

export const readFolder = ({ repo }: Source, { rev, path = '' }: Route) => repo.tree({ rev, path });

export function readText({ repo, encoding }: Source, { rev, path = '' }: Partial<Route>, maxBytes?: number) {
  return repo.file({ rev, path, maxBytes, textOnly: true, encoding });
}

export function readFileLog({ repo }: Source, { rev, path = '' }: Partial<Route>, limit = FILE_LOG_PAGE) {
  return repo.briefFileLog({ rev, path, limit });
}

export interface Annotation {
  file: FileContent;
  /** Undefined for a binary file. */
  items: AnnotatedLine[] | undefined;
}

export async function readAnnotation(source: Source, route: Route): Promise<Annotation> {
  const { rev, path = '' } = route;
  const [file, { items }] = await Promise.all([
    readText(source, route),
    source.repo.annotate({ rev, path, encoding: source.encoding, skipBinary: true }),
  ]);
  return { file, items: file.text === undefined ? undefined : items };
}

export interface Version {
  rev: string;
  path: string;
}

/** The file before its last change, under the name that it had then. Undefined if that change began it. */
export async function findPrevious(source: Source, file: Partial<Version>): Promise<Version | undefined> {
  const [, before] = (await readFileLog(source, file, 2)).items;
  return before && { rev: before.node, path: before.path };
}

async function findInBase({ repo }: Source, { rev, path = '' }: Route, base: string): Promise<Version | undefined> {
  const [diff] = (await repo.diff({ rev, base, paths: [path], maxBytes: 0 })).items;
  return diff?.status === 'added' ? undefined : { rev: base, path: diff?.oldPath ?? path };
}

/** A text is undefined if that side is binary. */
export async function readSides(source: Source, route: Route) {
  const readEarlier = async () => {
    const earlier = await (route.base ? findInBase(source, route, route.base) : findPrevious(source, route));
    return { earlier, before: earlier ? (await readText(source, earlier)).text : '' };
  };
  const [older, newer] = await Promise.all([readEarlier(), readText(source, route)]);
  return { ...older, after: newer.text };
}
