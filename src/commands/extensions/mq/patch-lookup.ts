/** The short ways in which a user may name a patch. */
import type { ByteString } from '../../../foundation/base/types';

export interface Lookup {
  series: ByteString[];
  /** The top patch, if any is applied. */
  top: ByteString | undefined;
  onAmbiguous: (part: ByteString, candidates: ByteString[]) => void;
}

/** A place in the series, counted from 0. A negative one counts from the end. */
export function patchAtIndex(series: ByteString[], given: ByteString): ByteString | undefined {
  return /^-?\d+$/.test(given) ? series.at(Number(given)) : undefined;
}

function patchCalled({ series, top, onAmbiguous }: Lookup, part: ByteString): ByteString | undefined {
  if (series.includes(part)) return part;
  const candidates = series.filter((name) => name.includes(part));
  if (candidates.length === 1) return candidates[0];
  if (candidates.length) onAmbiguous(part, candidates);
  else if (top && part === 'qtip') return top;
  else if (top && part === 'qbase') return series[0];
  return undefined;
}

/** A unique part of a name, `qtip` or `qbase`, perhaps followed by `+N` or `-N`. N is 1 if it is left out. */
export function patchNear(lookup: Lookup, given: ByteString): ByteString | undefined {
  const whole = patchCalled(lookup, given);
  const relative = /^(?<anchor>.*)(?<sign>[-+])(?<count>\d*)$/s.exec(given)?.groups;
  if (whole || !relative) return whole;
  const anchor = patchCalled(lookup, relative.anchor!);
  const distance = Number(relative.sign! + (relative.count || '1'));
  return anchor && lookup.series[lookup.series.indexOf(anchor) + distance];
}
