import { ascending, isAny } from '../../../foundation/base/collections';
import type { Rev } from '../../../foundation/base/types';
import { backupTopic, strip } from '../../../operations/rewrite/strip';
import { cleanUpdate } from '../../../operations/update/update';
import { descendants, rootsOf } from '../../../repository/graph/graph';
import { bookmarksOf } from '../../../repository/names/bookmarks';
import { setActiveBookmark } from '../../../repository/names/name-writes';
import { phaseOf, PUBLIC } from '../../../repository/names/phases';
import type { Repository } from '../../../repository/repository';
import { workingParentRevs } from '../../../repository/working-parents';
import { clearRebaseState, COLLAPSE_MESSAGE_FILE, readRebaseState, type RebaseState } from './state';

/** Warns of each reason why the copies must stay, and returns whether there is none. */
function mayStrip(repo: Repository, copies: ReadonlySet<Rev>): boolean {
  const { ui } = repo;
  const published = [...copies]
    .filter((rev) => phaseOf(repo, rev) === PUBLIC)
    .map((rev) => repo.context(rev).shortName);
  const hasNewDescendants = isAny(descendants(repo, copies), (rev) => !copies.has(rev));
  if (published.length) ui.warn(`warning: can't clean up public changesets ${published.join(', ')}\n`);
  if (hasNewDescendants) ui.warn("warning: new changesets detected on destination branch, can't strip\n");
  return !published.length && !hasNewDescendants;
}

async function undoMoves(repo: Repository, { moves, startedAt, bookmark }: RebaseState): Promise<void> {
  const copies = new Set<Rev>();
  for (const [source, { result, destination }] of moves)
    if (result !== undefined && result !== source && result !== destination) copies.add(result);
  if (mayStrip(repo, copies)) {
    const [parent] = workingParentRevs(repo);
    const isAtDestination = isAny(moves.values(), ({ destination }) => destination === parent);
    // If the user has checked out an unrelated changeset since, the working directory stays there.
    if (parent === startedAt || copies.has(parent) || isAtDestination) await cleanUpdate(repo, startedAt);
    const roots = rootsOf(repo, [...copies].sort(ascending)).map((rev) => repo.node(rev));
    await strip(repo, roots, backupTopic(repo, 'backup'));
  }
  if (bookmark !== undefined && bookmarksOf(repo).has(bookmark)) setActiveBookmark(repo, bookmark);
}

export async function abortRebase(view: Repository): Promise<void> {
  const repo = view.unfiltered;
  const state = readRebaseState(repo);
  try {
    if (state) await undoMoves(repo, state);
  } finally {
    clearRebaseState(repo);
    if (state?.collapses) repo.hg.remove(COLLAPSE_MESSAGE_FILE);
    repo.ui.warn(
      state ? 'rebase aborted\n' : 'rebase aborted (no revision is removed, only broken state is cleared)\n',
    );
  }
}
