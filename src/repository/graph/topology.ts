/** The shape of the visible history. */
import { getOrAdd } from '../../foundation/base/collections';
import { NULL_REV, type Rev } from '../../foundation/base/types';
import { derived } from '../derived';
import type { Repository } from '../repository';

/** Changesets without children, descending. An empty repository's only head is the null revision. */
export const topologicalHeads = derived((repo): Rev[] => {
  const { index } = repo.changelog;
  const hasChild = new Uint8Array(repo.length);
  const heads: Rev[] = [];
  for (let rev = repo.length - 1; rev >= 0; rev--) {
    if (!repo.isVisible(rev)) continue;
    if (!hasChild[rev]) heads.push(rev);
    hasChild[index.p1(rev)] = 1;
    hasChild[index.p2(rev)] = 1;
  }
  return heads.length ? heads : [NULL_REV];
});

const childrenByRev = derived((repo) => {
  const children = new Map<Rev, Rev[]>();
  for (const rev of repo.revs()) {
    const parents = repo.parents(rev);
    for (const parent of parents.length ? new Set(parents) : [NULL_REV]) getOrAdd(children, parent, () => []).push(rev);
  }
  return children;
});

/** Ascending. Roots are the children of the null revision. */
export function childrenOf(repo: Repository, rev: Rev): readonly Rev[] {
  return childrenByRev(repo).get(rev) ?? [];
}
