/**
 * What a changeset finally became. A marker with several successors is a split, whose parts all belong to one outcome.
 * Several markers for one changeset are rival rewrites, each with outcomes of its own.
 */
import type { NodeId } from '../../foundation/base/types';
import type { Marker } from '../store/obsstore';

/** One outcome: the changesets that stand for the original, and the markers that lead to them. */
export interface SuccessorSet {
  nodes: NodeId[];
  markers: Set<Marker>;
}

interface Rewrites {
  /** Undefined where a chain of rewrites ends. */
  rewritesOf(node: NodeId): Marker[] | undefined;
  isPresent(node: NodeId): boolean;
}

function union(first: SuccessorSet, second: SuccessorSet): SuccessorSet {
  return {
    nodes: [...new Set([...first.nodes, ...second.nodes])],
    markers: new Set([...first.markers, ...second.markers]),
  };
}

/** Every way to choose one outcome for each part of a rewrite. Parts that were pruned have none, and are left out. */
function combinations(marker: Marker, outcomesByPart: SuccessorSet[][]): SuccessorSet[] {
  const surviving = outcomesByPart.filter((outcomes) => outcomes.length);
  if (!surviving.length) return [];
  return surviving.reduce<SuccessorSet[]>(
    (chosen, outcomes) => chosen.flatMap((earlier) => outcomes.map((outcome) => union(earlier, outcome))),
    [{ nodes: [], markers: new Set([marker]) }],
  );
}

/** An outcome that lies within another is no rival to it, and only adds its markers. `hg` lists the smallest first. */
function rivalsAmong(outcomes: SuccessorSet[]): SuccessorSet[] {
  const rivals: SuccessorSet[] = [];
  for (const outcome of outcomes.toSorted((left, right) => right.nodes.length - left.nodes.length)) {
    const larger = rivals.find(({ nodes }) => outcome.nodes.every((member) => nodes.includes(member)));
    if (larger) for (const marker of outcome.markers) larger.markers.add(marker);
    else rivals.push(outcome);
  }
  return rivals.reverse();
}

function bySuccessors(left: Marker, right: Marker): number {
  return left.successors.join() < right.successors.join() ? -1 : 1;
}

/** The outcomes that were found so far, by changeset. */
export type KnownOutcomes = Map<NodeId, SuccessorSet[]>;

/** None for a changeset that was pruned, and several for one that diverged. */
export function outcomesOf(start: NodeId, rewrites: Rewrites, known: KnownOutcomes = new Map()): SuccessorSet[] {
  const underWay = new Set<NodeId>();
  const find = (node: NodeId): SuccessorSet[] => {
    const markers = rewrites.rewritesOf(node);
    if (!markers) return rewrites.isPresent(node) ? [{ nodes: [node], markers: new Set() }] : [];
    const inOrder = markers.toSorted(bySuccessors);
    return rivalsAmong(inOrder.flatMap((marker) => combinations(marker, marker.successors.map(visit))));
  };
  const visit = (node: NodeId): SuccessorSet[] => {
    // A changeset that a cycle of markers comes back to has no outcome, as if it were pruned.
    if (underWay.has(node)) known.set(node, []);
    if (known.has(node)) return known.get(node)!;
    underWay.add(node);
    const found = find(node);
    underWay.delete(node);
    if (!known.has(node)) known.set(node, found);
    return known.get(node)!;
  };
  return visit(start);
}
