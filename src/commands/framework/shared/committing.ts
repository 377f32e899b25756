/** The work of `commit`, which extensions also do under other names. */
import { HgError } from '../../../foundation/base/errors';
import { type ByteString, type Rev, WORKING_REV } from '../../../foundation/base/types';
import type { WhitespaceOptions } from '../../../foundation/diff/options';
import type { Matcher } from '../../../foundation/match/matcher';
import { matchFiles } from '../../../languages/revset/query';
import { type CommitOptions, commitWorkingDirectory } from '../../../operations/commit/commit';
import { requireNoOperation } from '../../../operations/unfinished';
import type { Context } from '../../../repository/changesets/context';
import { forgetDirstate } from '../../../repository/dirstate/dirstate';
import { branchesOf } from '../../../repository/names/branches';
import { DRAFT, SECRET } from '../../../repository/names/phases';
import { isEvolutionEnabled } from '../../../repository/obsolescence/obsolescence';
import type { Repository } from '../../../repository/repository';
import { addAndRemove } from '../../../repository/workdir/add-remove';
import { currentDate, requireUser } from '../../../repository/workdir/identity';
import { pathShower } from '../../../repository/workdir/path-display';
import { workingParentRevs } from '../../../repository/working-parents';
import { atMostOne, flag, newer, type Values } from '../command';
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
  draft: newer(flag('', 'put the changeset in the draft phase')),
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

async function checkAmending({ repo, p1 }: Context): Promise<void> {
  const { requireRewritable } = await import('../../../operations/rewrite/checks');
  requireRewritable(repo, [p1.rev], 'amend');
  if (!isEvolutionEnabled(repo.ui.config)) requireNoOperation(repo);
}

const closesBranch = (options: Options) => options.closeBranch || options.forceCloseBranch;

/** The files to commit. Undefined if the user was asked, and chose no change. */
async function chooseFiles(repo: Repository, matcher: Matcher, options: Options) {
  if (options.addremove) {
    const isMarked = addAndRemove(repo, matcher, { similarity: 0, show: pathShower(repo, matcher.kind !== 'all') });
    if (!isMarked) throw new HgError('ABORT', 'failed to mark all new/missing files as added/removed');
  }
  if (!options.interactive) return { matcher };
  const { chooseForCommit } = await import('../../../operations/rewrite/interactive/record');
  return chooseForCommit(repo, matcher, options);
}

function chosenPhase({ secret, draft }: Options): number | undefined {
  if (secret) return SECRET;
  return draft ? DRAFT : undefined;
}

/** All about the new changeset but its files. */
function describeCommit({ repo, parents }: Context, options: Options): CommitOptions {
  const date = dateFrom(repo.ui, options.date);
  const message = messageFrom(repo.ui, options);
  const form = `commit.normal.${parents.length > 1 ? 'merge' : 'normal'}`;
  return {
    message,
    edit: options.edit || !message ? form : undefined,
    user: options.user,
    date,
    extra: new Map(closesBranch(options) ? [['close', '1']] : []),
    phase: chosenPhase(options),
  };
}

function showNothingChanged(repo: Repository, matcher: Matcher, isAmending: boolean | undefined): void {
  const working = repo.context(WORKING_REV);
  const missing = isAmending ? 0 : working.statusSince(working.p1, matcher, {}).deleted.length;
  repo.ui.status(missing ? `nothing changed (${missing} missing files, see 'hg status')\n` : 'nothing changed\n');
}

/** Returns the exit code, or undefined if no change was chosen. */
export async function commit(repo: Repository, args: ByteString[], options: Options): Promise<number | undefined> {
  const { ui } = repo;
  const working = repo.context(WORKING_REV);
  atMostOne(options, 'draft', 'secret');
  if (options.interactive && !options.user && !options.amend) await requireUser(ui);
  requireNoOperation(repo, ({ allowsCommit }) => allowsCommit);
  if (options.amend) await checkAmending(working);
  if (closesBranch(options)) checkClosing(working, options.forceCloseBranch);
  const described = describeCommit(working, options);
  const matcher = matchFiles(working, patternChoice(args, options));
  const reportHeads = headWatcher(repo, working.branch, options.amend);
  let rev;
  try {
    const chosen = await chooseFiles(repo, matcher, options);
    if (!chosen) return undefined;
    const wanted = { ...chosen, ...described };
    rev = await (options.amend ? amendParent(repo, options, wanted) : commitWorkingDirectory(repo, wanted));
  } catch (error) {
    // A failed commit also takes back what `--addremove` did.
    forgetDirstate(repo);
    throw error;
  }
  if (rev === undefined) {
    showNothingChanged(repo, matcher, options.amend);
    return 1;
  }
  reportHeads(rev);
  if (ui.config.value('commands.commit.post-status')) await showStatusAfterCommit(repo);
  return 0;
}
