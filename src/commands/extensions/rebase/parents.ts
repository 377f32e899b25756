/** Where a changeset lands. Every choice here decides a hash, and is the one that `hg` makes. */
import { HgError } from '../../../foundation/base/errors';
import { NULL_REV, type Rev } from '../../../foundation/base/types';
import { ancestors, ancestryTest, isAncestor, lowest, onlyIn } from '../../../repository/graph/graph';
import { allSuccessors } from '../../../repository/obsolescence/obsolescence';
import { Repository } from '../../../repository/repository';
import type { RebaseState } from './state';

/** The changeset itself, and all that it became. */
export function successorRevs(repo: Repository, rev: Rev): Rev[] {
  return [...allSuccessors(repo, [repo.node(rev)])].flatMap((node) => repo.changelog.findRev(node) ?? []);
}

/** What takes the place of a parent: the copy of its newest ancestor that moved, or else the destination. */
export function landingFor(repo: Repository, { moves }: RebaseState, source: Rev, parent: Rev): Rev {
  const { destination } = moves.get(source)!;
  for (const rev of parent === NULL_REV ? [] : ancestors(repo, [parent], lowest(moves.keys()))) {
    const move = moves.get(rev);
    if (move?.destination === destination && !move.isSkipped && (move.result ?? 0) > 0) return move.result!;
  }
  return moves.get(destination)?.result ?? destination;
}

/** One parent of the copy, and the old parent whose changes it stands for. */
interface Side {
  parent: Rev;
  base: Rev;
}

function sideOfMerge(repo: Repository, state: RebaseState, source: Rev, base: Rev): Side {
  const landing = landingFor(repo, state, source, base);
  if (successorRevs(repo, base).some((rev) => isAncestor(repo, rev, landing))) return { parent: landing, base };
  const moved = state.moves.get(base)?.result ?? 0;
  return { parent: moved > 0 ? moved : base, base };
}

/** Merging from one base also brings what only the other has. That is harmless where it moved along. */
function strayChanges(
  repo: Repository,
  { moves }: RebaseState,
  source: Rev,
  base: Rev,
  otherBase: Rev,
  ignored: ReadonlyMap<Rev, unknown>,
): Rev[] {
  const revs = onlyIn(repo, [otherBase], [base, moves.get(source)!.destination]).filter((rev) => !ignored.has(rev));
  const isMerged = ancestryTest(
    repo,
    revs.filter((rev) => repo.parents(rev).length > 1),
  );
  return revs.filter((rev) => !isMerged(rev) && !((moves.get(rev)?.result ?? 0) > 0));
}

function sidesOfMerge(
  repo: Repository,
  state: RebaseState,
  source: Rev,
  ignored: ReadonlyMap<Rev, unknown>,
): [Side, Side] {
  const describe = (rev: Rev) => `${rev}:${repo.context(rev).shortName}`;
  const old = repo.parents(source);
  let [first, second] = old.map((base) => sideOfMerge(repo, state, source, base)) as [Side, Side];
  // A parent that is the other's ancestor falls away. Otherwise the one that moved goes first.
  if (isAncestor(repo, second.parent, first.parent)) second.parent = NULL_REV;
  else if (isAncestor(repo, first.parent, second.parent)) [first, second] = [second, { ...first, parent: NULL_REV }];
  else if (first.parent === old[0]) [first, second] = [second, first];
  const parents = [first.parent, second.parent];
  if (old.every((rev) => parents.includes(rev)) && !parents.includes(state.moves.get(source)!.destination))
    throw new HgError('INPUT', `cannot rebase ${describe(source)} without moving at least one of its parents`);
  if (first.base === second.base || parents.includes(first.base) || parents.includes(second.base))
    return [first, second];

  const [fromFirst, fromSecond] = [
    strayChanges(repo, state, source, first.base, second.base, ignored),
    strayChanges(repo, state, source, second.base, first.base, ignored),
  ];
  if (fromFirst.length && fromSecond.length) {
    const lists = [fromFirst, fromSecond].map((revs) => revs.map(describe).join(', '));
    throw new HgError('INPUT', `rebasing ${describe(source)} will include unwanted changes from ${lists.join(' or ')}`);
  }
  if (!fromFirst.length) return [first, second];
  return second.parent === NULL_REV ? [{ ...first, base: second.base }, second] : [second, first];
}

/** `ignored` are obsolete changesets that need not move. */
export function placeOf(
  repo: Repository,
  state: RebaseState,
  source: Rev,
  ignored: ReadonlyMap<Rev, unknown>,
): { parents: [Rev, Rev]; base: Rev } {
  const [base = NULL_REV, isMerge] = repo.parents(source);
  const [first, second] =
    isMerge === undefined
      ? [{ parent: landingFor(repo, state, source, base), base }]
      : sidesOfMerge(repo, state, source, ignored);
  if (isAncestor(repo, source, first.parent)) throw new HgError('INPUT', 'source is ancestor of destination');
  return { parents: [first.parent, second?.parent ?? NULL_REV], base: first.base };
}
