/** Changes to bookmarks and phases. They take effect with the transaction that they are made in. */
import { byKey } from '../../foundation/base/collections';
import { HgError } from '../../foundation/base/errors';
import { parseInteger, quote, trim } from '../../foundation/base/strings';
import { type ByteString, type NodeId, NULL_REV, type Rev } from '../../foundation/base/types';
import type { Journal } from '../store/journal';
import { activeBookmark, bookmarksFolder, bookmarksOf } from './bookmarks';
import { ancestorsWithin, descendants, isAncestor } from '../graph/graph';
import { allSuccessors } from '../obsolescence/obsolescence';
import { phaseOf, phasesOf, PUBLIC } from './phases';
import type { Repository } from '../repository';

export interface Transaction {
  readonly journal: Journal;
  /** For the hooks: where each bookmark and phase was when the transaction began, and where it is now. */
  readonly bookmarkMoves: Map<ByteString, [from: NodeId | undefined, to: NodeId | undefined]>;
  readonly phaseMoves: Map<Rev, [from: number | undefined, to: number]>;
  /** Further arguments for the transaction's hooks, such as where changesets came from. */
  readonly hookArguments: Record<string, ByteString | number | undefined>;
  /** Each may still turn the transaction down, after its hooks have agreed. */
  readonly checks: (() => Promise<void>)[];
  /** Each runs once the transaction has taken effect, to tell the user of it. */
  readonly reports: (() => void)[];
  /** Each runs once the locks are released, after the hooks of the transaction itself. */
  readonly lastHooks: (() => Promise<void>)[];
}

/** For the name of a new bookmark, branch or tag. */
export function checkNewName(name: ByteString): void {
  if (['tip', '.', 'null'].includes(name)) throw new HgError('INPUT', `the name '${name}' is reserved`);
  const forbidden = [':', '\0', '\n', '\r'].find((character) => name.includes(character));
  if (forbidden) throw new HgError('INPUT', `${quote(forbidden)} cannot be used in a name`);
  if (parseInteger(name) !== undefined && !name.includes('_'))
    throw new HgError('INPUT', 'cannot use an integer as a name');
  if (trim(name) !== name) throw new HgError('INPUT', `leading or trailing whitespace in name ${quote(name)}`);
}

export function setActiveBookmark(repo: Repository, name: ByteString | undefined): void {
  if (name === undefined) repo.hg.remove('bookmarks.current');
  else repo.hg.write('bookmarks.current', repo.ui.encoding.fromLocal(name));
  repo.invalidate();
}

/** A bookmark without a revision is deleted. */
export function moveBookmarks(
  repo: Repository,
  transaction: Transaction,
  moves: Iterable<readonly [ByteString, Rev | undefined]>,
): void {
  const bookmarks = new Map(bookmarksOf(repo));
  const active = activeBookmark(repo);
  const nodeOf = (rev: Rev | undefined) => (rev === undefined ? undefined : repo.node(rev));
  transaction.hookArguments.bookmark_moved = 1;
  for (const [name, rev] of moves) {
    const earlierMove = transaction.bookmarkMoves.get(name);
    transaction.bookmarkMoves.set(name, [earlierMove ? earlierMove[0] : nodeOf(bookmarks.get(name)), nodeOf(rev)]);
    if (rev === undefined) bookmarks.delete(name);
    else bookmarks.set(name, rev);
  }
  const text = [...bookmarks]
    .sort(byKey)
    .map(([name, rev]) => `${repo.node(rev)} ${repo.ui.encoding.fromLocal(name)}\n`)
    .join('');
  const folder = bookmarksFolder(repo);
  const isInStore = folder === repo.layout.store && folder !== repo.hg;
  transaction.journal.replace(isInStore ? '' : 'plain', 'bookmarks', text);
  // A share keeps a copy of the bookmarks that it has in common with its source.
  if (!isInStore && folder !== repo.hg) folder.write('bookmarks', text);
  if (active !== undefined && !bookmarks.has(active)) setActiveBookmark(repo, undefined);
  repo.invalidate();
}

/** Whether a bookmark may move there without `--force`: to a descendant, or to what a rewrite made of it. */
export function isForwardMove(repo: Repository, from: Rev, to: Rev): boolean {
  const successors = [...allSuccessors(repo, [repo.node(from)])].flatMap((node) => repo.unfiltered.findRev(node) ?? []);
  return from !== to && [from, ...successors].some((rev) => isAncestor(repo, rev, to));
}

/** The divergent copies of a bookmark, `name@remote`, that stand on one of the revisions. */
export function divergentBookmarks(repo: Repository, name: ByteString, isAt: (rev: Rev) => boolean): ByteString[] {
  const base = name.split('@')[0];
  return [...bookmarksOf(repo)]
    .filter(
      ([other, rev]) =>
        other !== name && other !== '@' && other.includes('@') && other.split('@')[0] === base && isAt(rev),
    )
    .map(([other]) => other);
}

/** What the active bookmark does when the working directory goes from `parents` to `target`. */
export function activeBookmarkMoves(
  repo: Repository,
  parents: readonly Rev[],
  target: Rev,
): [ByteString, Rev | undefined][] {
  const active = activeBookmark(repo);
  const at = active === undefined ? undefined : bookmarksOf(repo).get(active)!;
  if (active === undefined || at === undefined) return [];
  const isMoving = parents.includes(at);
  const merged = divergentBookmarks(repo, active, (rev) =>
    isMoving ? isAncestor(repo, rev, target) : parents.includes(rev),
  );
  const own: [ByteString, Rev][] = isMoving && isForwardMove(repo, at, target) ? [[active, target]] : [];
  return [...own, ...merged.map((name): [ByteString, undefined] => [name, undefined])];
}

function writePhases(repo: Repository, transaction: Transaction, revs: Iterable<Rev>, phase: number): void {
  const phases = phasesOf(repo.unfiltered).slice();
  for (const rev of revs) {
    transaction.hookArguments.phases_moved = 1;
    const earlierMove = transaction.phaseMoves.get(rev);
    transaction.phaseMoves.set(rev, [earlierMove ? earlierMove[0] : phases[rev], phase]);
    phases[rev] = phase;
  }
  const isRoot = (rev: Rev) =>
    phases[rev] !== PUBLIC && repo.parents(rev).every((parent) => phases[parent]! < phases[rev]!);
  const roots = [...phases.keys()].filter(isRoot).sort((left, right) => phases[left]! - phases[right]!);
  transaction.journal.replace('', 'phaseroots', roots.map((rev) => `${phases[rev]} ${repo.node(rev)}\n`).join(''));
  repo.invalidate();
}

/** Forgets the phases of changesets that are gone. */
export function tidyPhases(repo: Repository, transaction: Transaction): void {
  writePhases(repo, transaction, [], PUBLIC);
}

/** Makes changesets, and so their ancestors, at least as public as a phase. */
export function advancePhase(repo: Repository, transaction: Transaction, revs: Iterable<Rev>, phase: number): void {
  const moved = ancestorsWithin(repo, revs, (rev) => phaseOf(repo, rev) > phase);
  if (moved.length) writePhases(repo, transaction, moved, phase);
}

/** Makes changesets, and so their descendants, at least as private as a phase. */
export function retractPhase(repo: Repository, transaction: Transaction, revs: readonly Rev[], phase: number): void {
  if (revs.includes(NULL_REV) && phase) throw new HgError('ABORT', 'cannot change null revision phase');
  const moved = [...descendants(repo, revs)].filter((rev) => phaseOf(repo, rev) < phase);
  if (moved.length) writePhases(repo, transaction, moved, phase);
}
