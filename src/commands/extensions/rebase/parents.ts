/** Chooses the parents and the merge base of a rebased changeset. The parents are part of its hash, so must be `hg`'s. */
import { HgError } from '../../../foundation/base/errors';
import { type ByteString, NULL_REV, type Rev } from '../../../foundation/base/types';
import { ancestors, ancestryTest, type Dag, isAncestor, lowest, onlyIn } from '../../../repository/graph/graph';
import type { Move } from './state';

/** What the choice needs to know of a repository and of the rebase so far. */
export interface RebaseGraph extends Dag {
  moves: ReadonlyMap<Rev, Move>;
  /** The changeset itself, and its successors. */
  versionsOf(rev: Rev): Rev[];
  /** Whether it is obsolete and needs no copy. */
  isSettled(rev: Rev): boolean;
  describe(rev: Rev): ByteString;
}

export interface Placement {
  parents: [Rev, Rev];
  /** The changes from this changeset to the source are merged into the first parent. */
  base: Rev;
}

/** One parent of the copy, and the parent of the source that it replaces. */
interface Side {
  parent: Rev;
  original: Rev;
}

/** Undefined if the changeset has not moved. A copy always follows its original, so is never revision 0. */
function copyOf({ moves }: RebaseGraph, rev: Rev): Rev | undefined {
  const result = moves.get(rev)?.result;
  return result !== undefined && result > 0 ? result : undefined;
}

/** What replaces a parent of `source`: the copy of its newest ancestor that moved, or else the destination. */
export function landingFor(graph: RebaseGraph, source: Rev, parent: Rev): Rev {
  const { moves } = graph;
  const { destination } = moves.get(source)!;
  const candidates = parent === NULL_REV ? [] : ancestors(graph, [parent], lowest(moves.keys()));
  for (const rev of candidates) {
    const move = moves.get(rev);
    const copy = copyOf(graph, rev);
    if (copy !== undefined && move?.destination === destination && !move.isSkipped) return copy;
  }
  return moves.get(destination)?.result ?? destination;
}

/** A parent of a merge stays a parent, unless it was copied or the landing place includes it. */
function sideOfMerge(graph: RebaseGraph, source: Rev, original: Rev): Side {
  const landing = landingFor(graph, source, original);
  const isIncluded = graph.versionsOf(original).some((rev) => isAncestor(graph, rev, landing));
  return { original, parent: isIncluded ? landing : (copyOf(graph, original) ?? original) };
}

/** A parent that is an ancestor of the other is dropped. Otherwise one that changed goes first. */
function arrange(dag: Dag, left: Side, right: Side): [Side, Side] {
  if (isAncestor(dag, right.parent, left.parent)) return [left, { ...right, parent: NULL_REV }];
  if (isAncestor(dag, left.parent, right.parent)) return [right, { ...left, parent: NULL_REV }];
  return left.parent === left.original ? [right, left] : [left, right];
}

/** With `side` as the base, the merge also brings the changesets that only `other` has. These are the uncopied ones. */
function strayChanges(graph: RebaseGraph, destination: Rev, side: Side, other: Side): Rev[] {
  const revs = onlyIn(graph, [other.original], [side.original, destination]);
  const merges = revs.filter((rev) => graph.parents(rev).length > 1);
  const isMerged = ancestryTest(graph, merges);
  return revs.filter((rev) => !isMerged(rev) && (graph.isSettled(rev) || copyOf(graph, rev) === undefined));
}

function placeMerge(graph: RebaseGraph, source: Rev, left: Rev, right: Rev): Placement {
  const { destination } = graph.moves.get(source)!;
  const [first, second] = arrange(graph, sideOfMerge(graph, source, left), sideOfMerge(graph, source, right));
  const parents: [Rev, Rev] = [first.parent, second.parent];
  const keptCount = [left, right].filter((rev) => parents.includes(rev)).length;
  if (keptCount === 2 && !parents.includes(destination))
    throw new HgError('INPUT', `cannot rebase ${graph.describe(source)} without moving at least one of its parents`);
  if (keptCount > 0 || left === right) return { parents, base: first.original };

  // Both parents were replaced, so either can be the base.
  const straysOfFirst = strayChanges(graph, destination, first, second);
  if (!straysOfFirst.length) return { parents, base: first.original };
  const straysOfSecond = strayChanges(graph, destination, second, first);
  if (!straysOfSecond.length)
    return { parents: second.parent === NULL_REV ? parents : [second.parent, first.parent], base: second.original };
  const lists = [straysOfFirst, straysOfSecond].map((revs) => revs.map((rev) => graph.describe(rev)).join(', '));
  throw new HgError(
    'INPUT',
    `rebasing ${graph.describe(source)} will include unwanted changes from ${lists.join(' or ')}`,
  );
}

export function placeOf(graph: RebaseGraph, source: Rev): Placement {
  const [first = NULL_REV, second] = graph.parents(source);
  const placement: Placement =
    second === undefined
      ? { parents: [landingFor(graph, source, first), NULL_REV], base: first }
      : placeMerge(graph, source, first, second);
  if (isAncestor(graph, source, placement.parents[0])) throw new HgError('INPUT', 'source is ancestor of destination');
  return placement;
}
