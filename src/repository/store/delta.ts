/**
 * A delta is a run of hunks: `start`, `end` and `length` as big-endian u32, then `length` bytes that replace
 * `base[start, end)`. Hunks are sorted and never overlap.
 */
import { type Bytes, concatBytes } from '../../foundation/base/bytes';
import { HgError } from '../../foundation/base/errors';
import type { ReusedBuffer } from '../../foundation/base/reused-buffer';
import { plainChunk, rebuildBatch } from '../../foundation/kernel/rebuild';

const START = 0;
const END = 4;
const LENGTH = 8;
export const HUNK_HEADER_SIZE = 12;

export interface DeltaHunk {
  start: number;
  end: number;
  data: Bytes;
}

const undecodable = () => new HgError('CORRUPT', 'patch cannot be decoded');

// These run for every revision of a pull, where making a DataView for each delta would cost more than the rest.
function uintAt(bytes: Bytes, at: number): number {
  return bytes[at]! * 2 ** 24 + ((bytes[at + 1]! << 16) | (bytes[at + 2]! << 8) | bytes[at + 3]!);
}

function setUint(bytes: Bytes, at: number, value: number): void {
  for (let byte = 0; byte < 4; byte++) bytes[at + 3 - byte] = value >>> (8 * byte);
}

export function deltaHunks(delta: Bytes): DeltaHunk[] {
  const hunks: DeltaHunk[] = [];
  for (let at = 0; at < delta.length;) {
    const dataStart = at + HUNK_HEADER_SIZE;
    if (dataStart > delta.length) throw undecodable();
    const dataEnd = dataStart + uintAt(delta, at + LENGTH);
    if (dataEnd > delta.length) throw undecodable();
    hunks.push({
      start: uintAt(delta, at + START),
      end: uintAt(delta, at + END),
      data: delta.subarray(dataStart, dataEnd),
    });
    at = dataEnd;
  }
  return hunks;
}

/** The delta that makes a text from nothing, or from all of a text of some length. */
export function wholeDelta(text: Bytes, replacedLength = 0, into?: ReusedBuffer): Bytes {
  const size = HUNK_HEADER_SIZE + text.length;
  const delta = into?.take(size) ?? new Uint8Array(size);
  setUint(delta, START, 0);
  setUint(delta, END, replacedLength);
  setUint(delta, LENGTH, text.length);
  delta.set(text, HUNK_HEADER_SIZE);
  return delta;
}

export function formatDelta(hunks: DeltaHunk[]): Bytes {
  const parts = hunks.flatMap(({ start, end, data }) => {
    const header = new Uint8Array(HUNK_HEADER_SIZE);
    setUint(header, START, start);
    setUint(header, END, end);
    setUint(header, LENGTH, data.length);
    return [header, data];
  });
  return concatBytes(parts);
}

/** The length of the text that a delta makes, without making it. */
export function lengthAfter(delta: Bytes, baseLength: number): number {
  let length = baseLength;
  let at = 0;
  while (at + HUNK_HEADER_SIZE <= delta.length) {
    const added = uintAt(delta, at + LENGTH);
    length += added - (uintAt(delta, at + END) - uintAt(delta, at + START));
    at += HUNK_HEADER_SIZE + added;
  }
  if (at !== delta.length || length < 0) throw undecodable();
  return length;
}

const NO_NODES = new Int32Array();

export function applyDelta(base: Bytes, delta: Bytes): Bytes {
  const isOneHunk = delta.length >= HUNK_HEADER_SIZE && uintAt(delta, LENGTH) === delta.length - HUNK_HEADER_SIZE;
  if (isOneHunk && !base.length) return delta.subarray(HUNK_HEADER_SIZE);
  return applyDeltas(base, [delta]);
}

/** Each delta builds on the result of the one before. */
export function applyDeltas(base: Bytes, deltas: Bytes[]): Bytes {
  const job = { base: -1, chunks: [base, ...deltas].map((chunk) => plainChunk(chunk)), nodes: [] };
  let result: Bytes | undefined;
  rebuildBatch([job], NO_NODES, (_index, _status, text) => {
    result = text?.slice();
  });
  if (!result) throw undecodable();
  return result;
}
