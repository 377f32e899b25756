/** Brings a shelf back. Uncommitted changes and the shelf become temporary changesets, so that they can be merged. */
import { range } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import { type ByteString, type NodeId, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { piecesOf } from '../../../foundation/codec/byte-reader';
import { ALL_FILES } from '../../../foundation/match/matcher';
import { openFile } from '../../../foundation/vfs/vfs';
import { readBundle } from '../../../operations/exchange/bundle/container';
import { Receiver } from '../../../operations/exchange/receiver';
import { revert } from '../../../operations/revert';
import { chooseForCommit } from '../../../operations/rewrite/interactive/record';
import { conflictError, lessLoudly, replay, updateKeepingChanges } from '../../../operations/rewrite/replay';
import { strip } from '../../../operations/rewrite/strip';
import { cleanUpdate, showCounts } from '../../../operations/update/update';
import { Changeset, type Context } from '../../../repository/changesets/context';
import type { Repository } from '../../../repository/repository';
import { transact } from '../../../repository/transactions/transaction';
import { MergeState } from '../../../repository/workdir/merge-state';
import { setParents, setWorkingBranch, untrack } from '../../../repository/workdir/tracking';
import { workingParentRevs } from '../../../repository/working-parents';
import { dateFrom } from '../../framework/commit-options';
import { saveShelf } from './save-shelf';
import { Shelves } from './shelves';
import {
  commitForNow,
  inTemporaryTransaction,
  type Kept,
  reactivate,
  usesInternalPhase,
  leaveActiveBookmark,
} from './temporary';
import { clearState, readState, requireSameParents, saveState, type UnshelveState } from './unshelve-state';

const LABELS = ['working-copy', 'shelved change', 'parent of shelved change'];

export interface UnshelveOptions {
  keeps: boolean;
  asks: boolean;
  /** As the user gave it. */
  date?: ByteString;
}

const nodesFrom = (repo: Repository, first: Rev): NodeId[] => range(first, repo.length).map((rev) => repo.node(rev));

/** Goes to `home`, with the content of `result` as uncommitted changes. */
function leaveUncommitted(repo: Repository, home: Rev, result: Rev): Promise<void> {
  return lessLoudly(repo.ui, async () => {
    showCounts(repo, await updateKeepingChanges(repo, home));
    await revert(new Changeset(repo, result), ALL_FILES, { keepsBackups: true });
  });
}

function restoreBranch(repo: Repository, { branch }: UnshelveState): void {
  if (!branch) return;
  setWorkingBranch(repo, branch);
  repo.ui.status(`marked working directory as branch ${branch}\n`);
}

/** The changeset with all that the working directory is to have, and whether some changes stay on the shelf. */
interface Merged {
  result: Rev;
  isPartial: boolean;
}

/** Commits the shelf's changes that the merge left in the working directory. */
async function commitMerged(
  repo: Repository,
  { name, pending, shelf, asks }: UnshelveState,
  givenDate: ByteString | undefined,
): Promise<Merged> {
  const { description, user, date, extra } = repo.context(shelf);
  const details = { message: description, extra };
  setParents(repo, pending);
  const origin = asks ? { date: dateFrom(repo.ui, givenDate) } : { user, date, isForced: false };
  const chosen = asks ? await chooseForCommit(repo, ALL_FILES) : {};
  const result = chosen && (await commitForNow(repo, { ...details, ...chosen, ...origin }));
  const rest = asks ? await commitForNow(repo, { ...details, user }) : undefined;
  if (rest !== undefined) await saveShelf(repo.context(rest), name);
  if (result === undefined && rest === undefined)
    repo.ui.status('note: unshelved changes already existed in the working copy\n');
  else await updateKeepingChanges(repo, pending);
  return { result: result ?? pending, isPartial: rest !== undefined };
}

async function addShelf(repo: Repository, name: ByteString): Promise<Context> {
  const shelves = new Shelves(repo);
  const { folder } = shelves;
  const known = () => shelves.findRev(name);
  if (known() === undefined) {
    const { parts, format } = await readBundle(piecesOf(openFile(folder.vfs, folder.join(`${name}.hg`))), `${name}.hg`);
    const origin = { source: 'unshelve', url: `bundle:${folder.join(`${name}.hg`)}` };
    await transact(repo, 'unshelve', async (transaction) => {
      const receiver = new Receiver(repo, transaction, origin);
      if (format === 'HG20') transaction.hookArguments.bundle2 = 1;
      if (repo.ui.isVerbose) transaction.reports.push(() => receiver.report());
      await lessLoudly(repo.ui, () => receiver.apply(parts));
    });
  }
  const shelf = repo.context(known() ?? repo.length - 1);
  // A shelf of an old version does not name its changeset.
  if (!folder.has(`${name}.shelve`)) folder.write(`${name}.shelve`, `node=${shelf.node}\n`);
  return shelf;
}

/** Returns the changeset that has the uncommitted changes, which without any is their parent. */
async function commitPending(repo: Repository, given: ByteString | undefined): Promise<Rev> {
  const { ui } = repo;
  const working = repo.context(WORKING_REV);
  const { modified, added, removed } = working.statusSince(working.p1, ALL_FILES, {});
  if (!modified.length && !added.length && !removed.length) return working.p1.rev;
  ui.status("temporarily committing pending changes (restore with 'hg unshelve --abort')\n");
  const date = dateFrom(ui, given);
  await lessLoudly(ui, () => commitForNow(repo, { message: 'pending changes temporary commit', date }));
  return repo.context(WORKING_REV).p1.rev;
}

function refuseMissingFiles(shelf: Context): void {
  const working = shelf.repo.context(WORKING_REV);
  const { deleted } = working.statusSince(working.p1, ALL_FILES, {});
  if (shelf.changedFiles.some((path) => deleted.includes(path)))
    throw new HgError('ABORT', 'shelved change touches missing files', 'run hg status to see which files are missing');
}

/** The files that were unknown when they were shelved become so again. */
function forgetUnknown(repo: Repository, { pending, shelf }: UnshelveState): void {
  const paths = repo.context(shelf).extra.get('shelve_unknown')?.split('\0') ?? [];
  for (const path of paths) if (!repo.context(pending).has(path)) untrack(repo, path);
}

export async function unshelve(view: Repository, name: ByteString, options: UnshelveOptions): Promise<void> {
  const repo = view.unfiltered;
  const { length } = repo;
  const { keeps, asks } = options;
  const home = repo.context(WORKING_REV).p1.rev;
  const bookmark = leaveActiveBookmark(repo);
  let staysShelved = keeps;
  let stop: unknown = conflictError('unshelve');
  const bringBack = async (): Promise<Kept> => {
    const pending = await commitPending(repo, options.date);
    const shelf = await addShelf(repo, name);
    refuseMissingFiles(shelf);
    const branch = shelf.branch === shelf.p1.branch ? '' : shelf.branch;
    const temporary = nodesFrom(repo, length);
    const state: UnshelveState = { name, home, pending, shelf: shelf.rev, temporary, branch, keeps, bookmark, asks };
    let merged: Merged = { result: shelf.rev, isPartial: false };
    if (asks || shelf.p1.rev !== pending) {
      repo.ui.status('rebasing shelved changes\n');
      if (!(await replay(shelf, LABELS, { secondParent: shelf.rev }))) {
        saveState(repo, state);
        return 'all';
      }
      merged = await commitMerged(repo, state, options.date);
    }
    try {
      await leaveUncommitted(repo, home, merged.result);
    } catch (error) {
      // The uncommitted changes may have left the files, so their changeset must not be taken back.
      if (pending === home || workingParentRevs(repo)[0] !== home) throw error;
      repo.ui.warn(`your uncommitted changes are kept in changeset ${repo.context(pending).shortName}\n`);
      stop = error;
      return 'all';
    }
    restoreBranch(repo, state);
    forgetUnknown(repo, state);
    staysShelved ||= merged.isPartial;
    return 'files';
  };
  if ((await inTemporaryTransaction(repo, 'unshelve', bringBack)) === 'all') throw stop;
  reactivate(repo, bookmark);
  if (!staysShelved) new Shelves(repo).discard(name);
}

async function dropTemporary(repo: Repository, nodes: NodeId[]): Promise<void> {
  const present = nodes.filter((node) => repo.findRev(node) !== undefined);
  if (!usesInternalPhase(repo)) await strip(repo, present, {});
}

/** With `keeps`, the shelf stays even if the start did not ask for that. `asks` is refused. */
export async function continueUnshelve(view: Repository, { keeps, asks, date }: Partial<UnshelveOptions> = {}) {
  const repo = view.unfiltered;
  const { length } = repo;
  const state = readState(repo);
  if (!state)
    throw new HgError(
      'ABORT',
      'corrupted shelved state file',
      'please run hg unshelve --abort to abort unshelve operation',
    );
  if (asks) throw new HgError('INPUT', 'cannot use both continue and interactive');
  requireSameParents(repo, state);
  if (MergeState.read(repo).unresolved.length)
    throw new HgError(
      'ABORT',
      "unresolved conflicts, can't continue",
      "see 'hg resolve', then 'hg unshelve --continue'",
    );
  const { result, isPartial } = await commitMerged(repo, state, date);
  await leaveUncommitted(repo, state.home, result);
  restoreBranch(repo, state);
  await dropTemporary(repo, [...state.temporary, ...nodesFrom(repo, length)]);
  clearState(repo);
  if (!isPartial && !(keeps ?? state.keeps)) new Shelves(repo).discard(state.name);
  reactivate(repo, state.bookmark);
  repo.ui.status(`unshelve of '${state.name}' complete\n`);
}

export async function abortUnshelve(view: Repository): Promise<void> {
  const repo = view.unfiltered;
  const state = readState(repo);
  if (!state) {
    clearState(repo);
    throw new HgError(
      'ABORT',
      'could not read shelved state file, your working copy may be in an unexpected state\nplease update to some commit\n',
    );
  }
  try {
    requireSameParents(repo, state);
    await cleanUpdate(repo, state.pending);
    reactivate(repo, state.bookmark);
    await leaveUncommitted(repo, state.home, state.pending);
    await dropTemporary(repo, state.temporary);
  } finally {
    clearState(repo);
    repo.ui.warn(`unshelve of '${state.name}' aborted\n`);
  }
}
