import { HgError } from '../../../foundation/base/errors';
import { type ByteString, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { UpdateRefusal } from '../../../operations/update/update';
import { branchesOf } from '../../../repository/names/branches';
import { Repository } from '../../../repository/repository';
import { changing } from '../../../repository/transactions/locks';
import { updateTo } from '../../../operations/update/update-to';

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
  } else if (!ui.config.value('commands.update.requiredest')) ui.status("(run 'hg update' to get a working copy)\n");
  return 0;
}
