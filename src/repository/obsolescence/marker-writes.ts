import { toBytes } from '../../foundation/base/bytes';
import { byKey, getOrAdd } from '../../foundation/base/collections';
import { compare } from '../../foundation/base/strings';
import type { ByteString, NodeId } from '../../foundation/base/types';
import { formatMarker, type Marker } from '../store/obsstore';
import type { Transaction } from '../names/name-writes';
import { markersOf } from './obsolescence';
import type { Repository } from '../repository';
import { changing } from '../transactions/locks';

/** The first byte of `store/obsstore`. A file of an older version is written anew in this one. */
const FORMAT_VERSION = 1;

/** Adds the markers that the repository lacks. */
export function addMarkers(repo: Repository, transaction: Transaction, markers: Marker[]): void {
  const known = new Set(markersOf(repo).all.map(formatMarker));
  const fresh = [...new Set(markers.map(formatMarker))].filter((marker) => !known.has(marker));
  if (!fresh.length) return;
  const version = repo.layout.store.read('obsstore')?.[0];
  const header = String.fromCharCode(FORMAT_VERSION);
  if (version === FORMAT_VERSION) transaction.journal.append('obsstore', toBytes(fresh.join('')));
  else if (version === undefined) transaction.journal.append('obsstore', toBytes(header + fresh.join('')));
  else transaction.journal.replace('', 'obsstore', [header, ...known, ...fresh].join(''));
  transaction.hookArguments.new_obsmarkers = Number(transaction.hookArguments.new_obsmarkers ?? 0) + fresh.length;
  repo.invalidate();
}

/** Deletes all other markers. This is no part of a transaction. */
export function keepOnlyMarkers(repo: Repository, kept: Marker[]): Promise<void> {
  return changing(repo, () => {
    repo.layout.store.write('obsstore', String.fromCharCode(FORMAT_VERSION) + kept.map(formatMarker).join(''));
    repo.invalidate();
  });
}

/**
 * The markers that lead to or prune these changesets, and so on back through absent predecessors. Those that lead to a
 * changeset with a successor elsewhere are left out, as they link its predecessors to that one.
 */
export function ownMarkers(repo: Repository, nodes: NodeId[]): Set<Marker> {
  const { byPredecessor, bySuccessor } = markersOf(repo);
  const given = new Set(nodes);
  const found = new Set<Marker>();
  const leaving = (node: NodeId) => byPredecessor.get(node) ?? [];
  const isEnd = (node: NodeId) => leaving(node).every((marker) => !marker.successors.length || found.has(marker));
  const reached = new Set(nodes.filter(isEnd));
  for (const node of reached) {
    const prunes = leaving(node).filter(({ successors }) => !successors.length);
    for (const marker of [...(bySuccessor.get(node) ?? []), ...prunes]) {
      found.add(marker);
      const { predecessor } = marker;
      const isOwn = given.has(predecessor) || repo.unfiltered.findRev(predecessor) === undefined;
      if (isOwn && isEnd(predecessor)) reached.add(predecessor);
    }
  }
  return found;
}

/** The markers that tell how some changesets came about, and those that prune them or their children. */
export function relevantMarkers(repo: Repository, nodes: Iterable<NodeId>): Marker[] {
  const { all, bySuccessor } = markersOf(repo);
  const prunes = new Map<NodeId, Marker[]>();
  for (const marker of all.filter(({ successors }) => !successors.length)) {
    for (const node of [marker.predecessor, ...(marker.parents ?? [])]) getOrAdd(prunes, node, () => []).push(marker);
  }
  const found = new Set<Marker>();
  const reached = new Set(all.length ? nodes : []);
  for (const node of reached) {
    for (const marker of [...(bySuccessor.get(node) ?? []), ...(prunes.get(node) ?? [])]) {
      found.add(marker);
      reached.add(marker.predecessor);
    }
  }
  return sortMarkers(found);
}

function sortKeyOf({ predecessor, successors, flags, metadata }: Marker): ByteString {
  const details = [...metadata].sort(byKey).flat();
  return [predecessor, successors.join(''), String.fromCharCode(flags), ...details].join('\0');
}

/** In the order in which markers are sent: by their nodes, flags, metadata and time. */
export function sortMarkers(markers: Iterable<Marker>): Marker[] {
  return [...markers].sort(
    (left, right) => compare(sortKeyOf(left), sortKeyOf(right)) || left.date.time - right.date.time,
  );
}
