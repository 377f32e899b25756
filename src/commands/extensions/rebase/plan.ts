/** Checks a rebase, and puts its changesets in order. */
import { ascending, byKey, isAny } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import { NULL_REV, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { sortTopologically } from '../../../languages/revset/topological-order';
import { requireReplaceable } from '../../../operations/rewrite/checks';
import { addOnsOf } from '../../../repository/add-ons';
import { ancestryTest, descendants, isAncestor, rootsOf } from '../../../repository/graph/graph';
import { activeBookmark } from '../../../repository/names/bookmarks';
import {
  allSuccessors,
  extinctRevs,
  isEvolutionEnabled,
  obsoleteRevs,
} from '../../../repository/obsolescence/obsolescence';
import { Repository } from '../../../repository/repository';
import { workingParentRevs } from '../../../repository/working-parents';
import { extensionSetting } from '../settings';
import type { Move, RebaseState } from './state';

/** The changeset itself, and all its successors that the repository has. */
export function successorRevs(repo: Repository, rev: Rev): Rev[] {
  return [...allSuccessors(repo, [repo.node(rev)])].flatMap((node) => repo.changelog.findRev(node) ?? []);
}

/** Groups the sources so that one whose destination also moves is in a later group than that destination. */
function rounds(moves: ReadonlyMap<Rev, Move>): Rev[][] {
  const waiting = new Set([...moves.keys()].sort(ascending));
  const found: Rev[][] = [];
  while (waiting.size) {
    const ready = [...waiting].filter((rev) => !waiting.has(moves.get(rev)!.destination));
    if (!ready.length) throw new HgError('INPUT', 'source and destination form a cycle');
    for (const rev of ready) waiting.delete(rev);
    found.push(ready);
  }
  return found;
}

/** The order of rebasing: parents first, and one line of history after another. */
export function orderOf(repo: Repository, { moves }: RebaseState): Rev[] {
  return rounds(moves).flatMap((round) => sortTopologically(repo, round, []).reverse());
}

export interface ObsoleteSources {
  /** Sources that were pruned (undefined), or whose successor (the value) is an ancestor of the destination. */
  settled: Map<Rev, Rev | undefined>;
  /** Sources that are extinct, or whose successors move too. Copying them would cause divergence. */
  superseded: Set<Rev>;
  /** Those, and their descendants. */
  leftBehind: Set<Rev>;
}

/** Refuses the rebase if copying one of the other obsolete sources would cause divergence. */
export function findObsoleteSources(repo: Repository, { moves, keeps }: RebaseState): ObsoleteSources {
  const { config } = repo.ui;
  const settled = new Map<Rev, Rev | undefined>();
  const superseded = new Set<Rev>();
  const rivals: Rev[] = [];
  // As in `hg`, a hidden changeset does not count as extinct.
  const isExtinct = (rev: Rev) => extinctRevs(repo).has(rev) && repo.isVisible(rev);
  const looks = !keeps && extensionSetting(config, 'experimental.rebaseskipobsolete');
  for (const [source, { destination }] of [...moves].filter(([rev]) => looks && obsoleteRevs(repo).has(rev))) {
    const successors = successorRevs(repo, source).filter((rev) => rev !== source);
    const arrived = successors.find((rev) => isAncestor(repo, rev, destination));
    if (successors.every(isExtinct)) settled.set(source, undefined);
    else if (arrived !== undefined) settled.set(source, arrived);
    else if (isEvolutionEnabled(config, 'allowdivergence')) continue;
    else if (isExtinct(source) || successors.some((rev) => moves.has(rev))) superseded.add(source);
    else rivals.push(source);
  }
  if (rivals.length)
    throw new HgError(
      'ABORT',
      `this rebase will cause divergences from: ${rivals.map((rev) => repo.context(rev).shortName).join(',')}`,
      'to force the rebase please set experimental.evolution.allowdivergence=True',
    );
  return { settled, superseded, leftBehind: new Set(descendants(repo, superseded)) };
}

/** The second parent of a collapse: a parent of a source that neither moves nor is an ancestor of the destination. */
function findOutsideParent(repo: Repository, moves: ReadonlyMap<Rev, Move>): Rev {
  const [destination, other] = new Set(Array.from(moves.values(), (move) => move.destination));
  if (other !== undefined) throw new HgError('INPUT', '--collapse does not work with multiple destinations');
  const isBelow = ancestryTest(repo, [destination!]);
  const parents = [...moves.keys()]
    .sort(ascending)
    .slice(1)
    .flatMap((rev) => repo.parents(rev));
  const outside = [...new Set(parents)].filter((rev) => !moves.has(rev) && !isBelow(rev)).sort(ascending);
  if (outside.length > 1)
    throw new HgError(
      'STATE',
      `unable to collapse on top of ${destination}, there is more than one external parent: ${outside.join(', ')}`,
    );
  return outside[0] ?? NULL_REV;
}

/** Makes each source that is already on its destination its own result. Returns whether any source is left to move. */
function markPlaced(repo: Repository, { moves, collapses }: RebaseState): boolean {
  const working = repo.context(WORKING_REV);
  const [first, ...later] = rounds(moves);
  const roots = rootsOf(repo, first!);
  for (const root of roots) {
    const move = moves.get(root)!;
    if (isAncestor(repo, root, move.destination)) throw new HgError('INPUT', 'source is ancestor of destination');
    const { branch } = move.destination === working.p1.rev ? working : repo.context(move.destination);
    const isChild = repo.context(root).parents.some(({ rev }) => rev === move.destination);
    if (isChild && !collapses && branch === repo.context(root).branch) move.result = root;
  }
  const isPlaced = (rev: Rev) => moves.get(rev)?.result === rev;
  for (const [rev, move] of [...moves].sort(byKey))
    if (repo.parents(rev).length && repo.parents(rev).every(isPlaced)) move.result = rev;
  return later.length > 0 || !roots.every(isPlaced);
}

/** `destinations` maps each source to its destination. Returns undefined if nothing would change. */
export function planRebase(
  repo: Repository,
  destinations: ReadonlyMap<Rev, Rev>,
  flags: Pick<RebaseState, 'collapses' | 'keeps' | 'keepsBranches'>,
): RebaseState | undefined {
  const moves = new Map(Array.from(destinations, ([source, destination]): [Rev, Move] => [source, { destination }]));
  const state = {
    ...flags,
    moves,
    startedAt: workingParentRevs(repo)[0],
    outsideParent: NULL_REV,
    bookmark: activeBookmark(repo),
  };
  refusePatches(repo, new Set(destinations.values()));
  if (!markPlaced(repo, state)) return undefined;
  if (flags.collapses) state.outsideParent = findOutsideParent(repo, moves);
  if (!flags.keepsBranches) noteReopenedHeads(repo, new Set(destinations.values()));
  if (!flags.keeps) requireMovable(repo, state);
  if ([...destinations.values()].includes(WORKING_REV))
    throw new HgError('INPUT', 'cannot rebase onto the working copy');
  return state;
}

function refusePatches(repo: Repository, destinations: ReadonlySet<Rev>): void {
  if (isAny(destinations, (rev) => addOnsOf(repo).some((addOn) => addOn.patchAt?.(rev))))
    throw new HgError('STATE', 'cannot rebase onto an applied mq patch');
}

function noteReopenedHeads(repo: Repository, destinations: ReadonlySet<Rev>): void {
  for (const destination of [...destinations].sort(ascending)) {
    const { closesBranch, shortName } = repo.context(destination);
    if (closesBranch) repo.ui.status(`reopening closed branch head ${shortName}\n`);
  }
}

function requireMovable(repo: Repository, state: RebaseState): void {
  const { settled, leftBehind } = findObsoleteSources(repo, state);
  try {
    requireReplaceable(
      repo,
      [...state.moves.keys()].filter((rev) => !settled.has(rev) && !leftBehind.has(rev)),
      'rebase',
    );
  } catch (error) {
    throw error instanceof HgError && !error.hint
      ? new HgError(error.code, error.message, 'use --keep to keep original changesets')
      : error;
  }
}
