/** Which other changesets make a changeset unstable. */
import type { NodeId, Rev } from '../../foundation/base/types';
import { phaseOf, PUBLIC } from '../names/phases';
import type { Repository } from '../repository';
import { FIXES_PHASE_DIVERGENCE } from '../store/obsstore';
import { allPredecessors, instabilitiesOf, obsoleteRevs, orphanRevs, successorSets } from './obsolescence';

export interface Cause {
  instability: string;
  /** What `node` is to the unstable changeset. */
  reason: string;
  node: NodeId;
  /** For content divergence, the other rewrite of `node`. */
  rivals?: NodeId[];
}

type Finder = (repo: Repository, rev: Rev) => Omit<Cause, 'instability'>[];

const troubledParents: Finder = (repo, rev) =>
  repo.parents(rev).flatMap((parent) => {
    if (orphanRevs(repo).has(parent)) return { reason: 'orphan parent', node: repo.node(parent) };
    return obsoleteRevs(repo).has(parent) ? { reason: 'obsolete parent', node: repo.node(parent) } : [];
  });

const publicPredecessors: Finder = (repo, rev) =>
  [...allPredecessors(repo, [repo.node(rev)], FIXES_PHASE_DIVERGENCE)].flatMap((node) => {
    const found = repo.findRev(node);
    return found !== undefined && phaseOf(repo, found) === PUBLIC ? { reason: 'immutable predecessor', node } : [];
  });

/** Each rival is named once, with the nearest predecessor that both have. */
const rivalRewrites: Finder = (repo, rev) => {
  const own = repo.node(rev);
  const causes = new Map<string, Omit<Cause, 'instability'>>();
  for (const node of allPredecessors(repo, [own])) {
    for (const { nodes: rivals } of successorSets(repo, node)) {
      const key = rivals.join();
      if (rivals.length && !rivals.includes(own) && !causes.has(key))
        causes.set(key, { reason: 'predecessor', node, rivals });
    }
  }
  return [...causes.values()];
};

const FINDERS: Record<string, Finder> = {
  orphan: troubledParents,
  'phase-divergent': publicPredecessors,
  'content-divergent': rivalRewrites,
};

export function causesOfInstability(repo: Repository, rev: Rev): Cause[] {
  return instabilitiesOf(repo, rev).flatMap((instability) =>
    FINDERS[instability]!(repo, rev).map((cause) => ({ instability, ...cause })),
  );
}
