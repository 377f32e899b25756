import { HgError } from '../../base/errors';
import { operationUnderWay } from '../../merge/unfinished';
import { defineCommand } from '../command';
import { dryRunOption } from './commit-options';

export default defineCommand({
  usage: '',
  summary: 'go on with the operation that stopped at a conflict',
  help: 'As in hg, a graft goes on only with graft --continue, and a merge with commit.',
  changes: true,
  argumentCount: [0, 0],
  options: dryRunOption,
  run({ ui, repo, options }) {
    const operation = operationUnderWay(repo);
    if (!operation) throw new HgError('STATE', 'no operation in progress');
    const { name, resume, continueWith } = operation;
    if (!resume)
      throw new HgError('STATE', `${name} in progress but does not support 'hg continue'`, continueWith ?? 'hg commit');
    return options.dryRun ? ui.status(`${name} in progress, will be resumed\n`) : resume(repo);
  },
});
