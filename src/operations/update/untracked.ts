/** Keeps a merge or an update from overwriting files that are not tracked. */
import { equalBytes } from '../../foundation/base/bytes';
import { HgError } from '../../foundation/base/errors';
import { parentFolders } from '../../foundation/base/paths';
import type { RepoPath } from '../../foundation/base/types';
import type { Changeset, Context } from '../../repository/changesets/context';
import { nativePath } from '../../foundation/vfs/disk';
import { dirstateOf } from '../../repository/dirstate/dirstate';
import { isIgnored, workingStatter } from '../../repository/workdir/walk';
import { trackedSpellings } from './case-collisions';
import type { Plan } from './plan';

export interface UntrackedOptions {
  isForced: boolean;
  isBranchMerge: boolean;
  /** `merge --force` merges with an untracked file, whatever the settings say. */
  mergesUntracked?: boolean;
}

function policyFor({ repo }: Context, path: RepoPath): string {
  const name = isIgnored(repo, path) ? 'checkignored' : 'checkunknown';
  const policy = repo.ui.config.value(`merge.${name}`);
  if (['abort', 'ignore', 'warn'].includes(policy)) return policy;
  throw new HgError('CONFIG', `merge.${name} not valid ('${policy}' is none of 'abort', 'ignore', 'warn')`);
}

/** Turns each `create` into a `get` or a merge, or refuses. */
export function protectUntracked(
  { actions }: Plan,
  working: Context,
  other: Changeset,
  { isForced, isBranchMerge, mergesUntracked }: UntrackedOptions,
): void {
  const { repo } = working;
  const { ui } = repo;
  const isTracked = trackedSpellings(repo);
  const statOf = workingStatter(repo);
  const differs = (path: RepoPath, from: RepoPath) =>
    !isTracked(path) && !!statOf(path) && !equalBytes(working.file(path).data(), other.file(from).data());
  const [refused, replaced]: [RepoPath[], RepoPath[]] = [[], []];
  for (const [path, action] of actions) {
    if (action.type !== 'create' && action.type !== 'deleted-changed' && action.type !== 'get-moved') continue;
    const isChecked = !isForced || (isBranchMerge && action.type === 'create' && action.base !== undefined);
    const policy =
      isChecked && differs(path, action.type === 'get-moved' ? action.from : path)
        ? policyFor(working, path)
        : undefined;
    if (policy && isForced && action.type === 'create' && (mergesUntracked || policy === 'abort')) {
      actions.set(path, { type: 'merge', localPath: path, otherPath: path, base: action.base! });
      continue;
    }
    if (policy === 'abort') refused.push(path);
    if (policy === 'warn') replaced.push(path);
    if (action.type === 'create') actions.set(path, { type: 'get', flags: action.flags, backsUp: !!policy });
  }
  for (const path of refused.sort()) ui.warn(`${path}: untracked file differs\n`);
  if (refused.length)
    throw new HgError('STATE', 'untracked files in working directory differ from files in requested revision');
  for (const path of replaced.sort()) ui.warn(`${path}: replacing untracked file\n`);
}

/** A file that would have to become a folder stops the work halfway, so it is looked for first. */
export function refuseBlockedFolders({ actions }: Plan, { repo }: Context): void {
  const checked = new Set<RepoPath>();
  const isTracked = trackedSpellings(repo);
  // Such a file either goes away, or is refused as a collision.
  const isTrackedInOtherCase = (path: RepoPath) => !dirstateOf(repo).entries.has(path) && isTracked(path);
  const moved = new Set(
    [...actions.values()].flatMap((action) =>
      'from' in action ? [action.from] : 'movesLocal' in action && action.movesLocal ? [action.localPath] : [],
    ),
  );
  for (const [path, { type }] of actions) {
    for (const folder of type === 'get' ? parentFolders(path) : []) {
      if (checked.has(folder)) break;
      checked.add(folder);
      const goesAway = actions.get(folder)?.type === 'remove' || moved.has(folder);
      if (goesAway || repo.root.stat(folder)?.kind !== 'file' || isTrackedInOtherCase(folder)) continue;
      throw new HgError('ENOTDIR', `Not a directory: '${nativePath(repo.root.vfs, repo.root.join(path))}'`);
    }
  }
}
