// Random histories for the unit tests of graph algorithms.
import fc from 'fast-check';

/** `parentsByRev` has each revision's parents, without the null revision. */
export function dagOf(parentsByRev) {
  return { length: parentsByRev.length, parents: (rev) => parentsByRev[rev] ?? [], revs: [...parentsByRev.keys()] };
}

const parentsFrom = (picks, rev) => (rev ? [...new Set(picks.map((pick) => pick % rev))] : []);

/** A graph with several roots, heads and merges, and two lists of its revisions. */
export const anyGraph = fc
  .tuple(
    fc.array(fc.array(fc.nat(999), { maxLength: 2 }), { minLength: 1, maxLength: 24, size: 'max' }),
    fc.array(fc.nat(999), { minLength: 1, maxLength: 5 }),
    fc.array(fc.nat(999), { minLength: 1, maxLength: 5 }),
  )
  .map(([picks, ...lists]) => {
    const [some, others] = lists.map((list) => [...new Set(list.map((pick) => pick % picks.length))]);
    return { dag: dagOf(picks.map(parentsFrom)), some, others };
  });

/** Whether `low` is `high` or an ancestor of it, by trying every path. */
export function leadsTo(dag, low, high) {
  return low === high || dag.parents(high).some((parent) => leadsTo(dag, low, parent));
}
