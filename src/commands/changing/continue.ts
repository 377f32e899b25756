import { HgError } from '../../base/errors';
import { operationUnderWay } from '../../merge/unfinished';
import { defineCommand } from '../command';
import { dryRunOption } from './commit-options';
import { graftAll } from './graft';
import { readGraftState } from './graft-state';

export default defineCommand({
  usage: '',
  summary: 'go on with the graft that stopped at a conflict',
  help: 'The same as graft --continue.',
  changes: true,
  argumentCount: [0, 0],
  options: dryRunOption,
  run({ ui, repo, options }) {
    const operation = operationUnderWay(repo);
    if (!operation) throw new HgError('STATE', 'no operation in progress');
    if (operation.name !== 'graft')
      throw new HgError(
        'STATE',
        `${operation.name} in progress but does not support 'hg continue'`,
        operation.refusal?.hint,
      );
    return options.dryRun
      ? ui.status('graft in progress, will be resumed\n')
      : graftAll(repo, readGraftState(repo), true);
  },
});
