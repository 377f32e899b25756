import { HgError } from '../../../foundation/base/errors';
import { abortUnshelve } from '../shelving/restore';
import { type Operation, operationToEnd, operationUnderWay } from '../../../operations/unfinished';
import { abortMerge } from '../../../operations/update/branch-merge';
import { defineCommand } from '../../framework/command';
import { dryRunOption } from '../../framework/commit-options';
import { abortGraft } from './graft-state';

const ABORTS: Record<string, Operation['abort']> = { graft: abortGraft, merge: abortMerge, unshelve: abortUnshelve };

export default defineCommand({
  usage: '',
  summary: 'give up the operation that is under way',
  help: 'The same as --abort of the command that stopped, such as merge, graft or unshelve.',
  changes: true,
  argumentCount: [0, 0],
  options: dryRunOption,
  run({ ui, repo, options }) {
    // As with `merge --abort`, a bisection does not hide a merge.
    const operation = operationUnderWay(repo, ['bisect']) ?? operationToEnd(repo);
    if (!operation) throw new HgError('STATE', 'no operation in progress');
    const abort = operation.abort ?? ABORTS[operation.name];
    if (!abort)
      throw new HgError(
        'INPUT',
        `${operation.name} in progress but does not support 'hg abort'`,
        operation.refusal?.hint ?? `use 'hg ${operation.name} --reset'`,
      );
    return options.dryRun ? ui.status(`${operation.name} in progress, will be aborted\n`) : abort(repo);
  },
});
