/** Changes to the store that take effect together or not at all, and taking the last of them back. */
import { randomHex } from '../../foundation/base/bytes';
import { ascending } from '../../foundation/base/collections';
import { HgError } from '../../foundation/base/errors';
import type { ByteString } from '../../foundation/base/types';
import { addOnsOf } from '../add-ons';
import type { Layout } from '../layout';
import type { Transaction } from '../names/name-writes';
import { isEvolutionEnabled, TROUBLES } from '../obsolescence/obsolescence';
import { PHASE_NAMES } from '../names/phases';
import type { Repository } from '../repository';
import { discardUndo, Journal, playBack, type Stage } from '../store/journal';
import { updatePersistentNodemap } from '../store/revlog-writer';
import { loadTreesFor } from '../store/trees/load';
import { hasHooks, type HookArguments, requireReadableHooks, runHooks } from '../../foundation/ui/hooks';
import { shielded } from '../../foundation/ui/host';
import { type HeldFiles, nativePath } from '../../foundation/vfs/disk';
import { dataFileName } from '../dirstate/dirstate-v2';
import { afterUnlocking, changing, saveDirstate } from './locks';
import { holdBackChanges } from './pending';
import {
  discardState,
  keepStateForUndo,
  listDirstateForUndo,
  restoreDirstate,
  restoreSharedBookmarks,
  saveState,
  WORKING_STATE,
} from './saved-state';

interface OpenTransaction {
  transaction: Transaction;
  held: HeldFiles | undefined;
  /** Whether a hook has seen its changes. */
  wasShown?: boolean;
  /** Whether anyone can see what it has written, so that hooks need not be told where to look. */
  isInTheOpen?: boolean;
}

const open = new WeakMap<Layout, OpenTransaction>();

/** Taking back bookmarks and phases is worth a warning only if someone may have seen them. */
const isWorthWarning = (current: OpenTransaction | undefined) =>
  !!current && (current.transaction.journal.resizes || !!current.wasShown);

/** The environment that lets a program that is started now see the open transaction's changes. */
export function pendingEnvironment({ layout, root }: Repository): Record<string, ByteString> {
  return open.get(layout)?.held?.hasChanges ? { HG_PENDING: nativePath(root.vfs, root.path) } : {};
}

/** Shows other processes what the open transaction has written so far. It can still be taken back. */
export function revealChanges({ layout }: Repository): void {
  const current = open.get(layout)!;
  current.held?.release();
  current.held = holdBackChanges(layout, current.transaction.journal);
  current.isInTheOpen = true;
}

/** Hooks may be other processes, so the dirstate is saved first. */
export async function runRepositoryHooks(repo: Repository, type: string, args: HookArguments): Promise<void> {
  if (!hasHooks(repo.ui, type)) return;
  const { layout, root } = repo;
  saveDirstate(repo);
  const current = open.get(layout);
  const hasWritten =
    type.startsWith('pretxn') && current?.transaction.journal.isEmpty === false && !current.isInTheOpen;
  // A strip adds changesets to an index that it has cut, which is not held back.
  const isPending = type === 'pretxnchangegroup' || (current?.held?.hasChanges ?? hasWritten);
  if (current && isPending) current.wasShown = true;
  const pending = isPending ? nativePath(root.vfs, root.path) : undefined;
  const named = Object.fromEntries(addOnsOf(repo).flatMap(({ namedHooks = {} }) => Object.entries(namedHooks)));
  await runHooks(repo.ui, root.path, type, { ...args, pending }, named);
}

/** Takes a transaction's changes out of the store. */
export function undoStore(repo: Repository, stage: Stage): void {
  const lost = playBack(repo.store.files, repo.hg, stage, stage === 'undo' ? WORKING_STATE : undefined);
  for (const { name, backupPath } of lost)
    repo.ui.warn(`failed to recover ${name} ([Errno 2] No such file or directory: b'${backupPath}')\n`);
  dropCaches(repo);
}

/** Call this after removing changesets: a cache is checked only by its tip, which a different history may come to share. */
export function dropCaches(repo: Repository): void {
  const cache = repo.layout.source.folder('cache');
  for (const [name] of cache.has('') ? cache.vfs.list(cache.path) : [])
    if (/^(branch2|tags2|rbc-|hgtagsfnodes|hgwasm-keys)/.test(name)) cache.remove(name);
  repo.invalidate(true);
}

/** Makes `rollback` unavailable, after a change that it could take back only in part. */
export function forgetUndo(repo: Repository): void {
  discardUndo(repo.store.files, repo.hg);
  discardState(repo, 'undo');
}

/** The arguments for the hooks of the transaction as a whole, and of each bookmark and phase that moved. */
function closingHooks(
  repo: Repository,
  { bookmarkMoves, phaseMoves }: Transaction,
  args: HookArguments,
): [suffix: string, HookArguments][] {
  const bookmarks = [...bookmarkMoves.keys()].sort().map((bookmark): [string, HookArguments] => {
    const [from, to] = bookmarkMoves.get(bookmark)!;
    return ['-bookmark', { ...args, bookmark, oldnode: from ?? '', node: to ?? '' }];
  });
  const hasPhaseHooks = hasHooks(repo.ui, 'pretxnclose-phase') || hasHooks(repo.ui, 'txnclose-phase');
  const phases = (hasPhaseHooks ? [...phaseMoves.keys()] : []).sort(ascending).map((rev): [string, HookArguments] => {
    const [from, to] = phaseMoves.get(rev)!;
    return [
      '-phase',
      { ...args, node: repo.node(rev), oldphase: PHASE_NAMES.get(from ?? -1) ?? '', phase: PHASE_NAMES.get(to) },
    ];
  });
  return [...bookmarks, ...phases, ['', args]];
}

export function beginTransaction({ store, hg }: Repository): Transaction {
  return {
    journal: new Journal(store.files, hg),
    bookmarkMoves: new Map(),
    phaseMoves: new Map(),
    hookArguments: {},
    checks: [],
    reports: [],
    lastHooks: [],
  };
}

/** Takes back a transaction of this process, which may have failed before it had a journal. */
function abort(repo: Repository): void {
  const { hg, layout } = repo;
  const held = open.get(layout)?.held;
  open.delete(layout);
  const pendingData = held && dataFileName(hg.read('dirstate'));
  held?.drop();
  if (pendingData && pendingData !== dataFileName(hg.read('dirstate'))) hg.remove(pendingData);
  if (layout.store.has('journal')) {
    if (!held) restoreSharedBookmarks(repo);
    undoStore(repo, 'journal');
    restoreDirstate(repo, 'journal');
  }
  layout.store.remove('journal.backupfiles');
  // On a disk `hg` leaves these for the next transaction to replace, and scripts list them.
  if (!hg.vfs.disk) discardState(repo, 'journal');
}

/** All writes that a full disk can fail come before `release`, which shows the changes to other processes. */
function close(repo: Repository): void {
  const { transaction, held } = open.get(repo.layout)!;
  // On a disk the dirstate takes effect with the changeset that it names.
  if (held) saveDirstate(repo);
  listDirstateForUndo(repo, transaction.journal);
  transaction.journal.prepareUndo();
  held?.release();
  transaction.journal.finish();
  open.delete(repo.layout);
  keepStateForUndo(repo);
}

async function seekApproval(repo: Repository, { checks }: Transaction, closing: ReturnType<typeof closingHooks>) {
  for (const [suffix, args] of closing) await runRepositoryHooks(repo, `pretxnclose${suffix}`, args);
  for (const check of checks) await check();
}

async function giveUp(repo: Repository, common: HookArguments, isTemporary: boolean): Promise<void> {
  const { ui, layout } = repo;
  const current = open.get(layout);
  const hadChanges = isWorthWarning(current);
  const warns = hadChanges && !isTemporary;
  shielded(ui.host, () => {
    if (warns) ui.warn('transaction abort!\n');
    abort(repo);
  });
  if (hadChanges) await runRepositoryHooks(repo, 'txnabort', current?.transaction.hookArguments ?? common);
  if (warns) ui.warn('rollback completed\n');
}

function queueLastHooks(repo: Repository, { lastHooks }: Transaction, closing: ReturnType<typeof closingHooks>): void {
  for (const [suffix, args] of closing) afterUnlocking(repo, () => runRepositoryHooks(repo, `txnclose${suffix}`, args));
  for (const hook of lastHooks) afterUnlocking(repo, hook);
}

async function runTransaction<Result>(
  repo: Repository,
  txnname: string,
  work: (transaction: Transaction) => Result | Promise<Result>,
): Promise<Result> {
  const { ui, layout } = repo;
  if (layout.store.has('journal'))
    throw new HgError('ABORT', 'abandoned transaction found', "run 'hg recover' to clean up transaction");
  requireReadableHooks(ui.config);
  const common = { txnid: `TXN:${randomHex(20)}`, txnname };
  await runRepositoryHooks(repo, 'pretxnopen', common);
  const countBefore = repo.length;
  // Shelving makes temporary changesets. Taking them back is not worth a warning.
  const isTemporary = txnname === 'shelve' || txnname === 'unshelve';
  const warnsOfTroubles =
    isEvolutionEnabled(ui.config) && ui.config.value('experimental.evolution.report-instabilities');
  const reportTroubles = warnsOfTroubles ? watchTroubles(repo) : undefined;
  let transaction: Transaction;
  let result: Result;
  let hooks: ReturnType<typeof closingHooks>;
  try {
    saveState(repo, txnname);
    transaction = beginTransaction(repo);
    Object.assign(transaction.hookArguments, common);
    open.set(layout, { transaction, held: holdBackChanges(layout, transaction.journal) });
    result = await work(transaction);
    hooks = closingHooks(repo, transaction, transaction.hookArguments);
    await seekApproval(repo, transaction, hooks);
    // A closed output pipe fails the command. That must show now, while the transaction can still be taken back.
    if (layout.hg.vfs.disk) ui.output.flush();
    shielded(ui.host, () => close(repo));
  } catch (error) {
    await giveUp(repo, common, isTemporary);
    throw error;
  }
  if (repo.length > countBefore && layout.requirements.has('persistent-nodemap'))
    [repo.changelog, repo.store.manifestLog].forEach(updatePersistentNodemap);
  for (const report of transaction.reports) report();
  reportTroubles?.();
  queueLastHooks(repo, transaction, hooks);
  return result;
}

/** Returns a function that warns of the unstable changesets that have appeared since this call. */
function watchTroubles(repo: Repository): () => void {
  const kinds = Object.entries(TROUBLES).map(([name, revs]) => ({ name, revs, before: revs(repo).size }));
  return () => {
    for (const { name, revs, before } of kinds)
      if (revs(repo).size > before) repo.ui.warn(`${revs(repo).size - before} new ${name} changesets\n`);
  };
}

/** Inside another transaction, the work becomes part of that one. */
export function transact<Result>(
  repo: Repository,
  name: string,
  work: (transaction: Transaction) => Result | Promise<Result>,
): Promise<Result> {
  return changing(repo, async () => {
    await loadTreesFor(repo.store);
    const outer = open.get(repo.layout);
    return outer ? work(outer.transaction) : runTransaction(repo, name, work);
  });
}
