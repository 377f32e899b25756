/** Computes a delta, in the format that `delta.ts` describes. */
import { HUNK_END, HUNK_HEADER, HUNK_LENGTH } from './delta';
import { findMatches } from './line-diff';
import { Block } from './line-runs';
import { Lines } from './lines';
import { Buffer, commonPrefix, NEWLINE, newResult, writeU32 } from './memory';

const VECTOR: usize = 16;

function startsLine(text: usize, offset: usize): bool {
  return !offset || load<u8>(text + offset - 1) == NEWLINE;
}

/** The size of the whole lines that both texts start with. */
function sharedHead(base: usize, text: usize, limit: usize): usize {
  let size = commonPrefix(base, text, limit);
  while (!startsLine(base, size)) size--;
  return size;
}

/** The size of whole lines that both texts end with. It compares whole vectors, so it may miss the first few. */
function sharedTail(base: usize, baseLength: usize, text: usize, textLength: usize): usize {
  let size: usize = 0;
  for (let next = VECTOR; next <= min(baseLength, textLength); next += VECTOR) {
    if (commonPrefix(base + baseLength - next, text + textLength - next, VECTOR) < VECTOR) break;
    size = next;
  }
  while (size && !(startsLine(base, baseLength - size) && startsLine(text, textLength - size))) size--;
  return size;
}

function addHunk(delta: Buffer, start: usize, end: usize, inserted: usize, insertedEnd: usize): void {
  if (start == end && inserted == insertedEnd) return;
  const header = delta.extend(HUNK_HEADER);
  writeU32(header, <u32>start);
  writeU32(header + HUNK_END, <u32>end);
  writeU32(header + HUNK_LENGTH, <u32>(insertedEnd - inserted));
  delta.append(inserted, insertedEnd - inserted);
}

/** The result is a delta from one text to the other that replaces whole lines, as readers of manifests require. */
export function makeDelta(base: usize, baseLength: usize, text: usize, textLength: usize): void {
  const head = sharedHead(base, text, min(baseLength, textLength));
  const tail = sharedTail(base + head, baseLength - head, text + head, textLength - head);
  const left = Lines.split(base + head, baseLength - head - tail);
  const right = Lines.split(text + head, textLength - head - tail);
  const matches = Buffer.create(256);
  findMatches(left, right, matches);
  const delta = newResult(256);
  let leftDone = 0;
  let rightDone = 0;
  for (let offset: usize = 0; offset < matches.length; offset += offsetof<Block>()) {
    const match = changetype<Block>(matches.start + offset);
    const start = left.start(leftDone) - base;
    const end = left.start(match.leftStart) - base;
    addHunk(delta, start, end, right.start(rightDone), right.start(match.rightStart));
    leftDone = match.leftEnd;
    rightDone = match.rightEnd;
  }
  matches.free();
  left.free();
  right.free();
}
