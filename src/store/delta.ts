/** The hunks of a delta, whose format `asm/delta.ts` describes. */
import { type Bytes, viewOf } from '../base/bytes';
import { HgError } from '../base/errors';

export interface DeltaHunk {
  start: number;
  end: number;
  data: Bytes;
}

export function deltaHunks(delta: Bytes): DeltaHunk[] {
  const view = viewOf(delta);
  const hunks: DeltaHunk[] = [];
  for (let at = 0; at < delta.length;) {
    const end = at + 12 + (at + 12 <= delta.length ? view.getUint32(at + 8) : 0);
    if (end > delta.length) throw new HgError('CORRUPT', 'patch cannot be decoded');
    hunks.push({ start: view.getUint32(at), end: view.getUint32(at + 4), data: delta.subarray(at + 12, end) });
    at = end;
  }
  return hunks;
}

/** The delta that makes a text from nothing, or from all of a text of some length. */
export function wholeDelta(text: Bytes, replacedLength = 0): Bytes {
  const delta = new Uint8Array(12 + text.length);
  viewOf(delta).setUint32(4, replacedLength);
  viewOf(delta).setUint32(8, text.length);
  delta.set(text, 12);
  return delta;
}
