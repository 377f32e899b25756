import { descending } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import { compare } from '../../../foundation/base/strings';
import { type ByteString, NULL_REV, type Rev, shortNode, WORKING_REV } from '../../../foundation/base/types';
import { bookmarkRevset } from '../../../languages/revset/bookmark-revset';
import { queryRevs } from '../../../languages/revset/query';
import { archive, strip } from '../../../operations/rewrite/strip';
import { operationsUnderWay, requireClean, requireNoOperation } from '../../../operations/unfinished';
import { cleanUpdate, showCounts } from '../../../operations/update/update';
import { addOnsOf } from '../../../repository/add-ons';
import { Changeset } from '../../../repository/changesets/context';
import { dirstateOf } from '../../../repository/dirstate/dirstate';
import { between, descendants, rootsOf } from '../../../repository/graph/graph';
import { activeBookmark, bookmarksAt, bookmarksOf } from '../../../repository/names/bookmarks';
import { moveBookmarks, setActiveBookmark } from '../../../repository/names/name-writes';
import type { Repository } from '../../../repository/repository';
import { requireCommitted } from '../../../repository/require-committed';
import { transact } from '../../../repository/transactions/transaction';
import { MergeState } from '../../../repository/workdir/merge-state';
import { setParents, setState } from '../../../repository/workdir/tracking';
import { defineCommand, flag, list, newer } from '../../framework/command';

function chosenRevs(repo: Repository, specs: ByteString[], names: ByteString[]): Rev[] {
  const named = queryRevs(repo, specs);
  const bookmarks = bookmarksOf(repo);
  const absent = names.filter((name) => !bookmarks.has(name));
  if (absent.length) throw new HgError('ABORT', `bookmark '${absent.sort().join(',')}' not found`);
  // The changesets of a bookmark stay if a bookmark that is not being removed is on the same changeset.
  const unshared = names.filter((name) =>
    bookmarksAt(repo, bookmarks.get(name)!).every((other) => names.includes(other)),
  );
  return [...named, ...queryRevs(repo, unshared.map(bookmarkRevset))];
}

async function deleteBookmarks(repo: Repository, names: ByteString[], transactionName: string): Promise<void> {
  if (names.length)
    await transact(repo, transactionName, (transaction) =>
      moveBookmarks(
        repo,
        transaction,
        names.map((name) => [name, undefined]),
      ),
    );
  for (const name of names.toSorted()) repo.ui.write(`bookmark '${name}' deleted\n`);
}

/** As in `hg`, the name of an active one stays on record. */
async function deleteOnlyBookmarks(repo: Repository, names: ByteString[]): Promise<void> {
  const active = activeBookmark(repo);
  await deleteBookmarks(repo, names, 'bookmark');
  if (active !== undefined) setActiveBookmark(repo, active);
}

/** Makes the dirstate that of another changeset, and leaves the files as they are. */
function moveDirstate(repo: Repository, target: Rev): void {
  const from = repo.context(WORKING_REV).p1;
  const to = new Changeset(repo, target);
  const pending = [...dirstateOf(repo).entries].filter(
    ([, entry]) => entry.isMerged || entry.isTracked !== entry.inFirstParent,
  );
  for (const path of [
    ...from.manifest.changesTo(to.manifest).map((change) => change.path),
    ...pending.map(([name]) => name),
  ])
    setState(repo, path, to.has(path) ? { isTracked: true, inFirstParent: true } : {});
  setParents(repo, target);
  MergeState.clear(repo);
}

/** Where the working directory goes: below the first root, or else to the newest changeset on its branch that stays. */
function survivingParent(repo: Repository, roots: Rev[]): Rev {
  const { branch } = repo.context(WORKING_REV);
  const { p1, p2 } = repo.context(roots[0]!);
  if (addOnsOf(repo).some((addOn) => addOn.patchAt?.(p2.rev) !== undefined)) return p2.rev;
  if (p1.branch === branch) return p1.rev;
  const parents = repo.parents(WORKING_REV);
  const gone = new Set(between(repo, roots, parents));
  const staying = [...parents, ...[...gone].flatMap((rev) => repo.parents(rev))].filter((rev) => !gone.has(rev));
  return staying.sort(descending).find((rev) => repo.context(rev).branch === branch) ?? p1.rev;
}

function requireLeavable(repo: Repository, isForced: boolean | undefined): void {
  requireNoOperation(repo, ({ name }) => isForced && name === 'merge');
  if (!isForced) requireClean(repo);
}

/** Takes the working directory off the changesets. */
async function leave(repo: Repository, roots: Rev[], keepsFiles: boolean | undefined): Promise<void> {
  const target = survivingParent(repo, roots);
  if (keepsFiles) moveDirstate(repo, target);
  else showCounts(repo, await cleanUpdate(repo, target));
}

/** In the order of their hashes. */
function rootsAmong(repo: Repository, doomed: Set<Rev>): Rev[] {
  return rootsOf(repo, doomed).sort((left, right) => compare(repo.node(left), repo.node(right)));
}

/** An operation under way, such as a rebase, could not go on without its changesets. As in hg, only the roots count. */
function refuseNeeded(repo: Repository, roots: Rev[]): void {
  for (const operation of operationsUnderWay(repo)) {
    const needed = roots.map((rev) => repo.node(rev)).filter((node) => operation.needs?.(repo, node));
    if (needed.length)
      throw new HgError('ABORT', `${operation.name} in progress, can't strip ${needed.map(shortNode).join(', ')}`);
  }
}

function requireArchivedPhase({ layout }: Repository): void {
  if (!layout.requirements.has('exp-archived-phase'))
    throw new HgError('ABORT', 'this repository does not support the archived phase', 'see format.exp-archived-phase');
}

type Choices = Partial<Record<'keep' | 'force' | 'soft' | 'noBackup' | 'nobackup', boolean>>;

async function remove(
  repo: Repository,
  revs: Rev[],
  { keep, force, soft, noBackup, nobackup }: Choices,
): Promise<void> {
  const takesAll = revs.includes(NULL_REV);
  const doomed = new Set(takesAll ? repo.revs() : descendants(repo, revs));
  const roots = takesAll ? [NULL_REV] : rootsAmong(repo, doomed);
  const leavesParent = repo.parents(WORKING_REV).some((rev) => doomed.has(rev));
  for (const addOn of addOnsOf(repo)) addOn.beforeStrip?.(doomed);
  if (leavesParent && !keep) requireLeavable(repo, force);
  if (soft) requireArchivedPhase(repo);
  refuseNeeded(repo, roots);
  if (leavesParent) await leave(repo, roots, keep);
  const nodes = roots.map((rev) => repo.node(rev));
  await (soft ? archive : strip)(repo, nodes, noBackup || nobackup ? {} : { topic: 'backup' });
}

export default defineCommand({
  usage: '[-k] [-f] [-B BOOKMARK] [-r] REV...',
  summary: 'take changesets out of history, with all that builds on them',
  help: `The changesets are kept in a bundle in .hg/strip-backup, from which unbundle brings them back. If the working
  directory's parent goes, the working directory moves to its nearest ancestor that stays.`,
  changes: true,
  options: {
    rev: list('r', 'REV', 'the changesets to remove'),
    force: flag('f', 'go ahead even if uncommitted work is lost'),
    noBackup: flag('', 'keep no bundle'),
    nobackup: flag('', ''),
    // Old scripts pass `-n`. As in `hg`, it no longer keeps the backup from being made.
    '': flag('n', ''),
    keep: flag('k', "leave the working folder's files as they are"),
    bookmark: list('B', 'BOOKMARK', 'remove this bookmark, and what leads only to it'),
    soft: flag('', 'only hide them, in the archived phase'),
    permitEmptyRevset: newer(flag('', 'succeed if there is nothing to remove')),
  },
  async run({ repo, args, options }) {
    const revs = chosenRevs(repo, [...args, ...options.rev], options.bookmark);
    if (!revs.length) await deleteOnlyBookmarks(repo, options.bookmark);
    if (!revs.length && options.permitEmptyRevset) return;
    if (!revs.length) throw new HgError('ABORT', 'empty revision set');
    requireCommitted(revs);
    await remove(repo, revs, options);
    await deleteBookmarks(repo, options.bookmark, 'strip');
  },
});
