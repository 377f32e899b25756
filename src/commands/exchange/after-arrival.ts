import { HgError } from '../../base/errors';
import { type ByteString, type Rev, WORKING_REV } from '../../base/types';
import { UpdateRefusal } from '../../merge/update';
import { branchesOf } from '../../repo/branches';
import { Repository } from '../../repo/repository';
import { changing } from '../../workdir/locks';
import { updateTo } from '../changing/update-to';

/** Updates if asked to, or says what to do next. Returns the exit code. */
export async function afterArrival(
  repo: Repository,
  addedHeads: number | undefined,
  updates: boolean | undefined,
  target?: Rev,
  bookmark?: ByteString,
): Promise<number> {
  const { ui } = repo;
  if (addedHeads === undefined) return 0;
  if (updates) {
    return changing(repo, () => updateTo(repo, target, bookmark)).catch((error: unknown) => {
      throw error instanceof UpdateRefusal
        ? new HgError(error.code, `not updating: ${error.message}`, error.hint)
        : error;
    });
  }
  if (addedHeads > 0) {
    const count = branchesOf(repo).get(repo.context(WORKING_REV).branch)?.openHeads.length ?? 0;
    if (count > 1)
      ui.status(`(run 'hg heads${count === addedHeads + 1 ? '' : ' .'}' to see heads, 'hg merge' to merge)\n`);
    else ui.status("(run 'hg heads' to see heads)\n");
  } else if (!ui.config.boolean('commands', 'update.requiredest'))
    ui.status("(run 'hg update' to get a working copy)\n");
  return 0;
}
