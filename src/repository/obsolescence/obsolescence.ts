/** Which changesets were rewritten, and the troubles that follow from it. */
import { getOrAdd } from '../../foundation/base/collections';
import { parseBoolean } from '../../foundation/base/strings';
import type { NodeId, Rev } from '../../foundation/base/types';
import { FIXES_PHASE_DIVERGENCE, type Marker, parseMarkers } from '../store/obsstore';
import type { Config } from '../../foundation/config/config';
import { readPastDamage } from '../integrity/damage';
import { derived } from '../derived';
import { ancestryTest, descendants } from '../graph/graph';
import { phaseOf, PUBLIC } from '../names/phases';
import type { Repository } from '../repository';
import { type KnownOutcomes, outcomesOf, type SuccessorSet } from './successor-sets';

export type { SuccessorSet };

const PARTS = ['createmarkers', 'allowunstable', 'allowdivergence', 'exchange'] as const;

type Part = (typeof PARTS)[number];

export function isEvolutionEnabled(config: Config, part: Part = 'createmarkers'): boolean {
  const isOn = isPartOn(config, part);
  // With markers on all parts are read, so that a wrong value of one stops a rewrite before it starts.
  if (isOn && part === 'createmarkers') for (const other of PARTS) isPartOn(config, other);
  return isOn;
}

function isPartOn(config: Config, option: Part): boolean {
  const specific = config.value(`experimental.evolution.${option}`);
  // Divergence is allowed only by its own setting.
  if (specific !== undefined || option === 'allowdivergence') return !!specific;
  const parts = config.value('experimental.evolution');
  return parseBoolean(parts.join()) ?? parts.some((part) => part === option || part === 'all');
}

/** By layout, the count of unexpected markers in the last warning. A strip that takes some away brings a new one. */
const warned = new WeakMap<object, number>();

const readMarkers = derived((repo) => {
  const data = repo.layout.store.read('obsstore');
  const all = (data && readPastDamage(repo, 'markers', () => parseMarkers(data))) ?? [];
  const areExpected = isEvolutionEnabled(repo.ui.config);
  if (all.length && !areExpected && warned.get(repo.layout) !== all.length) {
    warned.set(repo.layout, all.length);
    repo.ui.warn(`obsolete feature not enabled but ${all.length} markers found!\n`);
  }
  const byPredecessor = new Map<NodeId, Marker[]>();
  const bySuccessor = new Map<NodeId, Marker[]>();
  for (const marker of all) {
    getOrAdd(byPredecessor, marker.predecessor, () => []).push(marker);
    for (const successor of marker.successors) getOrAdd(bySuccessor, successor, () => []).push(marker);
  }
  return { all, byPredecessor, bySuccessor };
});

export function markersOf(repo: Repository) {
  return readMarkers(repo.unfiltered);
}

/** A set that is the same whether or not hidden changesets are shown. */
function troubleSet(compute: (repo: Repository) => Iterable<Rev>): (repo: Repository) => ReadonlySet<Rev> {
  const cached = derived((repo) => new Set(markersOf(repo).all.length ? compute(repo) : []));
  return (repo) => cached(repo.unfiltered);
}

export const obsoleteRevs = troubleSet((repo) =>
  [...markersOf(repo).byPredecessor.keys()]
    .flatMap((node) => repo.findRev(node) ?? [])
    .filter((rev) => phaseOf(repo, rev) !== PUBLIC),
);

/** Changesets that are not obsolete, but descend from one that is. */
export const orphanRevs = troubleSet((repo) =>
  [...descendants(repo, obsoleteRevs(repo))].filter((rev) => !obsoleteRevs(repo).has(rev)),
);

/** Obsolete changesets that no orphan descends from. */
export const extinctRevs = troubleSet((repo) => {
  const isNeeded = ancestryTest(repo, orphanRevs(repo));
  return [...obsoleteRevs(repo)].filter((rev) => !isNeeded(rev));
});

/** The nodes, and all that `next` leads to from them. */
function closure(nodes: Iterable<NodeId>, next: (node: NodeId) => NodeId[]): Set<NodeId> {
  const found = new Set(nodes);
  for (const node of found) for (const other of next(node)) found.add(other);
  return found;
}

export function allPredecessors(repo: Repository, nodes: Iterable<NodeId>, ignoredFlags = 0): Set<NodeId> {
  const markers = (node: NodeId) =>
    markersOf(repo)
      .bySuccessor.get(node)
      ?.filter(({ flags }) => !(flags & ignoredFlags)) ?? [];
  return closure(nodes, (node) => markers(node).map(({ predecessor }) => predecessor));
}

export function allSuccessors(repo: Repository, nodes: Iterable<NodeId>): Set<NodeId> {
  return closure(
    nodes,
    (node) =>
      markersOf(repo)
        .byPredecessor.get(node)
        ?.flatMap(({ successors }) => successors) ?? [],
  );
}

/** With `closest`, a chain of rewrites ends at its first visible successor and not at its last. */
export function successorSets(repo: Repository, start: NodeId, closest = false, known?: KnownOutcomes): SuccessorSet[] {
  const isPresent = (node: NodeId) => repo.findRev(node) !== undefined;
  const rewritesOf = (node: NodeId) => {
    const isEnd = closest && node !== start && isPresent(node);
    return isEnd ? undefined : markersOf(repo).byPredecessor.get(node);
  };
  return outcomesOf(start, { rewritesOf, isPresent }, known);
}

function liveSuccessors(repo: Repository): Rev[] {
  const revs = [...markersOf(repo).bySuccessor.keys()].flatMap((node) => repo.findRev(node) ?? []);
  return revs.filter((rev) => phaseOf(repo, rev) !== PUBLIC && !obsoleteRevs(repo).has(rev));
}

export const phaseDivergentRevs = troubleSet((repo) =>
  liveSuccessors(repo).filter((rev) =>
    [...allPredecessors(repo, [repo.node(rev)], FIXES_PHASE_DIVERGENCE)].some((node) => {
      const predecessor = repo.findRev(node);
      return predecessor !== undefined && phaseOf(repo, predecessor) === PUBLIC;
    }),
  ),
);

export const contentDivergentRevs = troubleSet((repo) =>
  liveSuccessors(repo).filter((rev) =>
    [...allPredecessors(repo, [repo.node(rev)])].some((node) => successorSets(repo, node).length > 1),
  ),
);

export const TROUBLES = {
  orphan: orphanRevs,
  'phase-divergent': phaseDivergentRevs,
  'content-divergent': contentDivergentRevs,
};

export function instabilitiesOf(repo: Repository, rev: Rev): string[] {
  if (!markersOf(repo).all.length) return [];
  return Object.entries(TROUBLES).flatMap(([name, revs]) => (revs(repo).has(rev) ? [name] : []));
}
