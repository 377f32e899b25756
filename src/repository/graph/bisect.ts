/** Chooses the changeset that a bisection tests next. */
import { HgError } from '../../foundation/base/errors';
import { NULL_REV, type Rev } from '../../foundation/base/types';
import type { BisectState } from './bisect-state';
import { ancestorsWithin, ancestryTest, type Dag, descendants, lowest } from './graph';
import type { Repository } from '../repository';

export interface BisectStep {
  /** The changeset to test next or, once the search is over, those that may be the culprit. */
  revs: Rev[];
  /** How many changesets are still in doubt; 0 when the search is over. */
  remaining: number;
  /** Whether the search is for the change that fixed something. */
  seeksGood: boolean;
}

/** The changesets after the earlier marks that lead up to the first of the later ones, ascending. */
function suspects(dag: Dag, earlier: Rev[], later: Rev[]): Rev[] {
  // The null revision counts only as the sole mark of its kind.
  const starts = earlier.length > 1 ? earlier.filter((rev) => rev !== NULL_REV) : earlier;
  const afterEarlier = new Set(descendants(dag, starts));
  const isCleared = ancestryTest(dag, earlier);
  return ancestorsWithin(dag, [lowest(later)], (rev) => afterEarlier.has(rev) && !isCleared(rev)).reverse();
}

function countBits(bits: bigint): number {
  return bits.toString(2).replaceAll('0', '').length;
}

/** The changeset whose test rules out the most, whichever way it goes. Of equally good ones, the lowest. */
function bestSplit(dag: Dag, candidates: Rev[], skipped: ReadonlySet<Rev>): Rev {
  // For each candidate, its ancestors among the candidates: a bit for each, and their count.
  const lineages = new Map<Rev, { bits: bigint; size: number }>();
  const half = Math.floor(candidates.length / 2);
  let best = { rev: candidates[0]!, ruledOut: -1 };
  for (const [index, rev] of candidates.entries()) {
    const parents = dag.parents(rev).flatMap((parent) => lineages.get(parent) ?? []);
    const bits = parents.reduce((all, parent) => all | parent.bits, 1n << BigInt(index));
    const size = parents.length > 1 ? countBits(bits) : (parents[0]?.size ?? 0) + 1;
    lineages.set(rev, { bits, size });
    const ruledOut = Math.min(size, candidates.length - size);
    if (ruledOut > best.ruledOut && !skipped.has(rev)) best = { rev, ruledOut };
    if (best.ruledOut === half) break;
  }
  return best.rev;
}

function contradiction(repo: Repository, good: Rev[], bad: Rev[]): HgError {
  if (good.length === 1 && bad.length === 1 && good[0] !== bad[0])
    return new HgError('ABORT', 'starting revisions are not directly related');
  const rev = lowest(good);
  return new HgError('ABORT', `inconsistent state, ${rev}:${repo.context(rev).shortName} is good and bad`);
}

export function nextBisectStep(repo: Repository, { good, bad, skip }: BisectState): BisectStep {
  const breaking = suspects(repo, good, bad);
  const seeksGood = !breaking.length;
  const candidates = seeksGood ? suspects(repo, bad, good) : breaking;
  if (!candidates.length) throw contradiction(repo, good, bad);
  const skipped = new Set(skip);
  // The last candidate is the marked changeset itself.
  const untested = candidates.slice(0, -1);
  if (untested.every((rev) => skipped.has(rev))) return { revs: candidates, remaining: 0, seeksGood };
  return { revs: [bestSplit(repo, candidates, skipped)], remaining: candidates.length, seeksGood };
}
