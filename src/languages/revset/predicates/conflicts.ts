/** Predicates on an unfinished merge. */
import { mergeStateOf } from '../../../repository/workdir/merge-state';
import { fixedSet, type Predicate } from '../call';

function sideOfMerge(side: 'local' | 'other'): Predicate {
  return fixedSet(`The ${side} side of a merge that had conflicts.`, ({ repo, subset }) => {
    const node = mergeStateOf(repo)[side];
    const rev = node && repo.findRev(node);
    return subset.among(rev === undefined ? [] : [rev]);
  });
}

export const CONFLICT_PREDICATES: Record<string, Predicate> = {
  conflictlocal: sideOfMerge('local'),
  conflictother: sideOfMerge('other'),
};
