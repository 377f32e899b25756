import type { HgDate } from '../../../foundation/base/date-format';
import { HgError } from '../../../foundation/base/errors';
import { type ByteString, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { ALL_FILES } from '../../../foundation/match/matcher';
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
import type { Repository } from '../../../repository/repository';
import { setWorkingBranch } from '../../../repository/workdir/tracking';
import { defineCommand, flag, refuseTogether, text, type Values } from '../../framework/command';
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

const OPTIONS = {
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
};

type Options = Values<typeof OPTIONS>;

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

/** The reverse of one changeset, on its way into the working directory and then into history. */
class Backout {
  private readonly repo: Repository;
  private readonly start: Changeset;
  private readonly branch: ByteString;
  private readonly parent: Changeset;

  constructor(
    private readonly undone: Context,
    private readonly options: Options,
  ) {
    this.repo = undone.repo;
    const working = this.repo.context(WORKING_REV);
    this.start = working.p1;
    this.branch = working.branch;
    if (!isAncestor(this.repo, undone.rev, this.start.rev))
      throw new HgError('INPUT', 'cannot backout change that is not an ancestor');
    this.parent = parentToReturnTo(undone, options.parent);
  }

  /** Returns the exit code. */
  async run(date: HgDate | undefined): Promise<number | void> {
    const { repo, undone, options } = this;
    const { ui } = repo;
    const reportHeads = headWatcher(repo, this.branch);
    useMergeTool(ui, options.tool);
    const hasLaterChangesets = this.start.rev !== undone.rev;
    if (options.merge || !hasLaterChangesets) await this.revertOnTopOfUndone();
    else if (!(await this.mergeReverseChanges())) return 1;
    if (options.noCommit) return ui.status(`changeset ${undone.shortName} backed out, don't forget to commit.\n`);

    const rev = await this.commit(date);
    if (rev === undefined) {
      ui.status('nothing changed\n');
      return 1;
    }
    reportHeads(rev);
    const id = `${rev}:${repo.context(rev).shortName}`;
    ui.status(`changeset ${id} backs out changeset ${undone.rev}:${undone.shortName}\n`);
    if (!options.merge || !hasLaterChangesets) return 0;
    await cleanUpdate(repo, this.start.rev);
    ui.status(`merging with changeset ${id}\n`);
    return mergeAndReport(repo, rev, false, []);
  }

  private async revertOnTopOfUndone(): Promise<void> {
    await cleanUpdate(this.repo, this.undone.rev);
    setWorkingBranch(this.repo, this.branch);
    await revert(this.parent, ALL_FILES, { keepsBackups: true });
  }

  /** Returns whether there were no conflicts. */
  private async mergeReverseChanges(): Promise<boolean> {
    const { repo } = this;
    const counts = await applyChangesOf(repo, this.parent.rev, this.undone.rev);
    showCounts(repo, counts);
    if (counts.unresolved) repo.ui.status("use 'hg resolve' to retry unresolved file merges\n");
    return !counts.unresolved;
  }

  private commit(date: HgDate | undefined): Promise<Rev | undefined> {
    const { repo, options } = this;
    const message = messageFrom(repo.ui, options);
    return commitWorkingDirectory(repo, {
      message: message || `Backed out changeset ${this.undone.shortName}`,
      edit: options.edit || !message ? 'backout' : undefined,
      user: options.user,
      date,
      matcher: matchFiles(repo.context(WORKING_REV), patternChoice([], options)),
    });
  }
}

export default defineCommand({
  usage: '[OPTION]... [-r] REV',
  summary: 'undo an earlier changeset with a new one',
  help: 'Applies the reverse of an ancestor, and commits that. Exits with 1 if there are conflicts, or nothing to undo.',
  changes: true,
  argumentCount: [0, 1],
  options: OPTIONS,
  async run({ ui, repo, args: [given], options }) {
    refuseTogether(options, 'noCommit', ['commit', 'merge']);
    if (options.rev && given) throw new HgError('INPUT', 'please specify just one revision');
    if (!options.rev && !given) throw new HgError('INPUT', 'please specify a revision to backout');
    const date = dateFrom(ui, options.date);
    requireNoOperation(repo);
    requireClean(repo);
    return new Backout(querySingle(repo, options.rev || given), options).run(date);
  },
});
