import { quote, splitAtNewlines } from '../../../foundation/base/strings';
import { shielded } from '../../../foundation/ui/host';
import { checkSubrepoLinks } from '../../../repository/integrity/verify/subrepos';
import { verify } from '../../../repository/integrity/verify/verify';
import { discardState, restoreDirstate } from '../../../repository/transactions/saved-state';
import { undoStore } from '../../../repository/transactions/transaction';
import { workingParents } from '../../../repository/working-parents';
import { defineCommand, flag } from '../../framework/command';

export default defineCommand({
  usage: '',
  summary: 'undo a transaction that was interrupted',
  help: 'Needed after a process was killed while it changed a repository on disk. Exits with 1 if there is nothing to undo.',
  changes: true,
  argumentCount: [0, 0],
  options: { verify: flag('', 'check the repository afterwards') },
  async run({ ui, repo, options }) {
    if (!repo.layout.store.has('journal')) {
      ui.warn('no interrupted transaction available\n');
      return 1;
    }
    ui.status('rolling back interrupted transaction\n');
    for (const line of splitAtNewlines(repo.layout.store.readString('journal')))
      if (!line.includes('\0')) ui.warn(`couldn't read journal entry ${quote(line)}!\n`);
    shielded(ui.host, () => {
      undoStore(repo, 'journal');
      if (workingParents(repo).some((node) => repo.unfiltered.findRev(node) === undefined))
        restoreDirstate(repo, 'journal');
      discardState(repo, 'journal');
    });
    if (options.verify) {
      const isSound = await verify(repo);
      checkSubrepoLinks(repo);
      return isSound ? 0 : 1;
    }
    ui.warn('(verify step skipped, run `hg verify` to check your repository content)\n');
    return 0;
  },
});
