/** The changesets that shelving makes for its own use. They are taken back, stripped, or hidden in the internal phase. */
import type { ByteString, Rev } from '../../../foundation/base/types';
import { type CommitOptions, commitWorkingDirectory } from '../../../operations/commit/commit';
import { dirstateOf } from '../../../repository/dirstate/dirstate';
import { activeBookmark, bookmarksOf } from '../../../repository/names/bookmarks';
import { setActiveBookmark } from '../../../repository/names/name-writes';
import { INTERNAL, SECRET } from '../../../repository/names/phases';
import type { Repository } from '../../../repository/repository';
import { transact } from '../../../repository/transactions/transaction';

export function usesInternalPhase({ ui, layout }: Repository): boolean {
  const isAllowed = layout.requirements.has('internal-phase-2');
  return isAllowed && ui.config.value('shelve.store') === 'internal';
}

export const temporaryPhase = (repo: Repository) => (usesInternalPhase(repo) ? INTERNAL : SECRET);

export function commitForNow(repo: Repository, options: CommitOptions): Promise<Rev | undefined> {
  return commitWorkingDirectory(repo, {
    user: 'shelve@localhost',
    phase: temporaryPhase(repo),
    isForced: true,
    ...options,
    extra: new Map(options.extra).set('internal', 'shelve'),
  });
}

export function reactivate(repo: Repository, bookmark: ByteString | undefined): void {
  if (bookmark !== undefined && bookmarksOf(repo).has(bookmark)) setActiveBookmark(repo, bookmark);
}

/** The active bookmark must not move to a temporary changeset. Returns its name. */
export function leaveActiveBookmark(repo: Repository): ByteString | undefined {
  const active = activeBookmark(repo);
  if (active !== undefined) setActiveBookmark(repo, undefined);
  return active;
}

/** What becomes of a transaction. `files` takes back the changesets, and leaves the dirstate as the work made it. */
export type Kept = 'all' | 'files' | 'nothing';

class Withdrawal extends Error {}

export async function inTemporaryTransaction(repo: Repository, name: string, work: () => Promise<Kept>): Promise<Kept> {
  let kept: Kept = 'nothing';
  let restoreDirstate = () => {};
  const workAndWithdraw = async () => {
    kept = await work();
    if (kept === 'files') restoreDirstate = rememberDirstate(repo);
    if (kept !== 'all') throw new Withdrawal();
  };
  try {
    await transact(repo, name, workAndWithdraw);
  } catch (error) {
    if (!(error instanceof Withdrawal)) throw error;
  } finally {
    restoreDirstate();
  }
  return kept;
}

function rememberDirstate(repo: Repository): () => void {
  const { parents } = dirstateOf(repo);
  const entries = [...dirstateOf(repo).entries];
  return () => {
    const dirstate = dirstateOf(repo);
    dirstate.clear();
    dirstate.parents = parents;
    for (const [path, entry] of entries) dirstate.set(path, entry);
    repo.invalidate();
  };
}
