import { HgError } from '../../../foundation/base/errors';
import { type ByteString, WORKING_REV } from '../../../foundation/base/types';
import { matchFiles, querySingle } from '../../../languages/revset/query';
import { commitWorkingDirectory } from '../../../operations/commit/commit';
import { useMergeTool } from '../../../operations/merge/tool-choice';
import { revert } from '../../../operations/revert';
import { requireClean, requireNoOperation } from '../../../operations/unfinished';
import { mergeAndReport } from '../../../operations/update/branch-merge';
import { applyChangesOf, cleanUpdate, showCounts } from '../../../operations/update/update';
import { Changeset, type Context } from '../../../repository/changesets/context';
import { isAncestor } from '../../../repository/graph/graph';
import { resolveSymbol } from '../../../repository/names/names';
import { setWorkingBranch } from '../../../repository/workdir/tracking';
import { defineCommand, flag, refuseTogether, text } from '../../framework/command';
import {
  authorOptions,
  dateFrom,
  editOption,
  headWatcher,
  messageFrom,
  messageOptions,
  toolOption,
} from '../../framework/commit-options';
import { patternChoice, patternOptions } from '../../framework/common-options';

function parentToReturnTo({ repo, parents, shortName }: Context, named: ByteString | undefined): Changeset {
  if (parents[0]!.rev < 0) throw new HgError('INPUT', 'cannot backout a change with no parents');
  if (parents.length < 2 && named) throw new HgError('INPUT', 'cannot use --parent on non-merge changeset');
  if (parents.length < 2) return parents[0]!;
  if (!named) throw new HgError('INPUT', 'cannot backout a merge changeset');
  const parent = new Changeset(repo, resolveSymbol(repo, named));
  if (!parents.some(({ rev }) => rev === parent.rev))
    throw new HgError('INPUT', `${parent.shortName} is not a parent of ${shortName}`);
  return parent;
}

export default defineCommand({
  usage: '[OPTION]... [-r] REV',
  summary: 'undo an earlier changeset with a new one',
  help: 'Applies the reverse of an ancestor, and commits that. Exits with 1 if there are conflicts, or nothing to undo.',
  changes: true,
  argumentCount: [0, 1],
  options: {
    merge: flag('', 'commit on top of that changeset, then merge with it'),
    commit: flag('', ''),
    noCommit: flag('', 'leave the result uncommitted'),
    parent: text('', 'REV', 'for a merge, the parent to return to'),
    rev: text('r', 'REV', 'the changeset to undo'),
    ...editOption,
    ...toolOption,
    ...patternOptions,
    ...messageOptions,
    ...authorOptions,
  },
  async run({ ui, repo, args: [given], options }) {
    refuseTogether(options, 'noCommit', ['commit', 'merge']);
    if (options.rev && given) throw new HgError('INPUT', 'please specify just one revision');
    if (!options.rev && !given) throw new HgError('INPUT', 'please specify a revision to backout');
    const date = dateFrom(ui, options.date);
    requireNoOperation(repo);
    requireClean(repo);
    const undone = querySingle(repo, options.rev || given);
    const { p1: start, branch } = repo.context(WORKING_REV);
    if (!isAncestor(repo, undone.rev, start.rev))
      throw new HgError('INPUT', 'cannot backout change that is not an ancestor');
    const parent = parentToReturnTo(undone, options.parent);
    const reportHeads = headWatcher(repo, branch);
    const matcher = () => matchFiles(repo.context(WORKING_REV), patternChoice([], options));
    useMergeTool(ui, options.tool);

    if (!options.merge && start.rev !== undone.rev) {
      const counts = await applyChangesOf(repo, parent.rev, undone.rev, ['local', 'other', 'base']);
      showCounts(repo, counts);
      if (counts.unresolved) ui.status("use 'hg resolve' to retry unresolved file merges\n");
      if (counts.unresolved) return 1;
    } else {
      await cleanUpdate(repo, undone.rev);
      setWorkingBranch(repo, branch);
      await revert(parent, matcher(), { keepsBackups: true });
    }
    if (options.noCommit) return ui.status(`changeset ${undone.shortName} backed out, don't forget to commit.\n`);
    const message = messageFrom(ui, options);
    const edit = options.edit || !message ? 'backout' : undefined;
    const rev = await commitWorkingDirectory(repo, {
      message: message || `Backed out changeset ${undone.shortName}`,
      edit,
      user: options.user,
      date,
      matcher: matcher(),
    });
    if (rev === undefined) ui.status('nothing changed\n');
    if (rev === undefined) return 1;
    reportHeads(rev);
    const id = `${rev}:${repo.context(rev).shortName}`;
    ui.status(`changeset ${id} backs out changeset ${undone.rev}:${undone.shortName}\n`);
    if (!options.merge || start.rev === undone.rev) return 0;
    await cleanUpdate(repo, start.rev);
    ui.status(`merging with changeset ${id}\n`);
    return mergeAndReport(repo, rev, false, []);
  },
});
