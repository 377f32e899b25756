import type { ByteString, Rev } from '../../foundation/base/types';
import { ancestors, descendants } from '../../repository/graph/graph';
import { DRAFT, phaseOf, PUBLIC } from '../../repository/names/phases';
import { Repository } from '../../repository/repository';

/** The changesets here that a peer has as drafts, if it has them at all. */
export function remoteDrafts(repo: Repository, keys: ReadonlyMap<ByteString, ByteString>): Set<Rev> {
  const roots = [...keys].flatMap(([node, phase]) =>
    phase === String(DRAFT) ? (repo.unfiltered.findRev(node) ?? []) : [],
  );
  return new Set(roots.length ? descendants(repo, roots) : []);
}

export const publishes = (keys: ReadonlyMap<ByteString, ByteString>): boolean => keys.has('publishing');

/** Makes what both sides have, up to `heads`, at least as public here as it is there. Returns the moves to make. */
export function phasesToAdopt(
  repo: Repository,
  heads: readonly Rev[],
  drafts: ReadonlySet<Rev>,
): [phase: number, revs: Rev[]][] {
  const isOpen = (rev: Rev) => phaseOf(repo, rev) !== PUBLIC;
  const open = [
    ...ancestors({ length: repo.length, parents: (rev) => repo.parents(rev).filter(isOpen) }, heads.filter(isOpen)),
  ];
  const moves: [number, Rev[]][] = [
    [PUBLIC, open.filter((rev) => !drafts.has(rev))],
    [DRAFT, open.filter((rev) => drafts.has(rev) && phaseOf(repo, rev) > DRAFT)],
  ];
  return moves.filter(([, revs]) => revs.length);
}
