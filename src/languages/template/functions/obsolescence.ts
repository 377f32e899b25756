/** Functions on the fields of `succsandmarkers`. */
import { ParseError } from '../../../foundation/base/errors';
import { fateVerb, markerValues } from '../../../repository/obsolescence/fate';
import type { Marker } from '../../../repository/store/obsstore';
import type { Call, TemplateFunction } from '../call';
import { MarkerList } from '../keywords/obsolescence';
import { Collection, DateValue, listOf, unwrap, type Value } from '../values';

/** Gives a list whose members go by `name` in a `%` template. */
function ofMarkers(summary: string, name: string, valuesOf: (markers: readonly Marker[]) => Value[]): TemplateFunction {
  const run = (call: Call) => {
    const list = unwrap(call.value(0));
    if (list instanceof MarkerList) return listOf(valuesOf(list.markers), name);
    if (list === '' || (list instanceof Collection && !list.items.length)) return listOf([], name);
    throw new ParseError(`${call.name} first argument should be an iterable`);
  };
  return { usage: 'markers', summary, arity: [1, 1], run };
}

function verb(call: Call): Value {
  const successors = unwrap(call.value(0));
  if (typeof successors === 'string') return fateVerb(successors.length);
  if (!(successors instanceof Collection)) throw new ParseError('obsfateverb first argument should be countable');
  return fateVerb(successors.items.length);
}

export const OBSOLESCENCE_FUNCTIONS: Record<string, TemplateFunction> = {
  obsfateoperations: ofMarkers('The commands that made the markers.', 'operation', (markers) =>
    markerValues(markers, 'operation'),
  ),
  obsfateusers: ofMarkers('The users who made the markers.', 'user', (markers) => markerValues(markers, 'user')),
  obsfatedate: ofMarkers('The dates of the markers.', 'date', (markers) =>
    markers.map(({ date }) => new DateValue(date)),
  ),
  obsfateverb: { usage: 'successors, markers', summary: 'pruned, rewritten or split.', arity: [2, 2], run: verb },
};
