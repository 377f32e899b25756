import { HgError } from '../../../foundation/base/errors';
import { type ByteString, type Rev, WORKING_REV } from '../../../foundation/base/types';
import type { WhitespaceOptions } from '../../../foundation/diff/options';
import { matchFiles } from '../../../languages/revset/query';
import { type CommitOptions, commitWorkingDirectory } from '../../../operations/commit/commit';
import { requireNoOperation } from '../../../operations/unfinished';
import type { Context } from '../../../repository/changesets/context';
import { forgetDirstate } from '../../../repository/dirstate/dirstate';
import { branchesOf } from '../../../repository/names/branches';
import { SECRET } from '../../../repository/names/phases';
import { isEvolutionEnabled } from '../../../repository/obsolescence/obsolescence';
import type { Repository } from '../../../repository/repository';
import { addAndRemove } from '../../../repository/workdir/add-remove';
import { currentDate, requireUser } from '../../../repository/workdir/identity';
import { pathShower } from '../../../repository/workdir/path-display';
import { workingParentRevs } from '../../../repository/working-parents';
import { flag, type Values } from '../command';
import { loadCoreCommand } from '../command-table';
import { authorOptions, dateFrom, editOption, headWatcher, messageFrom, messageOptions } from '../commit-options';
import { patternChoice, patternOptions, subreposOption } from '../common-options';
import { parseOptions } from '../dispatch/parse-options';

function checkClosing({ repo, branch, p1 }: Context, isForced: boolean | undefined): void {
  const heads = branchesOf(repo).get(branch)?.openHeads ?? [];
  if (p1.closesBranch) throw new HgError('INPUT', 'current revision is already a branch closing head');
  if (!heads.length) throw new HgError('INPUT', `branch "${branch}" has no heads to close`);
  if (branch === p1.branch && !heads.includes(p1.rev) && !isForced) {
    throw new HgError(
      'INPUT',
      'can only close branch heads',
      'use --force-close-branch to close branch from a non-head changeset',
    );
  }
}

async function showStatusAfterCommit(repo: Repository): Promise<void> {
  const status = await loadCoreCommand(repo.ui.host, 'status');
  await status.run({ ui: repo.ui, repo, args: [], options: parseOptions([], status.options).values });
}

export const COMMIT_OPTIONS = {
  addremove: flag('A', 'first add new files and remove missing ones'),
  closeBranch: flag('', 'mark this head of the branch as closed'),
  amend: flag('', "replace the working directory's parent"),
  secret: flag('s', 'put the changeset in the secret phase'),
  ...editOption,
  forceCloseBranch: flag('', 'close the branch from a changeset that is no head'),
  ...patternOptions,
  ...messageOptions,
  ...authorOptions,
  ...subreposOption,
};

type Options = Values<typeof COMMIT_OPTIONS> & { interactive?: boolean } & WhitespaceOptions;

async function amendParent(repo: Repository, options: Options, wanted: CommitOptions): Promise<Rev | undefined> {
  const [{ amend }, { updatesTimestamps }] = await Promise.all([
    import('../../../operations/rewrite/amend'),
    import('../../../operations/rewrite/checks'),
  ]);
  const ignoresDate = !wanted.date && updatesTimestamps(repo);
  const edit =
    options.edit || (!wanted.message && !ignoresDate)
      ? `commit.amend.${repo.parents(workingParentRevs(repo)[0]).length > 1 ? 'merge' : 'normal'}`
      : undefined;
  const node = await amend(repo, {
    ...wanted,
    edit,
    ignoresDate,
    date: ignoresDate ? currentDate(repo.ui) : wanted.date,
  });
  return node === undefined ? undefined : repo.findRev(node);
}

/** Returns the exit code, or undefined if no change was chosen. */
export async function commit(repo: Repository, args: ByteString[], options: Options): Promise<number | undefined> {
  const { ui } = repo;
  const working = repo.context(WORKING_REV);
  if (options.interactive && !options.user && !options.amend) await requireUser(ui);
  requireNoOperation(repo, ({ allowsCommit }) => allowsCommit);
  if (options.amend)
    (await import('../../../operations/rewrite/checks')).requireRewritable(repo, [working.p1.rev], 'amend');
  if (options.amend && !isEvolutionEnabled(ui.config)) requireNoOperation(repo);
  const closes = options.closeBranch || options.forceCloseBranch;
  if (closes) checkClosing(working, options.forceCloseBranch);
  const [date, message] = [dateFrom(ui, options.date), messageFrom(ui, options)];
  const matcher = matchFiles(working, patternChoice(args, options));
  const reportHeads = headWatcher(repo, working.branch, options.amend);
  let rev;
  try {
    if (
      options.addremove &&
      !addAndRemove(repo, matcher, { similarity: 0, show: pathShower(repo, matcher.kind !== 'all') })
    )
      throw new HgError('ABORT', 'failed to mark all new/missing files as added/removed');
    const chosen = options.interactive
      ? await (await import('../../../operations/rewrite/interactive/record')).chooseForCommit(repo, matcher, options)
      : { matcher };
    if (!chosen) return undefined;
    const edit =
      options.edit || !message ? `commit.normal.${working.parents.length > 1 ? 'merge' : 'normal'}` : undefined;
    const wanted = {
      ...chosen,
      message,
      edit,
      user: options.user,
      date,
      extra: new Map(closes ? [['close', '1']] : []),
      phase: options.secret ? SECRET : undefined,
    };
    rev = await (options.amend ? amendParent(repo, options, wanted) : commitWorkingDirectory(repo, wanted));
  } catch (error) {
    // What `--addremove` did is taken back with the commit.
    forgetDirstate(repo);
    throw error;
  }
  if (rev !== undefined) {
    reportHeads(rev);
    if (ui.config.value('commands.commit.post-status')) await showStatusAfterCommit(repo);
    return 0;
  }
  const { length } = options.amend ? [] : repo.context(WORKING_REV).statusSince(working.p1, matcher, {}).deleted;
  ui.status(length ? `nothing changed (${length} missing files, see 'hg status')\n` : 'nothing changed\n');
  return 1;
}
