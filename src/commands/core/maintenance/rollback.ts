import { HgError } from '../../../foundation/base/errors';
import { parseInteger, splitLines } from '../../../foundation/base/strings';
import { type ByteString, WORKING_REV } from '../../../foundation/base/types';
import { shielded } from '../../../foundation/ui/host';
import type { Repository } from '../../../repository/repository';
import {
  readListedState,
  restoreNamesAndPhases,
  restoreWorkingState,
} from '../../../repository/transactions/saved-state';
import { undoStore } from '../../../repository/transactions/transaction';
import { MergeState } from '../../../repository/workdir/merge-state';
import { workingParents } from '../../../repository/working-parents';
import { defineCommand, flag } from '../../framework/command';
import { dryRunOption } from '../../framework/commit-options';

function rollBack(repo: Repository): void {
  const { ui } = repo;
  const parents = workingParents(repo);
  const listed = readListedState(repo);
  undoStore(repo, 'undo');
  restoreNamesAndPhases(repo);
  repo.invalidate(true);
  // The working directory stays as it is, unless it has lost a parent.
  if (parents.every((node) => repo.unfiltered.findRev(node) !== undefined)) return;
  if (!restoreWorkingState(repo, listed))
    ui.warn(`named branch could not be reset: current branch is still '${repo.context(WORKING_REV).branch}'\n`);
  MergeState.clear(repo);
  const revs = repo.context(WORKING_REV).parents.map(({ rev }) => rev);
  ui.status(`working directory now based on revision${revs.length > 1 ? 's' : ''} ${revs.join(' and ')}\n`);
}

/** `.hg/undo.desc` has a line each for the number of changesets before, the transaction's name, and maybe a detail. */
function parseUndoDescription(text: ByteString): { oldLength?: number; name?: ByteString; detail?: ByteString } {
  const [count = '', name, detail] = splitLines(text);
  return { oldLength: parseInteger(count), name, detail };
}

export default defineCommand({
  usage: '',
  summary: 'take back the last transaction',
  help: 'Removes what the last commit, import or other transaction added to the store. This cannot itself be undone.',
  changes: true,
  argumentCount: [0, 0],
  options: { ...dryRunOption, force: flag('f', 'do it even if the commit is not checked out') },
  run({ ui, repo, options }) {
    const { hg, layout } = repo;
    if (!ui.config.value('ui.rollback'))
      throw new HgError(
        'ABORT',
        'rollback is disabled because it is unsafe',
        'see `hg help -v rollback` for information',
      );
    if (!layout.store.has('undo')) {
      ui.warn('no rollback information available\n');
      return 1;
    }
    const { oldLength, name, detail } = parseUndoDescription(hg.readString('undo.desc'));
    if (name === 'commit' && !options.force && repo.context(WORKING_REV).p1.rev !== repo.tip) {
      throw new HgError('ABORT', 'rollback of last commit while not checked out may lose data', 'use -f to force');
    }
    const title = detail && ui.isVerbose ? `${name}: ${detail}` : name;
    if (oldLength === undefined) ui.status('rolling back unknown transaction\n');
    else ui.status(`repository tip rolled back to revision ${oldLength - 1} (undo ${title})\n`);
    if (options.dryRun) return 0;

    shielded(ui.host, () => rollBack(repo));
    return 0;
  },
});
