import { HgError } from '../../foundation/base/errors';
import type { Rev } from '../../foundation/base/types';
import type { BisectState } from './bisect-state';
import { ancestors, ancestryTest, descendants, lowest } from './graph';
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
function suspects(repo: Repository, earlier: Rev[], later: Rev[]): Rev[] {
  const [isAfter, isBefore] = [new Set(descendants(repo, earlier)), ancestryTest(repo, earlier)];
  const isSuspect = (rev: Rev) => isAfter.has(rev) && !isBefore(rev);
  return [
    ...ancestors(
      { length: repo.length, parents: (rev) => repo.parents(rev).filter(isSuspect) },
      [lowest(later)].filter(isSuspect),
    ),
  ].reverse();
}

/** The changeset whose test rules out the most, whichever way it goes. */
function bestSplit(repo: Repository, candidates: Rev[], skipped: ReadonlySet<Rev>): Rev {
  const below = new Map<Rev, bigint>();
  const sizes = new Map<Rev, number>();
  let best = { rev: candidates[0]!, value: -1 };
  for (const [index, rev] of candidates.entries()) {
    const parents = repo.parents(rev).filter((parent) => below.has(parent));
    const set = parents.reduce((all, parent) => all | below.get(parent)!, 1n << BigInt(index));
    const size = parents.length > 1 ? set.toString(2).replaceAll('0', '').length : (sizes.get(parents[0]!) ?? 0) + 1;
    below.set(rev, set);
    sizes.set(rev, size);
    const value = Math.min(size, candidates.length - size);
    if (value > best.value && !skipped.has(rev)) best = { rev, value };
    if (best.value === candidates.length >> 1) break;
  }
  return best.rev;
}

export function nextBisectStep(repo: Repository, { good, bad, skip }: BisectState): BisectStep {
  const breaking = suspects(repo, good, bad);
  const candidates = breaking.length ? breaking : suspects(repo, bad, good);
  if (!candidates.length) {
    if (good.length === 1 && bad.length === 1 && good[0] !== bad[0])
      throw new HgError('ABORT', 'starting revisions are not directly related');
    throw new HgError(
      'ABORT',
      `inconsistent state, ${lowest(good)}:${repo.context(lowest(good)).shortName} is good and bad`,
    );
  }
  const [skipped, seeksGood] = [new Set(skip), !breaking.length];
  if (candidates.slice(0, -1).every((rev) => skipped.has(rev))) return { revs: candidates, remaining: 0, seeksGood };
  return { revs: [bestSplit(repo, candidates, skipped)], remaining: candidates.length, seeksGood };
}
