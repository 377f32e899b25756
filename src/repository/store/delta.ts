/** The hunks of a delta, whose format `asm/delta.ts` describes. */
import { type Bytes, viewOf } from '../../foundation/base/bytes';
import { HgError } from '../../foundation/base/errors';
import type { ReusedBuffer } from '../../foundation/base/reused-buffer';
import { rebuildBatch } from '../../foundation/kernel/rebuild';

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
export function wholeDelta(text: Bytes, replacedLength = 0, into?: ReusedBuffer): Bytes {
  const delta = into?.take(12 + text.length) ?? new Uint8Array(12 + text.length);
  for (let byte = 0; byte < 4; byte++) {
    delta[byte] = 0;
    delta[7 - byte] = replacedLength >>> (8 * byte);
    delta[11 - byte] = text.length >>> (8 * byte);
  }
  delta.set(text, 12);
  return delta;
}

const NO_NODES = new Int32Array();
const uintAt = (bytes: Bytes, at: number) =>
  bytes[at]! * 2 ** 24 + ((bytes[at + 1]! << 16) | (bytes[at + 2]! << 8) | bytes[at + 3]!);

/** The length of the text that a delta makes, without making it. */
export function lengthAfter(delta: Bytes, baseLength: number): number {
  let [length, at] = [baseLength, 0];
  for (; at + 12 <= delta.length; at += 12 + uintAt(delta, at + 8))
    length += uintAt(delta, at + 8) - uintAt(delta, at + 4) + uintAt(delta, at);
  if (at !== delta.length || length < 0) throw new HgError('CORRUPT', 'patch cannot be decoded');
  return length;
}

export function applyDelta(base: Bytes, delta: Bytes): Bytes {
  // A whole text needs no kernel.
  if (!base.length && delta.length >= 12 && uintAt(delta, 8) === delta.length - 12) return delta.subarray(12);
  const chunks = [base, delta].map((source) => ({ source, start: 0, length: source.length, isPlain: true }));
  let result: Bytes | undefined;
  rebuildBatch([{ base: -1, chunks, nodes: [] }], NO_NODES, (_, __, text) => (result = text?.slice()));
  if (!result) throw new HgError('CORRUPT', 'patch cannot be decoded');
  return result;
}
