/** Which files a revert is about, and what each of them needs. Nothing is changed here. */
import { equalBytes } from '../foundation/base/bytes';
import type { ByteString, RepoPath } from '../foundation/base/types';
import type { Matcher } from '../foundation/match/matcher';
import type { Changeset, Context } from '../repository/changesets/context';
import type { StatusKind } from '../repository/changesets/status';
import { dirstateOf } from '../repository/dirstate/dirstate';
import { isAdded } from '../repository/dirstate/dirstate-entry';
import { workingStatter } from '../repository/workdir/working-stats';

/** What is done to a file, in the order in which it is done, with how that is announced. */
export const STEPS = {
  forget: 'forgetting',
  remove: 'removing',
  drop: 'removing',
  revert: 'reverting',
  add: 'adding',
  undelete: 'undeleting',
};

export type Step = keyof typeof STEPS;

export interface Decision {
  step: Step | 'clean' | 'unknown' | 'left-out';
  /** Whether the working file has content that exists nowhere else. */
  backsUp?: boolean;
}

/** A file, and how it differs in the working folder from the target and from the first parent. */
interface FileState {
  path: RepoPath;
  fromTarget: StatusKind | undefined;
  fromParent: StatusKind | undefined;
}

const isUncommitted = ({ fromParent }: FileState) => fromParent === 'modified' || fromParent === 'added';

/** For a file that the target lacks. */
function decideRemoval(working: Context, target: Changeset, file: FileState): Decision {
  const entry = dirstateOf(working.repo).entries.get(file.path);
  if (!entry) return { step: 'unknown' };
  if (!entry.isTracked) return { step: 'clean' };
  if (isAdded(entry)) return { step: 'forget' };
  if (file.fromTarget === 'deleted') return { step: 'drop' };
  const cameWithMerge = entry.isMerged && working.parents.length > 1 && target.rev === working.p1.rev;
  return { step: 'remove', backsUp: isUncommitted(file) && !cameWithMerge };
}

/** For a file of the parent that a sparse checkout leaves out. It counts as being as the parent has it. */
function decideLeftOut(working: Context, target: Changeset, path: RepoPath): Decision {
  const { repo, p1 } = working;
  const isOnDisk = repo.root.has(path);
  if (target.rev === p1.rev) return { step: isOnDisk ? 'unknown' : 'left-out' };
  if (!target.has(path)) return { step: 'drop' };
  if (p1.file(path).node === target.file(path).node && p1.flags(path) === target.flags(path)) return { step: 'clean' };
  const isAsIn = (side: Context) => equalBytes(working.file(path).data(), side.file(path).data());
  return { step: 'revert', backsUp: isOnDisk && !isAsIn(p1) && !isAsIn(target) };
}

/** Whether something else than the target's version stands where an untracked file is to be restored. */
function isTakenByOther(working: Context, target: Changeset, path: RepoPath): boolean {
  const stat = working.repo.root.stat(path);
  if (!stat) return false;
  if (stat.kind === 'directory') return true;
  // A file behind a symlink may not be read, but its size can tell.
  const isBehindLink = !workingStatter(working.repo)(path);
  if (isBehindLink && stat.size !== target.file(path).size) return true;
  return !equalBytes(working.file(path).data(), target.file(path).data());
}

export function decide(working: Context, target: Changeset, file: FileState): Decision {
  const { path, fromTarget } = file;
  const entry = dirstateOf(working.repo).entries.get(path);
  if (!entry && working.p1.has(path)) return decideLeftOut(working, target, path);
  if (!target.has(path)) return decideRemoval(working, target, file);
  if (entry?.isTracked)
    return fromTarget === 'clean' ? { step: 'clean' } : { step: 'revert', backsUp: isUncommitted(file) };
  return { step: entry ? 'undelete' : 'add', backsUp: isTakenByOther(working, target, path) };
}

export function chooseFiles(
  working: Context,
  target: Changeset,
  matcher: Matcher,
  named: Set<RepoPath>,
  show: (path: RepoPath) => ByteString,
): Set<RepoPath> {
  const { entries } = dirstateOf(working.repo);
  const paths = new Set(matcher.kind === 'all' ? [...entries.keys()] : working.paths(matcher, () => {}));
  if (matcher.kind === 'all') for (const { path } of working.p1.manifest.changesTo(target.manifest)) paths.add(path);
  const isCovered = (path: RepoPath) => paths.has(path) || [...paths].some((other) => other.startsWith(`${path}/`));
  for (const path of target.paths(
    matcher,
    (bad, reason) => isCovered(bad) || working.repo.ui.warn(`${show(bad)}: ${reason}\n`),
  ))
    paths.add(path);
  // Reverting the new name of a renamed file restores the old one, as if it were named too.
  for (const path of paths) {
    const source = entries.get(path)?.copySource;
    if (source !== undefined && entries.get(source)?.isTracked === false && target.has(source) && !paths.has(source)) {
      paths.add(source);
      named.add(source);
    }
  }
  return paths;
}
