/** `store/phaseroots` has a line of `phase node` for each changeset whose phase is higher than its parents'. */
import { toByteString } from '../../foundation/base/bytes';
import { splitLines, words } from '../../foundation/base/strings';
import { NULL_REV, type Rev, WORKING_REV } from '../../foundation/base/types';
import { HgError } from '../../foundation/base/errors';
import { addOnsOf } from '../add-ons';
import { noteDamage } from '../integrity/damage';
import { derived } from '../derived';
import { lowest } from '../graph/graph';
import type { Repository } from '../repository';

export const [PUBLIC, DRAFT, SECRET, ARCHIVED, INTERNAL] = [0, 1, 2, 32, 96];

export const PHASE_NAMES = new Map([
  [PUBLIC, 'public'],
  [DRAFT, 'draft'],
  [SECRET, 'secret'],
  [ARCHIVED, 'archived'],
  [INTERNAL, 'internal'],
]);

/** The phase of each revision. */
export const phasesOf = derived((repo): Uint8Array => {
  const phases = new Uint8Array(repo.length);
  const roots: Rev[] = [];
  const stored = repo.layout.store.read('phaseroots');
  const records = stored
    ? splitLines(toByteString(stored)).map((line) => words(line))
    : addOnsOf(repo).flatMap((addOn) => addOn.defaultPhaseRoots?.() ?? []);
  for (const [phase, node] of records) {
    if (phase && !/^\d+ [\da-f]{40}$/.test(`${phase} ${node}`))
      noteDamage(repo, 'phases', 'malformed line in phaseroots');
    const rev = node ? repo.changelog.findRev(node) : undefined;
    if (rev === undefined || rev === NULL_REV) continue;
    phases[rev] = Math.max(phases[rev]!, Number(phase) || 0);
    roots.push(rev);
  }
  const { index } = repo.changelog;
  for (let rev = lowest(roots); rev < phases.length; rev++) {
    phases[rev] = Math.max(phases[rev]!, phases[index.p1(rev)] ?? PUBLIC, phases[index.p2(rev)] ?? PUBLIC);
  }
  return phases;
});

/** The phase that a new changeset gets, unless a parent's is higher. */
export function newCommitPhase(repo: Repository): number {
  const setting = repo.ui.config.value('phases.new-commit');
  const phase = [...PHASE_NAMES].find(([number, name]) => setting === name || setting === String(number))?.[0];
  if (phase === undefined) throw new HgError('CONFIG', `phases.new-commit: not a valid phase name ('${setting}')`);
  return phase;
}

export function phaseOf(repo: Repository, rev: Rev): number {
  if (rev === WORKING_REV)
    return Math.max(newCommitPhase(repo), ...repo.parents(rev).map((parent) => phaseOf(repo, parent)));
  return phasesOf(repo.unfiltered)[rev] ?? PUBLIC;
}

export function phaseName(repo: Repository, rev: Rev): string {
  return PHASE_NAMES.get(phaseOf(repo, rev)) ?? 'secret';
}
