import { ascending, isAny } from '../../../foundation/base/collections';
import { type Rev, WORKING_REV } from '../../../foundation/base/types';
import { ALL_FILES } from '../../../foundation/match/matcher';
import { backupTopic, strip, type StripOptions } from '../../../operations/rewrite/strip';
import { cleanUpdate, hasChanges } from '../../../operations/update/update';
import { descendants, rootsOf } from '../../../repository/graph/graph';
import { bookmarksOf } from '../../../repository/names/bookmarks';
import { setActiveBookmark } from '../../../repository/names/name-writes';
import { phaseOf, PUBLIC } from '../../../repository/names/phases';
import type { Repository } from '../../../repository/repository';
import { workingParentRevs } from '../../../repository/working-parents';
import { clearRebaseState, readRebaseState, type RebaseState } from './state';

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

function copiesOf({ moves }: RebaseState): Rev[] {
  const copied = [...moves].filter(([source, { result, destination }]) => result !== source && result !== destination);
  return [...new Set(copied.flatMap(([, { result }]) => result ?? []))].sort(ascending);
}

const destinationsOf = ({ moves }: RebaseState) => Array.from(moves.values(), ({ destination }) => destination);

async function stripCopies(repo: Repository, copies: Rev[], options: StripOptions): Promise<void> {
  const roots = rootsOf(repo, copies).map((rev) => repo.node(rev));
  await strip(repo, roots, options);
}

function reactivateBookmark(repo: Repository, { bookmark }: RebaseState): void {
  if (bookmark !== undefined && bookmarksOf(repo).has(bookmark)) setActiveBookmark(repo, bookmark);
}

async function undoMoves(repo: Repository, state: RebaseState): Promise<void> {
  const copies = copiesOf(state);
  if (mayStrip(repo, new Set(copies))) {
    const inside = [state.startedAt, ...copies, ...destinationsOf(state)];
    // If the user has checked out an unrelated changeset since, the working directory stays there.
    if (inside.includes(workingParentRevs(repo)[0])) await cleanUpdate(repo, state.startedAt);
    await stripCopies(repo, copies, backupTopic(repo, 'backup'));
  }
  reactivateBookmark(repo, state);
}

/**
 * Takes back a rebase in memory, whose copies start at `firstCopy`. `hg` may update the working directory then, as it does
 * after any rebase, and its hooks show that. Here that happens only where it discards nothing.
 */
export async function undoTrial(view: Repository, state: RebaseState, firstCopy: Rev, updates: boolean): Promise<void> {
  const repo = view.unfiltered;
  const working = repo.context(WORKING_REV);
  const isClean = () => !hasChanges(working.statusSince(working.p1, ALL_FILES, {}));
  try {
    if ((updates || destinationsOf(state).includes(state.startedAt)) && isClean())
      await cleanUpdate(repo, state.startedAt);
    const made = copiesOf(state).filter((rev) => rev >= firstCopy);
    await stripCopies(repo, made, {});
    reactivateBookmark(repo, state);
  } finally {
    clearRebaseState(repo);
  }
}

export async function abortRebase(view: Repository): Promise<void> {
  const repo = view.unfiltered;
  const state = readRebaseState(repo);
  try {
    if (state) await undoMoves(repo, state);
  } finally {
    clearRebaseState(repo);
    repo.ui.warn(
      state ? 'rebase aborted\n' : 'rebase aborted (no revision is removed, only broken state is cleared)\n',
    );
  }
}
