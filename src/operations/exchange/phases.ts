/** Brings local phases in line with a peer's, as its `phases` keys give them. */
import { asNode, type ByteString, type Rev } from '../../foundation/base/types';
import { ancestors, descendants } from '../../repository/graph/graph';
import { DRAFT, phaseOf, PUBLIC } from '../../repository/names/phases';
import { Repository } from '../../repository/repository';

/** The changesets here that a peer has as drafts, if it has them at all. */
export function remoteDrafts(repo: Repository, keys: ReadonlyMap<ByteString, ByteString>): Set<Rev> {
  const roots = [...keys].flatMap(([node, phase]) =>
    phase === String(DRAFT) ? (repo.unfiltered.findRev(asNode(node)) ?? []) : [],
  );
  return new Set(roots.length ? descendants(repo, roots) : []);
}

export const publishes = (keys: ReadonlyMap<ByteString, ByteString>): boolean => keys.has('publishing');

/** The moves that make `heads` and their ancestors at least as public as on the peer with these keys. */
export function phasesToAdopt(
  repo: Repository,
  heads: readonly Rev[],
  keys: ReadonlyMap<ByteString, ByteString>,
): [phase: number, revs: Rev[]][] {
  const drafts = publishes(keys) ? new Set<Rev>() : remoteDrafts(repo, keys);
  const isMutable = (rev: Rev) => phaseOf(repo, rev) !== PUBLIC;
  const mutable = [
    ...ancestors(
      { length: repo.length, parents: (rev) => repo.parents(rev).filter(isMutable) },
      heads.filter(isMutable),
    ),
  ];
  const moves: [number, Rev[]][] = [
    [PUBLIC, mutable.filter((rev) => !drafts.has(rev))],
    [DRAFT, mutable.filter((rev) => drafts.has(rev) && phaseOf(repo, rev) > DRAFT)],
  ];
  return moves.filter(([, revs]) => revs.length);
}
