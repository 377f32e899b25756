import { HgError } from '../../base/errors';
import { continueRebase } from '../../extensions/rebase/command';
import { operationUnderWay } from '../../merge/unfinished';
import { continueHistedit } from '../../rewrite/histedit/histedit';
import { continueUnshelve } from '../../rewrite/shelve/unshelve';
import { defineCommand } from '../command';
import { dryRunOption } from './commit-options';

export default defineCommand({
  usage: '',
  summary: 'go on with the operation that stopped at a conflict',
  help: 'For rebase, histedit and unshelve. As in hg, a graft goes on only with graft --continue, and a merge with commit.',
  changes: true,
  argumentCount: [0, 0],
  options: dryRunOption,
  run({ ui, repo, options }) {
    const operation = operationUnderWay(repo);
    if (!operation) throw new HgError('STATE', 'no operation in progress');
    const { name, continueWith } = operation;
    const resume = { rebase: continueRebase, histedit: continueHistedit, unshelve: continueUnshelve }[name];
    if (!resume)
      throw new HgError('STATE', `${name} in progress but does not support 'hg continue'`, continueWith ?? 'hg commit');
    return options.dryRun ? ui.status(`${name} in progress, will be resumed\n`) : resume(repo);
  },
});
