/** Keeps a merge or an update from overwriting files that are not tracked. */
import { equalBytes } from '../../foundation/base/bytes';
import { HgError } from '../../foundation/base/errors';
import { parentFolders } from '../../foundation/base/paths';
import type { RepoPath } from '../../foundation/base/types';
import { nativePath } from '../../foundation/vfs/disk';
import { addOnsOf } from '../../repository/add-ons';
import type { Changeset, Context } from '../../repository/changesets/context';
import { dirstateOf } from '../../repository/dirstate/dirstate';
import { isIgnored, workingStatter } from '../../repository/workdir/walk';
import { trackedSpellings } from './case-collisions';
import type { Action, Plan } from './plan';

export interface UntrackedOptions {
  isForced: boolean;
  isBranchMerge: boolean;
  /** `merge --force` merges with an untracked file, whatever the settings say. */
  mergesUntracked?: boolean;
}

const POLICIES = ['abort', 'ignore', 'warn'] as const;
type Policy = (typeof POLICIES)[number];

function policyFor({ repo }: Context, path: RepoPath): Policy {
  const name = isIgnored(repo, path) ? 'checkignored' : 'checkunknown';
  const policy = repo.ui.config.value(`merge.${name}`);
  const known = POLICIES.find((one) => one === policy);
  if (known) return known;
  throw new HgError('CONFIG', `merge.${name} not valid ('${policy}' is none of 'abort', 'ignore', 'warn')`);
}

/** Makes a function that gives the policy for an untracked file that an action would change, if there is one. */
function obstacleFinder(
  working: Context,
  other: Changeset,
  { isForced, isBranchMerge }: UntrackedOptions,
): (path: RepoPath, action: Action) => Policy | undefined {
  const isTracked = trackedSpellings(working.repo);
  const statOf = workingStatter(working.repo);
  const isOwnFile = (path: RepoPath) => addOnsOf(working.repo).some((addOn) => addOn.isOwnFile?.(path));
  return (path, action) => {
    if (action.type !== 'create' && action.type !== 'deleted-changed' && action.type !== 'get-moved') return undefined;
    const isMergeable = isBranchMerge && action.type === 'create' && action.base !== undefined;
    if (isForced && !isMergeable) return undefined;
    if (isTracked(path) || !statOf(path) || isOwnFile(path)) return undefined;
    const incoming = action.type === 'get-moved' ? action.from : path;
    return equalBytes(working.file(path).data(), other.file(incoming).data()) ? undefined : policyFor(working, path);
  };
}

/** Replaces each `create` by a `get` or a merge. Throws if an untracked file is in the way and must stay. */
export function protectUntracked(
  { actions }: Plan,
  working: Context,
  other: Changeset,
  options: UntrackedOptions,
): void {
  const { ui } = working.repo;
  const { isForced, mergesUntracked } = options;
  const findObstacle = obstacleFinder(working, other, options);
  const refused: RepoPath[] = [];
  const replaced: RepoPath[] = [];
  for (const [path, action] of actions) {
    const policy = findObstacle(path, action);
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

function pathMovedBy(action: Action): RepoPath | undefined {
  if ('from' in action) return action.from;
  return 'movesLocal' in action && action.movesLocal ? action.localPath : undefined;
}

/** Refuses early where a file stands in place of a needed folder, which would stop the update halfway. */
export function refuseBlockedFolders({ actions }: Plan, { repo }: Context): void {
  const checked = new Set<RepoPath>();
  const isTracked = trackedSpellings(repo);
  // Such a file either goes away, or is refused as a collision.
  const isTrackedInOtherCase = (path: RepoPath) => !dirstateOf(repo).entries.has(path) && isTracked(path);
  const moved = new Set([...actions.values()].flatMap((action) => pathMovedBy(action) ?? []));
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
