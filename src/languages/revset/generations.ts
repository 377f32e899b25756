/** Ancestors and descendants as revsets. */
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
    if (step >= first) {
      generation = generation.filter((rev) => !found.has(rev));
      for (const rev of generation) found.add(rev);
    }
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
