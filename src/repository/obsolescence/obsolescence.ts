/** Which changesets were rewritten, and the troubles that follow from it. */
import { getOrAdd } from '../../foundation/base/collections';
import type { NodeId, Rev } from '../../foundation/base/types';
import { FIXES_PHASE_DIVERGENCE, type Marker, parseMarkers } from '../store/obsstore';
import type { Config } from '../../foundation/config/config';
import { readPastDamage } from '../integrity/damage';
import { derived } from '../derived';
import { ancestryTest, descendants } from '../graph/graph';
import { phaseOf, PUBLIC } from '../names/phases';
import type { Repository } from '../repository';

export function isEvolutionEnabled(
  config: Config,
  option: 'createmarkers' | 'allowunstable' | 'allowdivergence' | 'exchange' = 'createmarkers',
): boolean {
  const specific = config.value(`experimental.evolution.${option}`);
  if (specific !== undefined) return specific;
  const settings = [...config.value('experimental.evolution'), ...config.value('experimental.stabilization')];
  return settings.some((setting) => setting === option || /^(all|1|yes|true|on|always)$/i.test(setting));
}

const warned = new WeakSet<object>();

const readMarkers = derived((repo) => {
  const data = repo.layout.store.read('obsstore');
  const all = (data && readPastDamage(repo, 'markers', () => parseMarkers(data))) ?? [];
  if (all.length && !isEvolutionEnabled(repo.ui.config) && !warned.has(repo.layout)) {
    warned.add(repo.layout);
    repo.ui.warn(`obsolete feature not enabled but ${all.length} markers found!\n`);
  }
  const [byPredecessor, bySuccessor] = [new Map<NodeId, Marker[]>(), new Map<NodeId, Marker[]>()];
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

export const orphanRevs = troubleSet((repo) =>
  [...descendants(repo, obsoleteRevs(repo))].filter((rev) => !obsoleteRevs(repo).has(rev)),
);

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

/** One way in which a changeset was rewritten: what it became, and the markers on the way. */
export interface SuccessorSet {
  nodes: NodeId[];
  markers: Set<Marker>;
}

/** With `closest`, the way ends at the first visible successor and not at the last. */
export function successorSets(repo: Repository, start: NodeId, closest = false): SuccessorSet[] {
  const known = new Map<NodeId, SuccessorSet[]>();
  const visit = (node: NodeId): SuccessorSet[] => {
    const markers = markersOf(repo).byPredecessor.get(node);
    const isPresent = repo.findRev(node) !== undefined;
    if (!markers || (closest && isPresent && node !== start))
      return isPresent ? [{ nodes: [node], markers: new Set() }] : [];
    if (known.has(node)) return known.get(node)!;
    // A cycle of markers ends here, as if the node were pruned.
    known.set(node, []);
    const ordered = markers.toSorted((left, right) => (left.successors.join() < right.successors.join() ? -1 : 1));
    const sets = ordered.flatMap((marker) => {
      let combined: SuccessorSet[] = [{ nodes: [], markers: new Set([marker]) }];
      for (const endings of marker.successors.map(visit).filter((found) => found.length)) {
        combined = combined.flatMap((head) =>
          endings.map((tail) => ({
            nodes: [...new Set([...head.nodes, ...tail.nodes])],
            markers: new Set([...head.markers, ...tail.markers]),
          })),
        );
      }
      return combined.filter(({ nodes }) => nodes.length);
    });
    const kept: SuccessorSet[] = [];
    for (const set of sets.sort((left, right) => right.nodes.length - left.nodes.length)) {
      const larger = kept.find(({ nodes }) => set.nodes.every((member) => nodes.includes(member)));
      if (larger) for (const marker of set.markers) larger.markers.add(marker);
      else kept.push(set);
    }
    known.set(node, kept.reverse());
    return kept;
  };
  return visit(start);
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
