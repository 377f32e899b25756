/** The diff of two changesets. Hunks that the site has ready are used, and the others are computed. */
import { NO_BYTES, toBytes, toText } from '../../../../foundation/base/bytes';
import { hasCode } from '../../../../foundation/base/errors';
import { pathBelow } from '../../../../foundation/base/paths';
import type { RepoPath, Rev } from '../../../../foundation/base/types';
import { type Hunk, linesOfBody } from '../../../../foundation/diff/hunks';
import { DEFAULT_CONTEXT } from '../../../../foundation/diff/options';
import { pairPaths } from '../../../../repository/changesets/file-pairs';
import { toPath } from '../../queries/arguments';
import { compareContent, describeHunks, describePair } from '../../queries/contents';
import { checkCount, pageOf, USUAL_PAGE } from '../../queries/paging';
import type { DiffQuery, FileDiff, Page } from '../../queries/query-types';
import type { ChangedFile, ChangeRecord, FileState, StoredHunk } from '../format';
import { traceCopies } from './copies';
import { comparisonKey, differences } from './differences';
import { resolveBase } from './revisions';
import { NeedsEngine, type Site } from './site';
import { contentOf } from './texts';
import { resolveListed } from './trees';

function toHunk([oldStart, oldCount, newStart, newCount, body]: StoredHunk): Hunk {
  return { oldStart, oldCount, newStart, newCount, heading: '', lines: linesOfBody(toBytes(body)) };
}

async function compareSides(site: Site, changed: ChangedFile, query: DiffQuery): Promise<Partial<FileDiff>> {
  const { context = DEFAULT_CONTEXT, maxBytes = Infinity, encoding } = query;
  const { before, after, comparison } = changed;
  if (comparison?.isBinary) return { isBinary: true };
  if (comparison && comparison.size > maxBytes) return { isLarge: true };
  if (comparison?.hunks && context === DEFAULT_CONTEXT) return describeHunks(comparison.hunks.map(toHunk), encoding);
  const read = async (side?: FileState) => (side ? contentOf(site, side) : NO_BYTES);
  try {
    const [oldData, newData] = await Promise.all([read(before), read(after)]);
    return compareContent(oldData, newData, query);
  } catch (error) {
    if (!hasCode(error, 'CORRUPT', 'CENSORED')) throw error;
    return { error: toText(error.message) };
  }
}

async function describe(site: Site, changed: ChangedFile, query: DiffQuery): Promise<FileDiff> {
  const { before, after, copy } = changed;
  const pair = describePair({ before: before?.[0], after: after?.[0], copy }, before?.[2], after?.[2]);
  return { ...pair, ...(await compareSides(site, changed, query)) };
}

/** Without `scopes`, all files count. */
async function changedBetween(site: Site, base: Rev, target: Rev, scopes: RepoPath[] = []): Promise<ChangedFile[]> {
  const isInScope = (path: RepoPath) => !scopes.length || scopes.some((scope) => pathBelow(scope, path) !== undefined);
  // The list of copies comes with the changes, so that it needs no round trip of its own.
  const [{ byPath, ready }] = await Promise.all([differences(site, base, target), site.fact('copies')]);
  const paths = [...byPath.keys()].filter(isInScope);
  const added = new Set(paths.filter((path) => !byPath.get(path)!.before));
  const removed = new Set(paths.filter((path) => !byPath.get(path)!.after));
  const sources = await traceCopies(site, base, target, added);
  const copies = new Map(Array.from(sources, ([path, [source]]) => [path, source]));
  return pairPaths(paths, { added, removed, copies }).map(({ before, after, copy }) => {
    const own = byPath.get((after ?? before)!)!;
    const sides = { before: copy ? sources.get(after!) : own.before, after: own.after };
    return { ...sides, copy, comparison: ready.get(comparisonKey(sides)) };
  });
}

async function changesFor(site: Site, query: DiffQuery): Promise<Pick<ChangeRecord, 'changed' | 'error'>> {
  const [history, target, named] = await Promise.all([
    site.history(),
    resolveListed(site, query.rev),
    query.base === undefined ? undefined : resolveBase(site, query.base),
  ]);
  const base = named ?? history.firstParent(target);
  if (history.unlisted.has(base)) throw new NeedsEngine();
  if (base === history.firstParent(target) && !query.paths?.length) return site.changeRecord(target);
  return { changed: await changedBetween(site, base, target, query.paths?.map(toPath)) };
}

export async function diff(site: Site, query: DiffQuery = {}): Promise<Page<FileDiff>> {
  checkCount('context', query.context ?? 0);
  const { changed = [], error } = await changesFor(site, query);
  const { items, total } = pageOf(changed, query, USUAL_PAGE, (one) => describe(site, one, query));
  return { items: await Promise.all(items), total, ...(error && { error }) };
}
