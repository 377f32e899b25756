import { HgError } from '../../../foundation/base/errors';
import { WORKING_REV } from '../../../foundation/base/types';
import { querySingle } from '../../../languages/revset/query';
import { useMergeTool } from '../../../operations/merge/tool-choice';
import { operationUnderWay } from '../../../operations/unfinished';
import { abortMerge, mergeAndReport } from '../../../operations/update/branch-merge';
import { defaultMergeTarget } from '../../../operations/update/destination';
import { onlyIn } from '../../../repository/graph/graph';
import type { Repository } from '../../../repository/repository';
import { defineCommand, flag, refuseTogether, text } from '../../framework/command';
import { toolOption } from '../../framework/commit-options';
import { showChangesets } from '../../framework/display/changesets';

function requireMerge(repo: Repository): void {
  if (repo.context(WORKING_REV).parents.length > 1) return;
  const command = operationUnderWay(repo)?.continueWith;
  throw new HgError('STATE', 'no merge in progress', command === undefined ? undefined : `continue: ${command}`);
}

/** A graft or a rebase has two parents too, but only its own command can abort it. */
function refuseOtherOperation(repo: Repository): void {
  // `hg` also refuses during a bisection, which releases of hgwasm have allowed.
  const { name, refusal } = operationUnderWay(repo, ['bisect'])!;
  if (name !== 'merge') throw new HgError('STATE', `cannot abort merge with ${name} in progress`, refusal?.hint);
}

export default defineCommand({
  usage: '[-P] [[-r] REV]',
  summary: 'merge another changeset into the working directory',
  help: `Merges the branch's other head, unless told what. The result must be committed. Exits with 1 if there are
    conflicts: edit the files, then mark them with resolve --mark.`,
  // Only the merge itself takes the lock, so that an update hook may go on to commit.
  argumentCount: [0, 1],
  options: {
    force: flag('f', ''),
    rev: text('r', 'REV', 'what to merge'),
    preview: flag('P', 'only list the changesets that would be merged'),
    abort: flag('', 'give up the merge, and discard its changes'),
    ...toolOption,
  },
  async run({ ui, repo, args: [given], options }) {
    const working = repo.context(WORKING_REV);
    if (options.abort) {
      requireMerge(repo);
      refuseTogether(options, 'abort', ['rev', 'preview']);
      refuseOtherOperation(repo);
      if (given) throw new HgError('INPUT', 'cannot specify a node with --abort');
      return abortMerge(repo);
    }
    if (options.rev && given) throw new HgError('INPUT', 'please specify just one revision');
    const spec = options.rev || given;
    if (!spec && ui.config.value('commands.merge.require-rev'))
      throw new HgError('INPUT', 'configuration requires specifying revision to merge with');
    const target = spec ? querySingle(repo, spec).rev : defaultMergeTarget(repo);
    if (target === WORKING_REV) throw new HgError('INPUT', 'merging with the working copy has no effect');
    if (options.preview) return showChangesets(repo, onlyIn(repo, [target], [working.p1.rev]), {});
    useMergeTool(ui, options.tool);
    return mergeAndReport(repo, target, options.force);
  },
});
