/** Subrepositories follow the `.hgsubstate` that a patch or a pop has written. */
import { type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { prepareAddOns } from '../../../repository/add-ons';
import { pinsOf } from '../../../repository/changesets/subrepo-pins';
import type { Repository } from '../../../repository/repository';

/** An uncommitted `.hgsub` does not count. */
export async function checkOutPins(repo: Repository): Promise<void> {
  const { p1 } = repo.context(WORKING_REV);
  if (!pinsOf(p1).size) return;
  const [{ subreposOf }, { checkOut }] = await Promise.all([
    import('../subrepos/subrepo'),
    import('../subrepos/merge'),
  ]);
  await prepareAddOns(repo);
  for (const subrepo of subreposOf(p1)) await checkOut(subrepo, false);
}

/** As in `hg`, the patch's pins are merged with the parent's, against those of the changeset before that. */
export async function mergePatchedPins(repo: Repository, paths: RepoPath[]): Promise<void> {
  // A new `.hgsub` counts for the commit, whether or not the patch has pins.
  if (paths.includes('.hgsub')) await prepareAddOns(repo);
  if (!paths.includes('.hgsubstate') || !pinsOf(repo.context(WORKING_REV)).size) return;
  const { mergePins } = await import('../subrepos/merge');
  await prepareAddOns(repo);
  const working = repo.context(WORKING_REV);
  await mergePins(working.p1, working, working.p1.p1);
}
