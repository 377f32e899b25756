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
  /** Whether the destination has the original's changes already. */
  isIncluded: boolean;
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
  return { original, isIncluded, parent: isIncluded ? landing : (copyOf(graph, original) ?? original) };
}

/** A merge from `base` also brings the changesets that only `other` has. These are the uncopied ones. */
function strayChanges(graph: RebaseGraph, destination: Rev, base: Rev, other: Rev): Rev[] {
  const revs = onlyIn(graph, [other], [base, destination]);
  const merges = revs.filter((rev) => graph.parents(rev).length > 1);
  const isMerged = ancestryTest(graph, merges);
  return revs.filter((rev) => !isMerged(rev) && (graph.isSettled(rev) || copyOf(graph, rev) === undefined));
}

const hasMoved = ({ parent, original }: Side) => parent !== original;

/** The placements for a merge, the preferred one first. Each has the side whose changes come along with it. */
function choicesFor(dag: Dag, left: Side, right: Side): (Placement & { other: Rev })[] {
  const choice = (parents: [Rev, Rev], base: Side) => ({
    parents,
    base: base.original,
    other: (base === left ? right : left).original,
  });
  if (left.parent === right.parent) return [left, right].map((side) => choice([side.parent, NULL_REV], side));
  // A parent that is an ancestor of the other is dropped. Its side is the base, unless the other has not moved.
  const alone = (upper: Side, dropped: Side) => [choice([upper.parent, NULL_REV], hasMoved(upper) ? dropped : upper)];
  if (isAncestor(dag, right.parent, left.parent)) return alone(left, right);
  if (isAncestor(dag, left.parent, right.parent)) return alone(right, left);
  const moved = [left, right].filter(hasMoved);
  const included = moved.filter(({ isIncluded }) => isIncluded);
  const bases = [included, moved].find((sides) => sides.length) ?? [right];
  return bases.map((side) => choice([side.parent, (side === left ? right : left).parent], side));
}

function placeMerge(graph: RebaseGraph, source: Rev, left: Rev, right: Rev): Placement {
  const { destination } = graph.moves.get(source)!;
  const choices = choicesFor(graph, sideOfMerge(graph, source, left), sideOfMerge(graph, source, right));
  const strays: ByteString[] = [];
  for (const { parents, base, other } of choices) {
    if (parents.includes(left) && parents.includes(right) && !parents.includes(destination))
      throw new HgError('INPUT', `cannot rebase ${graph.describe(source)} without moving at least one of its parents`);
    const revs = [left, right].some((rev) => parents.includes(rev))
      ? []
      : strayChanges(graph, destination, base, other);
    if (!revs.length) return { parents, base };
    strays.push(revs.map((rev) => graph.describe(rev)).join(', '));
  }
  throw new HgError(
    'INPUT',
    `rebasing ${graph.describe(source)} will include unwanted changes from ${strays.join(' or ')}`,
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
