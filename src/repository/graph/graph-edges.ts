/** The lines that a drawn graph has, where only some changesets are shown. */
import { ascending, getOrAdd } from '../../foundation/base/collections';
import { NULL_REV, type Rev } from '../../foundation/base/types';
import { ancestors, type Dag, endingAt } from './graph';

/** `indirect` skips changesets that are not shown, and `missing` leads to nothing that is shown. */
export interface Edge {
  to: Rev;
  kind: 'parent' | 'indirect' | 'missing';
}

/** Gives each shown revision's edges. `floor` gives the lowest shown revision, and is asked only if a parent is not shown. */
export function edgeFinder(dag: Dag, isShown: (rev: Rev) => boolean, floor: () => Rev): (rev: Rev) => Edge[] {
  const showsNull = isShown(NULL_REV);
  // Where the null revision is shown, it stands for each parent that a changeset on the way lacks.
  const withNull = (rev: Rev) => (rev === NULL_REV ? [] : [...dag.parents(rev), NULL_REV].slice(0, 2));
  const unshownPart = endingAt(showsNull ? { length: dag.length, parents: withNull } : dag, isShown);
  const known = new Map<Rev, Rev[]>();
  const nearestShown = (rev: Rev) =>
    getOrAdd(known, rev, () => [...ancestors(unshownPart, [rev], floor())].filter(isShown).reverse());
  return (rev) => {
    const own = dag.parents(rev);
    const parents = [...new Set(showsNull && !own.length ? withNull(rev) : own)];
    const edges = parents
      .filter(isShown)
      .sort(ascending)
      .map((to): Edge => ({ to, kind: 'parent' }));
    for (const parent of parents.filter((one) => !isShown(one))) {
      const reached = nearestShown(parent);
      if (!reached.length) edges.push({ to: parent, kind: 'missing' });
      for (const to of reached) if (!edges.some((edge) => edge.to === to)) edges.push({ to, kind: 'indirect' });
    }
    return edges;
  };
}
