import { MaxHeap } from '../../foundation/base/collections';
import type { Rev } from '../../foundation/base/types';
import { ancestors, type Dag, descendants } from '../../repository/graph/graph';
import type { Repository } from '../../repository/repository';
import { childrenOf } from '../../repository/graph/topology';
import { RevSet, WalkedSet } from './rev-set';

/** What lies from `first` to `last` steps away, by any path. */
function withinSteps(start: Iterable<Rev>, next: (rev: Rev) => readonly Rev[], first: number, last: number): RevSet {
  const found = new Set<Rev>();
  let generation = [...new Set(start)];
  for (let step = 0; step <= last && generation.length; step++) {
    if (step >= first) generation = generation.filter((rev) => !found.has(rev) && found.add(rev));
    generation = [...new Set(generation.flatMap(next))];
  }
  return RevSet.of(found);
}

export function ancestorSet(dag: Dag, heads: Iterable<Rev>, first = 0, last = Infinity): RevSet {
  if (first || last < Infinity) return withinSteps(heads, (rev) => dag.parents(rev), first, last);
  return new WalkedSet(ancestors(dag, heads), true);
}

export function descendantSet(repo: Repository, roots: Iterable<Rev>, first = 0, last = Infinity): RevSet {
  if (first || last < Infinity) return withinSteps(roots, (rev) => childrenOf(repo, rev), first, last);
  return new WalkedSet(descendants(repo, roots), false).filter((rev) => repo.isVisible(rev));
}

/** Revisions that are shown together, and the parents that they still wait for. */
interface Strand {
  revs: Rev[];
  awaited: Set<Rev>;
}

/**
 * Children before parents, with each line of history kept together. Strands are collected apart, and one is let out
 * when it joins what was shown already.
 */
export function sortTopologically(dag: Dag, revs: Iterable<Rev>, firstBranch: Iterable<Rev>): Rev[] {
  const wanted = new Set(revs);
  const shown: Strand = { revs: [], awaited: new Set(firstBranch) };
  let strands = [shown];
  const queued = new Set(wanted);
  const pending = new MaxHeap(wanted);
  for (let left = wanted.size; left > 0;) {
    const rev = pending.pop();
    const [joined = { revs: [], awaited: new Set<Rev>() }, ...others] = strands.filter(({ awaited }) =>
      awaited.has(rev),
    );
    if (!strands.includes(joined)) strands.push(joined);
    const absorb = (into: Strand, other: Strand) => {
      for (const member of other.revs) into.revs.push(member);
      for (const parent of other.awaited) into.awaited.add(parent);
      strands = strands.filter((strand) => strand !== other);
    };
    for (const other of others) absorb(joined, other);
    if (wanted.has(rev) && left--) joined.revs.push(rev);
    joined.awaited.delete(rev);
    for (const parent of dag.parents(rev)) {
      joined.awaited.add(parent);
      if (!queued.has(parent) && queued.add(parent)) pending.push(parent);
    }
    const meetsShown = [...joined.awaited].some((parent) => shown.awaited.has(parent));
    const released = shown.awaited.size ? (meetsShown ? joined : undefined) : strands[1];
    if (released && released !== shown) absorb(shown, released);
  }
  return strands.flatMap((strand) => strand.revs);
}
