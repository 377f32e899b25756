/** Keywords for rewritten changesets. */
import { type NodeId, shortNode } from '../../../foundation/base/types';
import type { Context } from '../../../repository/changesets/context';
import { changesetId } from '../../../repository/changesets/presentation';
import { phaseName } from '../../../repository/names/phases';
import { causesOfInstability } from '../../../repository/obsolescence/causes';
import { describeFate, fatesOf } from '../../../repository/obsolescence/fate';
import { instabilitiesOf, markersOf, obsoleteRevs, successorSets } from '../../../repository/obsolescence/obsolescence';
import type { Marker } from '../../../repository/store/obsstore';
import { namesList } from '../lists';
import { type Keyword, ofChangeset, type Scope } from '../scope';
import { Collection, DateValue, Item, listOf, recordsOf, toText, type Value } from '../values';

/** A marker as the nested lists that JSON shows. */
function markerItem({ predecessor, successors, flags, metadata, date, parents }: Marker): Item {
  const pairs = Array.from(metadata, (pair) => listOf(pair, 'part'));
  const parts = [
    predecessor,
    listOf(successors, 'node'),
    flags,
    listOf(pairs, 'pair'),
    new DateValue(date, ' ', '.0'),
    parents ? listOf(parents, 'node') : null,
  ];
  const marker = listOf(parts, 'part');
  return new Item(marker, { fields: { marker } });
}

/** What `succsandmarkers` gives as `markers`, and the `obsfate…` functions take. */
export class MarkerList extends Collection {
  constructor(readonly markers: readonly Marker[]) {
    super(() => markers.map(markerItem));
  }
}

function changesetList({ repo }: Context, nodes: readonly NodeId[]): Collection {
  const contexts = nodes.map((node) => repo.context(repo.unfiltered.findRev(node)!));
  return new Collection(() =>
    contexts.map((context) => new Item(context.node, { context }, () => changesetId(context))),
  );
}

/** Follows markers backwards, and stops at each changeset that is visible. */
function closestPredecessors({ repo, node }: Context): NodeId[] {
  const reached = new Set([node]);
  const isVisiblePredecessor = (other: NodeId) => other !== node && repo.findRev(other) !== undefined;
  for (const current of reached) {
    if (isVisiblePredecessor(current)) continue;
    for (const { predecessor } of markersOf(repo).bySuccessor.get(current) ?? []) reached.add(predecessor);
  }
  return [...reached].filter(isVisiblePredecessor).sort();
}

function successorSetList(context: Context): Value {
  const { repo, rev, node } = context;
  const sets = obsoleteRevs(repo).has(rev) ? successorSets(repo, node, true) : [];
  const items = sets.map(({ nodes }) => {
    const successorset = changesetList(context, nodes);
    return new Item(successorset, { fields: { successorset } });
  });
  return new Collection(() => items, { show: () => items.map((item) => item.show()).join('; ') });
}

function successorsWithMarkers(context: Context): Value {
  const rows = fatesOf(context.repo, context.rev).map(({ nodes, markers }) => ({
    successors: changesetList(context, nodes),
    markers: new MarkerList([...markers]),
  }));
  return recordsOf(rows);
}

function rivalList({ repo }: Context, nodes: readonly NodeId[]): Collection {
  const toItem = (node: NodeId) => {
    const context = repo.context(repo.unfiltered.findRev(node)!);
    return new Item(node, { context }, () => `${context.rev}:${shortNode(node)} (${phaseName(repo, context.rev)})`);
  };
  return new Collection(() => nodes.map(toItem));
}

function causeList(context: Context): Value {
  const rows = causesOfInstability(context.repo, context.rev).map(({ rivals, ...cause }): Record<string, Value> =>
    rivals ? { ...cause, divergentnodes: rivalList(context, rivals) } : cause,
  );
  const show = (row: Record<string, Value>) => {
    const textOf = (name: string) => toText(row[name] ?? null);
    const parts = [`${textOf('instability')}:`, textOf('divergentnodes'), textOf('reason'), shortNode(textOf('node'))];
    return parts.filter(Boolean).join(' ');
  };
  return recordsOf(rows, show, '\n');
}

function fateList({ repo, rev }: Context, scope: Scope): Value {
  const fates = fatesOf(repo, rev).map((fate) => describeFate(repo, fate));
  return namesList(scope, fates, { name: 'fate' });
}

export const OBSOLESCENCE_KEYWORDS: Record<string, Keyword> = {
  obsolete: ofChangeset("'obsolete' if it is.", ({ repo, rev }) => (obsoleteRevs(repo).has(rev) ? 'obsolete' : '')),
  instabilities: ofChangeset('The ways in which it is unstable.', ({ repo, rev }, scope) =>
    namesList(scope, instabilitiesOf(repo, rev), { name: 'instability', plural: 'instabilities' }),
  ),
  whyunstable: ofChangeset(
    'The causes of its instability, with instability, reason, node and divergentnodes.',
    causeList,
  ),
  obsfate: ofChangeset('What became of it, in words.', fateList),
  predecessors: ofChangeset('The nearest visible changesets that it replaces.', (context) =>
    changesetList(context, closestPredecessors(context)),
  ),
  successorssets: ofChangeset('Each set of visible changesets that replaces it.', successorSetList),
  succsandmarkers: ofChangeset('Each set of successors, with its markers.', successorsWithMarkers),
};
