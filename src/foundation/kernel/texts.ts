/** Kernels that split and compare texts. */
import { type Bytes, toByteString } from '../base/bytes';
import { range } from '../base/collections';
import { ReusedBuffer } from '../base/reused-buffer';
import type { ByteString } from '../base/types';
import { heapWords, kernels, resultBytes, resultWords, Scratch } from './instance';

const shortLived = new ReusedBuffer();

function compareWith(
  kernel: 'matchLines' | 'makeDelta' | 'compareManifests',
  left: Uint8Array,
  right: Uint8Array,
): void {
  Scratch.use((scratch) => kernels()[kernel](scratch.copy(left), left.length, scratch.copy(right), right.length));
}

/** A half-open range of lines on each side. */
export interface LineBlock {
  leftStart: number;
  leftEnd: number;
  rightStart: number;
  rightEnd: number;
}

/** The runs of equal lines in order, closed by an empty one at the end of both texts. */
export function matchLines(left: Uint8Array, right: Uint8Array): LineBlock[] {
  compareWith('matchLines', left, right);
  const words = resultWords(shortLived);
  const runs: LineBlock[] = [];
  for (let at = 0; at < words.length; at += 4) {
    runs.push({ leftStart: words[at]!, leftEnd: words[at + 1]!, rightStart: words[at + 2]!, rightEnd: words[at + 3]! });
  }
  return runs;
}

/** The offset of each line, and of the text's end. */
export function lineStarts(text: Uint8Array, into?: ReusedBuffer): Int32Array {
  Scratch.use((scratch) => kernels().lineStarts(scratch.copy(text), text.length));
  return resultWords(into);
}

export function makeDelta(base: Uint8Array, text: Uint8Array): Bytes {
  compareWith('makeDelta', base, text);
  return resultBytes();
}

/** Two numbers for each path that differs: the offset of its line on each side, or -1. */
export function compareManifests(left: Uint8Array, right: Uint8Array): Int32Array {
  compareWith('compareManifests', left, right);
  return resultWords();
}

/** The lines that hold some bytes, joined, and the number of each from 1. */
export function linesContaining(text: Uint8Array, wanted: Uint8Array): { lines: ByteString; numbers: Int32Array } {
  const count = Scratch.use((scratch) =>
    kernels().linesContaining(scratch.copy(text), text.length, scratch.copy(wanted), wanted.length),
  );
  const result = resultBytes(shortLived);
  const end = result.length - 4 * count;
  return { lines: toByteString(result.subarray(0, end)), numbers: new Int32Array(result.slice(end).buffer) };
}

const SEARCH_STEP = 1 << 18;
/** Copying a shorter text for the kernel takes longer than searching it here. */
const SHORTEST_KERNEL_SEARCH = 1 << 12;

export function isBinary(text: Uint8Array): boolean {
  if (text.length < SHORTEST_KERNEL_SEARCH) return text.includes(0);
  for (let at = 0; at < text.length; at += SEARCH_STEP) {
    const part = text.subarray(at, at + SEARCH_STEP);
    const hasNul = Scratch.use((scratch) => {
      const start = scratch.copy(part);
      return kernels().findByte(start, start + part.length, 0) >>> 0 < start + part.length;
    });
    if (hasNul) return true;
  }
  return false;
}

/** A run of lines in `asm/hunks.ts`: its sign, its start and its end. */
const RUN_WORDS = 3;
const RUN_END = 2;

/** Writes runs of lines for a patch, each line after its sign. Returns that text, and where each run ends in it. */
export function writeRuns(
  left: Uint8Array,
  right: Uint8Array,
  runs: number[],
  marker: Uint8Array,
): [Bytes, ends: number[]] {
  return Scratch.use((scratch) => {
    const table = scratch.allocate(runs.length * 4);
    heapWords(table, runs.length).set(runs);
    kernels().writeRuns(
      scratch.copy(left),
      scratch.copy(right),
      table,
      runs.length / RUN_WORDS,
      scratch.copy(marker),
      marker.length,
    );
    const written = heapWords(table, runs.length);
    return [resultBytes(), range(0, runs.length / RUN_WORDS).map((run) => written[run * RUN_WORDS + RUN_END]!)];
  });
}
