/** The state of large files, by their own content. */
import { type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { ALL_FILES, type Matcher } from '../../../foundation/match/matcher';
import { addOnsOf } from '../../../repository/add-ons';
import type { Context } from '../../../repository/changesets/context';
import { emptyStatus, type Status, STATUS_KINDS, type StatusKind } from '../../../repository/changesets/status';
import { dirstateOf } from '../../../repository/dirstate/dirstate';
import type { Repository } from '../../../repository/repository';
import { flagsOf } from '../../../repository/workdir/working-directory';
import { isBehind, noteAgreement } from './checkout';
import { contentPathOf, fileOf, FOLDER, hashIn, hashOfFile, isStandIn, largeFilesIn, writeStandIn } from './stand-ins';

function kindOf(base: Context, path: RepoPath): StatusKind {
  const { repo } = base;
  const content = contentPathOf(repo, path);
  if (!content && repo.root.stat(path)?.kind !== 'symlink') return 'deleted';
  if (!base.has(FOLDER + path)) {
    const cameWithMerge =
      base.rev === repo.context(WORKING_REV).p1.rev && dirstateOf(repo).entries.get(FOLDER + path)?.isMerged;
    return cameWithMerge ? 'modified' : 'added';
  }
  const isSame =
    hashOfFile(repo, path) === hashIn(base, path) &&
    flagsOf(repo.root.stat(content ?? path)) === base.flags(FOLDER + path);
  return isSame ? 'clean' : 'modified';
}

/** Of the tracked large files that `matcher` takes. */
export function largeStatus(
  repo: Repository,
  matcher: Pick<Matcher, 'matches'>,
  base: Context = repo.context(WORKING_REV).p1,
): Status {
  const status = emptyStatus();
  // A sparse checkout has all stand-ins, and looks only at the large files that its rules include.
  const seen = addOnsOf(repo).reduce((wider, addOn) => addOn.narrowWalk?.(wider) ?? wider, ALL_FILES);
  for (const path of largeFilesIn(repo.context(WORKING_REV)))
    if (matcher.matches(path) && seen.matches(path)) status[kindOf(base, path)].push(path);
  return status;
}

/** For a matcher that has been adjusted to take stand-ins. */
export const byStandIns = (matcher: Matcher) => ({ matches: (path: RepoPath) => matcher.matches(FOLDER + path) });

/** Writes the stand-ins of large files, and corrects a `status` that was taken before that. */
export function refreshStandIns(repo: Repository, paths: RepoPath[], status?: Status): void {
  const { p1 } = repo.context(WORKING_REV);
  for (const path of paths) {
    if (isBehind(repo, path) || !writeStandIn(repo, path)) continue;
    noteAgreement(repo, path);
    if (!status) continue;
    const standIn = FOLDER + path;
    for (const kind of STATUS_KINDS) status[kind] = status[kind].filter((one) => one !== standIn);
    const kind = kindOf(p1, path);
    status[kind] = [...status[kind], standIn].sort();
  }
}

/** Reports each large file in place of its stand-in. */
export function presentStatus(status: Status, base: Context, target: Context, matcher: Matcher): Status {
  const { repo } = target;
  const own = target.isWorking && !base.isWorking ? largeStatus(repo, byStandIns(matcher), base) : emptyStatus();
  const judged = new Set(Object.values(own).flat());
  const removed = new Set(status.removed.filter(isStandIn).map(fileOf));
  const shown = emptyStatus();
  for (const kind of STATUS_KINDS) {
    const isUntracked = kind === 'unknown' || kind === 'ignored';
    const paths = status[kind].filter((path) => !isUntracked || (!isStandIn(path) && !removed.has(path)));
    const names = paths.map((path) => (isStandIn(path) ? fileOf(path) : path));
    // A large file that has become an ordinary one is only added.
    const isReplaced = (path: RepoPath) => kind === 'removed' && target.isWorking && target.has(path);
    shown[kind] = [...names.filter((path) => !judged.has(path) && !isReplaced(path)), ...own[kind]];
    // Between two changesets, large files keep the places of their stand-ins.
    if (target.isWorking) shown[kind].sort();
  }
  return shown;
}
