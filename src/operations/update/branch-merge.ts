/** `hg merge` and `hg merge --abort`, with their reports. */
import { type Rev, WORKING_REV } from '../../foundation/base/types';
import type { Repository } from '../../repository/repository';
import { MergeState } from '../../repository/workdir/merge-state';
import { cleanUpdate, mergeInto, showCounts } from './update';

export async function abortMerge(repo: Repository): Promise<void> {
  const recorded = MergeState.read(repo).local;
  const local = (recorded && repo.findRev(recorded)) ?? repo.context(WORKING_REV).p1.rev;
  repo.ui.status(`aborting the merge, updating back to ${repo.context(local).shortName}\n`);
  showCounts(repo, await cleanUpdate(repo, local));
}

/** Returns the exit code. */
export async function mergeAndReport(
  repo: Repository,
  target: Rev,
  isForced = false,
  labels = ['working copy', 'merge rev', 'common ancestor'],
  reminds = true,
): Promise<number> {
  const counts = await mergeInto(repo, target, { isBranchMerge: true, isForced, mergesUntracked: isForced, labels });
  showCounts(repo, counts);
  if (counts.unresolved)
    repo.ui.status("use 'hg resolve' to retry unresolved file merges or 'hg merge --abort' to abandon\n");
  else if (reminds) repo.ui.status("(branch merge, don't forget to commit)\n");
  return counts.unresolved ? 1 : 0;
}
