/** Finds which files of one changeset are copies of another's, by the rules of `pathCopies`. */
import { byKey } from '../../../../foundation/base/collections';
import { NULL_REV, type RepoPath, type Rev } from '../../../../foundation/base/types';
import { fileAncestors } from '../../../../repository/files/file-history';
import { commonAncestorHeads, deepest } from '../../../../repository/graph/graph';
import type { FileState } from '../format';
import { type Difference, differences } from './differences';
import { Lineage, SiteVersion } from './lineage';
import type { Site } from './site';
import { stateAt, timelineOf } from './trees';

async function fileAt(site: Site, rev: Rev, path: RepoPath): Promise<FileState | undefined> {
  return stateAt(await site.history(), rev, path, await timelineOf(site, path));
}

async function commonAncestor(site: Site, left: Rev, right: Rev): Promise<Rev> {
  const history = await site.history();
  const candidates = deepest(history, commonAncestorHeads(history, left, right));
  if (candidates.length < 2) return candidates[0] ?? NULL_REV;
  const named = await Promise.all(candidates.map(async (rev) => [(await site.logRecord(rev)).node, rev] as const));
  return named.sort(byKey)[0]![1];
}

/** The path of the nearest earlier version of a file that one of the changesets `holders` has. */
async function findSource(site: Site, rev: Rev, [path, version]: FileState, holders: Rev[]) {
  const lineage = new Lineage(site, await site.history());
  await lineage.add(path, version);
  const paths = [...lineage.histories.keys()];
  const states = await Promise.all(holders.flatMap((holder) => paths.map((one) => fileAt(site, holder, one))));
  for (const earlier of fileAncestors(new SiteVersion(lineage, path, version, { rev })) as Iterable<SiteVersion>)
    if (states.some((state) => state?.[0] === earlier.path && state[1] === earlier.version)) return earlier.path;
  return undefined;
}

/** The files that are new since an ancestor and have a source in one of `holders`, with that source, in order. */
async function copiesSince(site: Site, ancestor: Rev, rev: Rev, holders: Rev[], isWanted: (path: RepoPath) => boolean) {
  const { byPath } = await differences(site, ancestor, rev);
  const added = [...byPath].filter(([path, { before }]) => !before && isWanted(path)).sort(byKey);
  const trace = async ([path, { after }]: [RepoPath, Difference]) => {
    const source = await findSource(site, rev, after!, holders);
    return source === undefined ? [] : [{ path, source }];
  };
  return (await Promise.all(added.map(trace))).flat();
}

/** By each of the `added` files that is a copy: its source, as `base` has it. */
export async function traceCopies(
  site: Site,
  base: Rev,
  target: Rev,
  added: ReadonlySet<RepoPath>,
): Promise<Map<RepoPath, FileState>> {
  if (!added.size || base === NULL_REV) return new Map();
  const [copied, ancestor] = await Promise.all([site.fact<RepoPath[]>('copies'), commonAncestor(site, base, target)]);
  if (ancestor === NULL_REV) return new Map();
  const everCopied = new Set(copied);
  const mayBeCopy = (path: RepoPath) => everCopied.has(path);
  const [undone, made] = await Promise.all([
    copiesSince(site, ancestor, base, [ancestor], mayBeCopy),
    copiesSince(site, ancestor, target, [...new Set([ancestor, base])], (path) => added.has(path) && mayBeCopy(path)),
  ]);
  const keptSources = await Promise.all(undone.map(({ source }) => fileAt(site, base, source)));
  const renames = new Map(undone.filter((_, at) => !keptSources[at]).map(({ path, source }) => [source, path]));
  const copies = new Map(renames);
  for (const { path, source } of made) copies.set(path, renames.get(source) ?? source);
  const withState = async ([path, source]: [RepoPath, RepoPath]) => {
    const state = added.has(path) ? await fileAt(site, base, source) : undefined;
    return state ? [[path, state] as const] : [];
  };
  return new Map((await Promise.all(Array.from(copies, withState))).flat());
}
