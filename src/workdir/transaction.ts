/** Changes to the store that take effect together or not at all, and taking the last of them back. */
import { randomHex } from '../base/bytes';
import { ascending } from '../base/collections';
import { HgError } from '../base/errors';
import type { Rev } from '../base/types';
import { addOnsOf } from '../repo/add-ons';
import { bookmarksFolder } from '../repo/bookmarks';
import type { Layout } from '../repo/layout';
import type { Transaction } from '../repo/name-writes';
import { isEvolutionEnabled, TROUBLES } from '../repo/obsolescence';
import { PHASE_NAMES, phaseOf } from '../repo/phases';
import type { Repository } from '../repo/repository';
import { discardUndo, Journal, playBack } from '../store/journal';
import { updatePersistentNodemap } from '../store/revlog-writer';
import { hasHooks, type HookArguments, runHooks } from '../ui/hooks';
import type { Folder } from '../vfs/folder';
import { forgetDirstate, storedWorkingBranch } from './dirstate';
import { dataFileName } from './dirstate-v2';
import { afterUnlocking, changing, saveDirstate } from './locks';

const open = new WeakMap<Layout, Transaction>();

/** Hooks look at the repository from outside, so they get the dirstate as it stands. */
export async function runRepositoryHooks(repo: Repository, type: string, args: HookArguments): Promise<void> {
  if (!hasHooks(repo.ui, type)) return;
  saveDirstate(repo);
  const isPending = open.has(repo.layout) && type.startsWith('pretxn');
  const named = Object.fromEntries(addOnsOf(repo).flatMap(({ namedHooks = {} }) => Object.entries(namedHooks)));
  await runHooks(repo.ui, repo.root.path, type, isPending ? { ...args, pending: repo.root.path } : args, named);
}

/** The files that `rollback` restores whole. Each is saved as `journal.NAME`, and kept as `undo.NAME`. */
function savedFiles(repo: Repository): [Folder, string][] {
  const own = ['dirstate', 'dirstate.v2-data', 'branch', 'desc'].map((name): [Folder, string] => [repo.hg, name]);
  return [...own, [bookmarksFolder(repo), 'bookmarks'], [repo.layout.store, 'phaseroots']];
}

function saveState(repo: Repository, name: string): void {
  const { hg, layout } = repo;
  const save = (folder: Folder, file: string, as = file) =>
    folder.has(file) ? hg.vfs.copy(folder.join(file), folder.join(`journal.${as}`)) : folder.write(`journal.${as}`, '');
  saveDirstate(repo);
  const dataFile = layout.requirements.has('dirstate-v2') ? dataFileName(hg.read('dirstate')) : undefined;
  if (dataFile) save(hg, dataFile, 'dirstate.v2-data');
  save(hg, 'dirstate');
  save(bookmarksFolder(repo), 'bookmarks');
  save(layout.store, 'phaseroots');
  hg.write('journal.branch', storedWorkingBranch(repo));
  hg.write('journal.desc', `${repo.length}\n${name}\n`);
}

export function restoreDirstate(repo: Repository, stage: 'journal' | 'undo'): void {
  const { hg } = repo;
  const saved = hg.read(`${stage}.dirstate`);
  if (!saved) return;
  const [current, wanted] = [dataFileName(hg.read('dirstate')), dataFileName(saved)];
  if (wanted && hg.has(`${stage}.dirstate.v2-data`))
    hg.vfs.rename(hg.join(`${stage}.dirstate.v2-data`), hg.join(wanted));
  hg.vfs.rename(hg.join(`${stage}.dirstate`), hg.join('dirstate'));
  if (current && current !== wanted) hg.remove(current);
  forgetDirstate(repo);
}

/** Takes a transaction's changes out of the store. */
export function undoStore(repo: Repository, stage: 'journal' | 'undo'): void {
  playBack(repo.store.files, repo.hg, stage);
  dropCaches(repo);
}

/** After changesets were removed. A cache knows its history only by the tip, and another history may come to have the same one. */
export function dropCaches(repo: Repository): void {
  const cache = repo.layout.source.folder('cache');
  for (const [name] of cache.has('') ? cache.vfs.list(cache.path) : [])
    if (/^(branch2|tags2|rbc-|hgtagsfnodes|hgwasm-keys)/.test(name)) cache.remove(name);
  repo.invalidate(true);
}

/** After a change that `rollback` must not take back by halves. */
export function forgetUndo(repo: Repository): void {
  discardUndo(repo.store.files, repo.hg);
  for (const [folder, name] of savedFiles(repo)) folder.remove(`undo.${name}`);
}

export function discardSavedState(repo: Repository): void {
  for (const [folder, name] of savedFiles(repo)) folder.remove(`journal.${name}`);
}

/** The arguments for the hooks of the transaction as a whole, and of each bookmark and phase that moved. */
function closingHooks(
  repo: Repository,
  { bookmarkMoves, phaseMoves }: Transaction,
  common: HookArguments,
): [suffix: string, HookArguments][] {
  const nodeOf = (rev: Rev | undefined) => (rev === undefined ? '' : repo.node(rev));
  const movesPhases = [...phaseMoves].some(
    ([rev, [from, to]]) => from !== undefined || repo.parents(rev).every((parent) => phaseOf(repo, parent) < to),
  );
  const args = {
    ...common,
    bookmark_moved: bookmarkMoves.size ? 1 : undefined,
    phases_moved: movesPhases ? 1 : undefined,
  };
  const bookmarks = [...bookmarkMoves.keys()].sort().map((bookmark): [string, HookArguments] => {
    const [from, to] = bookmarkMoves.get(bookmark)!;
    return ['-bookmark', { ...args, bookmark, oldnode: nodeOf(from), node: nodeOf(to) }];
  });
  const hasPhaseHooks = hasHooks(repo.ui, 'pretxnclose-phase') || hasHooks(repo.ui, 'txnclose-phase');
  const phases = (hasPhaseHooks ? [...phaseMoves.keys()] : []).sort(ascending).map((rev): [string, HookArguments] => {
    const [from, to] = phaseMoves.get(rev)!;
    return [
      '-phase',
      { ...args, node: nodeOf(rev), oldphase: PHASE_NAMES.get(from ?? -1) ?? '', phase: PHASE_NAMES.get(to) },
    ];
  });
  return [['', args], ...bookmarks, ...phases];
}

export function beginTransaction({ store, hg }: Repository): Transaction {
  return {
    journal: new Journal(store.files, hg),
    bookmarkMoves: new Map(),
    phaseMoves: new Map(),
    hookArguments: {},
    reports: [],
  };
}

async function runTransaction<Result>(
  repo: Repository,
  txnname: string,
  work: (transaction: Transaction) => Result | Promise<Result>,
): Promise<Result> {
  const { ui, layout } = repo;
  if (layout.store.has('journal'))
    throw new HgError('ABORT', 'abandoned transaction found', "run 'hg recover' to clean up transaction");
  const common = { txnid: `TXN:${randomHex(20)}`, txnname };
  await runRepositoryHooks(repo, 'pretxnopen', common);
  const countBefore = repo.length;
  // A shelf's changesets exist only for a moment.
  const reportTroubles = isEvolutionEnabled(ui.config) && !txnname.includes('shelve') ? watchTroubles(repo) : undefined;
  saveState(repo, txnname);
  const transaction = beginTransaction(repo);
  Object.assign(transaction.hookArguments, common);
  open.set(layout, transaction);
  let [result, hooks]: [Result?, ReturnType<typeof closingHooks>?] = [];
  try {
    result = await work(transaction);
    hooks = closingHooks(repo, transaction, transaction.hookArguments);
    for (const [suffix, args] of hooks) await runRepositoryHooks(repo, `pretxnclose${suffix}`, args);
  } catch (error) {
    open.delete(layout);
    if (!transaction.journal.isEmpty) ui.warn('transaction abort!\n');
    undoStore(repo, 'journal');
    if (!transaction.journal.isEmpty) ui.warn('rollback completed\n');
    restoreDirstate(repo, 'journal');
    discardSavedState(repo);
    await runRepositoryHooks(repo, 'txnabort', common);
    throw error;
  }
  open.delete(layout);
  transaction.journal.finish();
  for (const [folder, name] of savedFiles(repo)) {
    if (folder.has(`journal.${name}`)) folder.vfs.rename(folder.join(`journal.${name}`), folder.join(`undo.${name}`));
  }
  if (repo.length > countBefore && layout.requirements.has('persistent-nodemap'))
    [repo.changelog, repo.store.manifestLog].forEach(updatePersistentNodemap);
  for (const report of transaction.reports) report();
  reportTroubles?.();
  for (const [suffix, args] of hooks) afterUnlocking(repo, () => runRepositoryHooks(repo, `txnclose${suffix}`, args));
  return result;
}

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
  return changing(repo, () => {
    const outer = open.get(repo.layout);
    return outer ? work(outer) : runTransaction(repo, name, work);
  });
}
