/** Keeps a merge or an update from overwriting files that are not tracked. */
import { equalBytes } from '../../foundation/base/bytes';
import { byKey } from '../../foundation/base/collections';
import { HgError } from '../../foundation/base/errors';
import { parentFolders } from '../../foundation/base/paths';
import type { RepoPath } from '../../foundation/base/types';
import type { Ui } from '../../foundation/ui/ui';
import { addOnsOf } from '../../repository/add-ons';
import type { Changeset, Context } from '../../repository/changesets/context';
import type { Repository } from '../../repository/repository';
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

const POLICY_SETTINGS = ['checkunknown', 'checkignored'] as const;

function readPolicy({ config }: Ui, name: (typeof POLICY_SETTINGS)[number]): Policy {
  const policy = config.value(`merge.${name}`);
  const known = POLICIES.find((one) => one === policy);
  if (known) return known;
  throw new HgError('CONFIG', `merge.${name} not valid ('${policy}' is none of 'abort', 'ignore', 'warn')`);
}

const policyFor = ({ repo }: Context, path: RepoPath) =>
  readPolicy(repo.ui, isIgnored(repo, path) ? 'checkignored' : 'checkunknown');

/** What is not tracked and stands in a new file's way: a file in its place or a folder's, or a folder with files. */
interface Obstacle {
  path: RepoPath;
  kind: keyof typeof COMPLAINTS;
  policy: Policy;
}

const COMPLAINTS = {
  file: { abort: 'untracked file differs', warn: 'replacing untracked file' },
  fileForFolder: { abort: 'untracked file conflicts with directory', warn: 'replacing untracked file' },
  folder: { abort: 'untracked directory conflicts with file', warn: 'replacing untracked files in directory' },
};

function findClash({ root }: Repository, path: RepoPath, isTracked: (path: RepoPath) => boolean) {
  const blocker = parentFolders(path).findLast((folder) => root.stat(folder)?.kind !== 'directory');
  if (blocker !== undefined)
    return root.has(blocker) && !isTracked(blocker) ? ({ path: blocker, kind: 'fileForFolder' } as const) : undefined;
  if (root.stat(path)?.kind !== 'directory') return undefined;
  const hasUntracked = [...root.walk(path)].some(([inner, kind]) => kind !== 'directory' && !isTracked(inner));
  return hasUntracked ? ({ path, kind: 'folder' } as const) : undefined;
}

function obstacleFinder(
  working: Context,
  other: Changeset,
  { isForced, isBranchMerge }: UntrackedOptions,
): (path: RepoPath, action: Action) => Obstacle | undefined {
  const { repo } = working;
  const isTracked = trackedSpellings(repo);
  const statOf = workingStatter(repo);
  const checksPaths = !isForced && repo.ui.config.value('experimental.merge.checkpathconflicts');
  const isOwnFile = (path: RepoPath) => addOnsOf(repo).some((addOn) => addOn.isOwnFile?.(path));
  const differs = (path: RepoPath, incoming: RepoPath) =>
    !isTracked(path) &&
    !!statOf(path) &&
    !isOwnFile(path) &&
    !equalBytes(working.file(path).data(), other.file(incoming).data());
  return (path, action) => {
    if (action.type !== 'create' && action.type !== 'deleted-changed' && action.type !== 'get-moved') return undefined;
    const isMergeable = isBranchMerge && action.type === 'create' && action.base !== undefined;
    if (isForced && !isMergeable) return undefined;
    if (differs(path, pathInOther(path, action))) return { path, kind: 'file', policy: policyFor(working, path) };
    const clash = checksPaths && action.type !== 'get-moved' && findClash(repo, path, isTracked);
    return clash ? { ...clash, policy: policyFor(working, clash.path) } : undefined;
  };
}

function pathInOther(path: RepoPath, action: Action): RepoPath {
  if ('from' in action) return action.from;
  return ('otherPath' in action && action.otherPath) || path;
}

/** Returns whether there was anything to say. */
function complain(ui: Ui, obstacles: Map<RepoPath, Obstacle>, policy: 'abort' | 'warn'): boolean {
  const chosen = [...obstacles].filter(([, obstacle]) => obstacle.policy === policy).sort(byKey);
  for (const [path, { kind }] of chosen) ui.warn(`${path}: ${COMPLAINTS[kind][policy]}\n`);
  return chosen.length > 0;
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
  for (const name of POLICY_SETTINGS) readPolicy(ui, name);
  const findObstacle = obstacleFinder(working, other, options);
  const obstacles = new Map<RepoPath, Obstacle>();
  for (const [path, action] of actions) {
    const obstacle = findObstacle(path, action);
    if (obstacle && isForced && action.type === 'create' && (mergesUntracked || obstacle.policy === 'abort')) {
      actions.set(path, { type: 'merge', localPath: path, otherPath: path, base: action.base! });
      continue;
    }
    if (obstacle) obstacles.set(obstacle.path, obstacle);
    if (action.type === 'create') actions.set(path, { type: 'get', flags: action.flags, backsUp: !!obstacle });
  }
  if (complain(ui, obstacles, 'abort'))
    throw new HgError('STATE', 'untracked files in working directory differ from files in requested revision');
  complain(ui, obstacles, 'warn');
}
