/** Keywords and functions for rewritten changesets. */
import { ParseError } from '../../foundation/base/errors';
import type { NodeId } from '../../foundation/base/types';
import type { Context } from '../../repository/changesets/context';
import { describeFate, fatesOf, fateVerb, markerValues } from '../../repository/obsolescence/fate';
import { instabilitiesOf, markersOf, obsoleteRevs, successorSets } from '../../repository/obsolescence/obsolescence';
import { changesetId } from '../../repository/changesets/presentation';
import type { Marker } from '../../repository/store/obsstore';
import { defineFunction, type TemplateFunction } from './call';
import { namesList } from './lists';
import { type Keyword, ofChangeset } from './scope';
import { Collection, DateValue, dictOf, Item, listOf, unwrap, type Value } from './values';

/** The markers behind the lists that `succsandmarkers` gave out. */
const markerLists = new WeakMap<Collection, Marker[]>();

function changesetsOf({ repo }: Context, nodes: readonly NodeId[]): Collection {
  const contexts = nodes.map((node) => repo.context(repo.unfiltered.findRev(node)!));
  return new Collection(() =>
    contexts.map((context) => new Item(context.node, { context }, () => changesetId(context))),
  );
}

/** The nearest predecessors that are visible. */
function closestPredecessors({ repo, node }: Context): NodeId[] {
  const seen = new Set([node]);
  const isEnd = (other: NodeId) => other !== node && repo.findRev(other) !== undefined;
  for (const current of seen) {
    if (!isEnd(current))
      for (const { predecessor } of markersOf(repo).bySuccessor.get(current) ?? []) seen.add(predecessor);
  }
  return [...seen].filter(isEnd).sort();
}

function markerList(markers: Marker[]): Collection {
  const toValue = ({ predecessor, successors, flags, metadata, date, parents }: Marker): Value =>
    listOf(
      [
        predecessor,
        listOf(successors, 'node'),
        flags,
        listOf(
          [...metadata].map((pair) => listOf(pair, 'part')),
          'pair',
        ),
        new DateValue(date),
        parents ? listOf(parents, 'node') : null,
      ],
      'part',
    );
  const list = listOf(markers.map(toValue), 'marker');
  markerLists.set(list, markers);
  return list;
}

export const OBSOLESCENCE_KEYWORDS: Record<string, Keyword> = {
  obsolete: ofChangeset("'obsolete' if it is.", ({ repo, rev }) => (obsoleteRevs(repo).has(rev) ? 'obsolete' : '')),
  instabilities: ofChangeset('The ways in which it is unstable.', ({ repo, rev }, scope) =>
    namesList(scope, instabilitiesOf(repo, rev), { name: 'instability', plural: 'instabilities' }),
  ),
  obsfate: ofChangeset('What became of it, in words.', ({ repo, rev }, scope) =>
    namesList(
      scope,
      fatesOf(repo, rev).map((fate) => describeFate(repo, fate)),
      { name: 'fate' },
    ),
  ),
  predecessors: ofChangeset('The nearest visible changesets that it replaces.', (context) =>
    changesetsOf(context, closestPredecessors(context)),
  ),
  successorssets: ofChangeset('Each set of visible changesets that replaces it.', (context) => {
    if (!obsoleteRevs(context.repo).has(context.rev)) return '';
    const sets = successorSets(context.repo, context.node, true).map(({ nodes }) => changesetsOf(context, nodes));
    const items = sets.map((successorset) => new Item(successorset, { fields: { successorset } }));
    return new Collection(() => items, { show: () => items.map((item) => item.show()).join('; ') });
  }),
  succsandmarkers: ofChangeset('Each set of successors, with its markers.', (context) => {
    const rows = fatesOf(context.repo, context.rev).map(({ nodes, markers }) => ({
      successors: changesetsOf(context, nodes),
      markers: markerList([...markers]),
    }));
    return new Collection(() => rows.map((fields) => new Item(dictOf(Object.entries(fields)), { fields })));
  }),
};

function ofMarkers(summary: string, value: (markers: Marker[]) => Value): TemplateFunction {
  return defineFunction('markers', summary, [1, 1, 'one argument'], (call) => {
    const list = unwrap(call.value(0));
    const markers = list instanceof Collection ? markerLists.get(list) : undefined;
    if (!markers) throw new ParseError(`${call.name} first argument should be an iterable of markers`);
    return value(markers);
  });
}

export const OBSOLESCENCE_FUNCTIONS: Record<string, TemplateFunction> = {
  obsfateoperations: ofMarkers('The commands that made the markers.', (markers) =>
    listOf(markerValues(markers, 'operation'), 'operation'),
  ),
  obsfateusers: ofMarkers('The users who made the markers.', (markers) =>
    listOf(markerValues(markers, 'user'), 'user'),
  ),
  obsfatedate: ofMarkers('The dates of the markers.', (markers) =>
    listOf(
      markers.map(({ date }) => new DateValue(date)),
      'date',
    ),
  ),
  obsfateverb: defineFunction('successors, markers', 'pruned, rewritten or split.', [2, 2, 'two arguments'], (call) => {
    const successors = unwrap(call.value(0));
    if (!(successors instanceof Collection)) throw new ParseError('obsfateverb first argument should be countable');
    return fateVerb(successors.items.length);
  }),
};
