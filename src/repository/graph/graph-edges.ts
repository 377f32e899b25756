import { ascending, getOrAdd } from '../../foundation/base/collections';
import type { Rev } from '../../foundation/base/types';
import { ancestors, type Dag } from './graph';

/** `indirect` skips changesets that are not shown, and `missing` leads to nothing that is shown. */
export interface Edge {
  to: Rev;
  kind: 'parent' | 'indirect' | 'missing';
}

/** Gives each shown revision's edges. `floor` gives the lowest shown revision, and is asked only if a parent is not shown. */
export function edgeFinder(dag: Dag, isShown: (rev: Rev) => boolean, floor: () => Rev): (rev: Rev) => Edge[] {
  const hiddenPart: Dag = { length: dag.length, parents: (rev) => (isShown(rev) ? [] : dag.parents(rev)) };
  const nearest = new Map<Rev, Rev[]>();
  return (rev) => {
    const parents = [...new Set(dag.parents(rev))];
    const edges = parents
      .filter(isShown)
      .sort(ascending)
      .map((to): Edge => ({ to, kind: 'parent' }));
    for (const parent of parents.filter((one) => !isShown(one))) {
      const reached = getOrAdd(nearest, parent, () =>
        [...ancestors(hiddenPart, [parent], floor())].filter(isShown).reverse(),
      );
      if (!reached.length) edges.push({ to: parent, kind: 'missing' });
      for (const to of reached) if (!edges.some((edge) => edge.to === to)) edges.push({ to, kind: 'indirect' });
    }
    return edges;
  };
}
