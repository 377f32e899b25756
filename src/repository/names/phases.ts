/** `store/phaseroots` has a line of `phase node` for each changeset whose phase is higher than its parents'. */
import { toByteString } from '../../foundation/base/bytes';
import { HgError } from '../../foundation/base/errors';
import { splitLines, words } from '../../foundation/base/strings';
import { asNode, type ByteString, NULL_REV, type Rev, WORKING_REV } from '../../foundation/base/types';
import { addOnsOf } from '../add-ons';
import { derived } from '../derived';
import { lowest } from '../graph/graph';
import { noteDamage } from '../integrity/damage';
import type { Repository } from '../repository';

export const PUBLIC = 0;
export const DRAFT = 1;
export const SECRET = 2;
export const ARCHIVED = 32;
export const INTERNAL = 96;

export const PHASE_NAMES = new Map([
  [PUBLIC, 'public'],
  [DRAFT, 'draft'],
  [SECRET, 'secret'],
  [ARCHIVED, 'archived'],
  [INTERNAL, 'internal'],
]);

const ROOT_LINE = /^\d+ [\da-f]{40}$/;

/** The fields of each line of `phaseroots`, unchecked. */
function readRootLines(repo: Repository): [phase?: ByteString | number, node?: ByteString][] {
  const stored = repo.layout.store.read('phaseroots');
  if (stored) return splitLines(toByteString(stored)).map((line) => words(line) as [ByteString?, ByteString?]);
  return addOnsOf(repo).flatMap((addOn) => addOn.defaultPhaseRoots?.() ?? []);
}

/** The phase of each revision: the highest of any root among its ancestors. */
export const phasesOf = derived((repo): Uint8Array => {
  const phases = new Uint8Array(repo.length);
  const roots: Rev[] = [];
  for (const [phase, node] of readRootLines(repo)) {
    if (phase && !ROOT_LINE.test(`${phase} ${node}`)) noteDamage(repo, 'phases', 'malformed line in phaseroots');
    const rev = node ? repo.changelog.findRev(asNode(node)) : undefined;
    if (rev === undefined || rev === NULL_REV) continue;
    phases[rev] = Math.max(phases[rev]!, Number(phase) || PUBLIC);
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
