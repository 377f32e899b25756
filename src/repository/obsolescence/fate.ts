/** Says in words what became of an obsolete changeset. */
import { byKey } from '../../foundation/base/collections';
import { formatDate, type HgDate } from '../../foundation/base/date-format';
import { quote } from '../../foundation/base/strings';
import { type ByteString, type NodeId, type Rev, shortNode } from '../../foundation/base/types';
import type { Ui } from '../../foundation/ui/ui';
import type { Marker } from '../store/obsstore';
import { markersOf, obsoleteRevs, type SuccessorSet, successorSets } from './obsolescence';
import type { Repository } from '../repository';

/** The nearest successors of an obsolete changeset. One that was pruned gets sets without nodes. */
export function fatesOf(repo: Repository, rev: Rev): SuccessorSet[] {
  if (!obsoleteRevs(repo).has(rev)) return [];
  const node = repo.node(rev);
  const sets = successorSets(repo, node, true);
  if (sets.length) return sets;
  const prunes = markersOf(repo)
    .byPredecessor.get(node)!
    .filter(({ successors }) => !successors.length);
  return prunes.length
    ? prunes.map((marker) => ({ nodes: [], markers: new Set([marker]) }))
    : [{ nodes: [], markers: new Set() }];
}

export function fateVerb(successorCount: number): string {
  return ['pruned', 'rewritten'][successorCount] ?? 'split';
}

export function markerValues(markers: Iterable<Marker>, key: 'user' | 'operation'): ByteString[] {
  return [...new Set([...markers].map(({ metadata }) => metadata.get(key) ?? ''))].filter(Boolean).sort();
}

/** Empty if only the current user is behind the markers, unless the output is verbose. */
function authorsClause(ui: Ui, markers: Set<Marker>): ByteString {
  const users = markerValues(markers, 'user').map((user) => ui.encoding.toLocal(user));
  const me = ui.host.env.HGUSER ?? ui.config.value('ui.username') ?? ui.host.env.EMAIL;
  const isShown = users.length > 0 && !ui.isQuiet && (ui.isVerbose || users.some((user) => user !== me));
  return isShown ? `by ${users.join(', ')}` : '';
}

function datesClause(markers: Set<Marker>): ByteString {
  const dates = [...markers].map(({ date }) => date).sort((left, right) => left.time - right.time);
  const first = dates[0];
  const last = dates.at(-1);
  if (!first || !last) return '';
  const show = (date: HgDate) => formatDate(date, '%Y-%m-%d %H:%M %1%2');
  return first.time === last.time ? `(at ${show(first)})` : `(between ${show(first)} and ${show(last)})`;
}

/** Such as `rewritten using amend as 3:0123456789ab by alice`. */
export function describeFate(repo: Repository, { nodes, markers }: SuccessorSet): ByteString {
  const { ui } = repo;
  const name = (node: NodeId) => `${repo.findRev(node)}:${ui.isDebug ? node : shortNode(node)}`;
  const operations = markerValues(markers, 'operation');
  const clauses = [
    fateVerb(nodes.length),
    operations.length ? `using ${operations.join(', ')}` : '',
    nodes.length ? `as ${nodes.map(name).join(', ')}` : '',
    authorsClause(ui, markers),
    ui.isVerbose ? datesClause(markers) : '',
  ];
  return clauses.filter(Boolean).join(' ');
}

/** A marker in full, on one line. */
export function describeMarker({ predecessor, successors, flags, parents, date, metadata }: Marker): ByteString {
  const pairs = [...metadata].sort(byKey).map((pair) => pair.map(quote).join(': '));
  const known = parents ? [`{${parents.join(', ')}}`] : [];
  return [
    predecessor,
    ...successors,
    flags.toString(16).toUpperCase(),
    ...known,
    `(${formatDate(date)})`,
    `{${pairs.join(', ')}}`,
  ].join(' ');
}
