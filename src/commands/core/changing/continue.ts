import { HgError } from '../../../foundation/base/errors';
import { operationToEnd } from '../../../operations/unfinished';
import { continueUnshelve } from '../shelving/restore';
import { defineCommand } from '../../framework/command';
import { dryRunOption } from '../../framework/commit-options';

export default defineCommand({
  usage: '',
  summary: 'go on with the operation that stopped at a conflict',
  help: `The same as --continue of the command that stopped. As in hg, some commands, such as graft, go on only with their
    own --continue, and a merge with commit.`,
  changes: true,
  argumentCount: [0, 0],
  options: dryRunOption,
  run({ ui, repo, options }) {
    const operation = operationToEnd(repo);
    if (!operation) throw new HgError('STATE', 'no operation in progress');
    const { name } = operation;
    const resume = name === 'unshelve' ? continueUnshelve : operation.resume;
    if (!resume)
      throw new HgError('STATE', `${name} in progress but does not support 'hg continue'`, `hg ${name} --continue`);
    return options.dryRun ? ui.status(`${name} in progress, will be resumed\n`) : resume(repo);
  },
});
