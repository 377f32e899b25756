import { toBytes } from '../../foundation/base/bytes';
import { getOrAdd } from '../../foundation/base/collections';
import type { NodeId } from '../../foundation/base/types';
import { formatMarker, type Marker } from '../store/obsstore';
import type { Transaction } from '../names/name-writes';
import { markersOf } from './obsolescence';
import type { Repository } from '../repository';

/** The first byte of `store/obsstore`. A file of an older version is written anew in this one. */
const FORMAT_VERSION = 1;

/** Adds the markers that the repository lacks. */
export function addMarkers(repo: Repository, transaction: Transaction, markers: Marker[]): void {
  const known = new Set(markersOf(repo).all.map(formatMarker));
  const fresh = [...new Set(markers.map(formatMarker))].filter((marker) => !known.has(marker));
  if (!fresh.length) return;
  const isCurrentVersion = repo.layout.store.read('obsstore')?.[0] === FORMAT_VERSION;
  if (isCurrentVersion) transaction.journal.append('obsstore', toBytes(fresh.join('')));
  else transaction.journal.replace('', 'obsstore', [String.fromCharCode(FORMAT_VERSION), ...known, ...fresh].join(''));
  transaction.hookArguments.new_obsmarkers = Number(transaction.hookArguments.new_obsmarkers ?? 0) + fresh.length;
  repo.invalidate();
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
  return all.filter((marker) => found.has(marker));
}
