/** The work of `commit`, which extensions also do under other names. */
import { HgError } from '../../../foundation/base/errors';
import { type ByteString, type Rev, WORKING_REV } from '../../../foundation/base/types';
import type { WhitespaceOptions } from '../../../foundation/diff/options';
import type { Matcher } from '../../../foundation/match/matcher';
import { matchFiles } from '../../../languages/revset/query';
import { type CommitOptions, commitWorkingDirectory } from '../../../operations/commit/commit';
import { requireNoOperation } from '../../../operations/unfinished';
import type { Context } from '../../../repository/changesets/context';
import { keepingTrackedOnFailure } from '../../../repository/dirstate/dirstate';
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

/** Returns the heads that may be closed. A closed one may be closed again by a commit that has changes. */
function checkClosing(working: Context, matcher: () => Matcher, isForced: boolean | undefined): readonly Rev[] {
  const { repo, branch, p1 } = working;
  const status = p1.closesBranch ? working.statusSince(p1, matcher(), {}) : undefined;
  if (status && !(status.modified.length + status.added.length + status.removed.length))
    throw new HgError('INPUT', 'current revision is already a branch closing head');
  const heads = branchesOf(repo).get(branch)?.[p1.closesBranch ? 'heads' : 'openHeads'] ?? [];
  if (!heads.length) throw new HgError('INPUT', `branch "${branch}" has no heads to close`);
  if (branch === p1.branch && !heads.includes(p1.rev) && !isForced) {
    throw new HgError(
      'INPUT',
      'can only close branch heads',
      'use --force-close-branch to close branch from a non-head changeset',
    );
  }
  return heads;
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

/** A commit as the command line describes it. */
type Wish = CommitOptions & { matcher: Matcher };

async function amendParent(repo: Repository, options: Options, wish: () => Wish): Promise<Rev | undefined> {
  const [{ amend }, { updatesTimestamps }] = await Promise.all([
    import('../../../operations/rewrite/amend'),
    import('../../../operations/rewrite/checks'),
  ]);
  const form = `commit.amend.${repo.parents(workingParentRevs(repo)[0]).length > 1 ? 'merge' : 'normal'}`;
  const node = await amend(repo, () => {
    const wanted = wish();
    const ignoresDate = !wanted.date && updatesTimestamps(repo);
    return {
      ...wanted,
      edit: (options.edit ?? !wanted.message) ? form : undefined,
      ignoresDate,
      date: ignoresDate ? currentDate(repo.ui) : wanted.date,
    };
  });
  return node === undefined ? undefined : repo.findRev(node);
}

async function checkAmending({ repo, p1 }: Context): Promise<void> {
  if (repo.ui.config.value('ui.commitsubrepos'))
    throw new HgError('INPUT', 'cannot amend with ui.commitsubrepos enabled');
  const { requireRewritable } = await import('../../../operations/rewrite/checks');
  requireRewritable(repo, [p1.rev], 'amend');
  if (!isEvolutionEnabled(repo.ui.config)) requireNoOperation(repo);
}

/** The amended changeset must continue the branch that it closes. A missing parent counts as on `default`. */
function checkClosingByAmend({ p1, branch }: Context): void {
  if (p1.p1.branch !== branch && p1.p2.branch !== branch) throw new HgError('INPUT', 'can only close branch heads');
}

const closesBranch = (options: Options) => options.closeBranch || options.forceCloseBranch;

function markNewAndMissing(repo: Repository, matcher: Matcher): void {
  const isMarked = addAndRemove(repo, matcher, { similarity: 0, show: pathShower(repo, matcher.kind !== 'all') });
  if (!isMarked) throw new HgError('ABORT', 'failed to mark all new/missing files as added/removed');
}

function chosenPhase({ secret, draft }: Options): number | undefined {
  if (secret) return SECRET;
  return draft ? DRAFT : undefined;
}

/** Reads the command line, and does the work of `--addremove`. */
function prepareCommit(repo: Repository, args: ByteString[], options: Options): Wish {
  const working = repo.context(WORKING_REV);
  const date = dateFrom(repo.ui, options.date);
  // A plain amend finds fault with the files before it does with the message.
  const earlyMessage = options.amend && !options.interactive ? undefined : messageFrom(repo.ui, options);
  const matcher = matchFiles(working, patternChoice(args, options));
  if (options.addremove) markNewAndMissing(repo, matcher);
  const message = earlyMessage ?? messageFrom(repo.ui, options);
  const form = `commit.normal.${working.parents.length > 1 ? 'merge' : 'normal'}`;
  return {
    matcher,
    message,
    edit: options.edit || !message ? form : undefined,
    user: options.user,
    date,
    extra: new Map(closesBranch(options) ? [['close', '1']] : []),
    phase: chosenPhase(options),
  };
}

function showNothingChanged(repo: Repository, matcher: Matcher | undefined): void {
  const working = repo.context(WORKING_REV);
  const missing = matcher ? working.statusSince(working.p1, matcher, {}).deleted.length : 0;
  repo.ui.status(missing ? `nothing changed (${missing} missing files, see 'hg status')\n` : 'nothing changed\n');
}

/** `wish` is called once the state of the repository is known to allow the commit. */
async function checkAndCommit(
  repo: Repository,
  options: Options,
  matcher: () => Matcher,
  wish: () => Wish,
): Promise<number> {
  const working = repo.context(WORKING_REV);
  atMostOne(options, 'subrepos', 'amend');
  requireNoOperation(repo, ({ allowsCommit }) => allowsCommit);
  const closable = closesBranch(options) ? checkClosing(working, matcher, options.forceCloseBranch) : undefined;
  if (closable && options.amend) checkClosingByAmend(working);
  if (options.amend) await checkAmending(working);
  const reportHeads = headWatcher(repo, working.branch, {
    isAmending: options.amend,
    knownHeads: closable,
    isClosing: !!options.closeBranch,
  });
  const wanted = options.amend ? undefined : wish();
  const rev = await (wanted ? commitWorkingDirectory(repo, wanted) : amendParent(repo, options, wish));
  if (rev === undefined) {
    showNothingChanged(repo, wanted?.matcher);
    return 1;
  }
  reportHeads(rev);
  if (repo.ui.config.value('commands.commit.post-status')) await showStatusAfterCommit(repo);
  return 0;
}

async function chooseAndCommit(repo: Repository, args: ByteString[], options: Options): Promise<number> {
  const { chooseForCommit, requireInteractive } = await import('../../../operations/rewrite/interactive/record');
  requireInteractive(repo.ui);
  if (!options.user) await requireUser(repo.ui);
  const wanted = prepareCommit(repo, args, options);
  requireNoOperation(repo, ({ allowsCommit }) => allowsCommit);
  const chosen = await chooseForCommit(repo, wanted.matcher, options);
  return chosen
    ? checkAndCommit(
        repo,
        options,
        () => chosen.matcher,
        () => ({ ...wanted, ...chosen }),
      )
    : 1;
}

/** Returns the exit code. */
export function commit(repo: Repository, args: ByteString[], options: Options): Promise<number> {
  atMostOne(options, 'draft', 'secret');
  const matcher = () => matchFiles(repo.context(WORKING_REV), patternChoice(args, options));
  const run = () =>
    options.interactive
      ? chooseAndCommit(repo, args, options)
      : checkAndCommit(repo, options, matcher, () => prepareCommit(repo, args, options));
  return options.addremove ? keepingTrackedOnFailure(repo, run) : run();
}
