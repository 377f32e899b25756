/** Splits two texts into lines and gives equal lines the same class number. */
import { allocate, allocateZeroed, Buffer, commonPrefix, NEWLINE, newResult, release, setWord, wordAt } from './memory';

/** The class of a left line that the right text lacks. */
export const NO_CLASS = -1;
/** The multiplier of Fibonacci hashing. */
const GOLDEN_RATIO: u64 = 0x9e3779b97f4a7c15;
/** A line longer than this is probably the only one of its class. */
const DISTINCTIVE_SIZE: usize = 16;

/** Appends where each line starts, and where the text ends, counting from `origin`. */
function findLines(text: usize, length: usize, origin: usize, starts: Buffer): void {
  const STEP: usize = 1 << 12;
  const newline = i8x16.splat(NEWLINE);
  starts.push(<i32>origin);
  for (let from: usize = 0; from < length; from += STEP) {
    starts.reserve(STEP * 4);
    let next = starts.start + starts.length;
    for (let offset = from; offset < min(from + STEP, length); offset += 32) {
      const low = i8x16.bitmask(i8x16.eq(v128.load(text + offset), newline));
      let hits = low | (i8x16.bitmask(i8x16.eq(v128.load(text + offset, 16), newline)) << 16);
      if (length - offset < 32) hits &= (1 << i32(length - offset)) - 1;
      for (; hits; hits &= hits - 1) {
        store<u32>(next, origin + offset + ctz(hits) + 1);
        next += 4;
      }
    }
    starts.length = next - starts.start;
  }
  if (length && load<u8>(text + length - 1) != NEWLINE) starts.push(<i32>(origin + length));
}

@unmanaged
export class Lines {
  /** The address of each line, and of the text's end. */
  starts: Buffer;
  count: i32;
  /** A line's class is the number of the first equal line on the right side, or `NO_CLASS`. */
  classes: usize;

  static split(text: usize, length: usize): Lines {
    const lines = changetype<Lines>(allocate(offsetof<Lines>()));
    lines.starts = Buffer.create(length / 6 + (1 << 14));
    findLines(text, length, text, lines.starts);
    lines.count = <i32>(lines.starts.length >>> 2) - 1;
    lines.classes = allocate(lines.starts.length);
    return lines;
  }

  start(line: i32): usize {
    return <u32>wordAt(this.starts.start, line);
  }

  size(line: i32): usize {
    return this.start(line + 1) - this.start(line);
  }

  hash(line: i32): u32 {
    let cursor = this.start(line);
    let remaining = this.size(line);
    let hash: u64 = remaining;
    for (; remaining >= 8; remaining -= 8) {
      hash = rotl((hash ^ load<u64>(cursor)) * GOLDEN_RATIO, 29);
      cursor += 8;
    }
    const tail = load<u64>(cursor) & (((<u64>1) << (<u64>remaining * 8)) - 1);
    return <u32>(((hash ^ tail) * GOLDEN_RATIO) >>> 32);
  }

  free(): void {
    this.starts.free();
    release(this.classes);
    release(changetype<usize>(this));
  }
}

/** The table's slot for a line. A slot holds a hash, and a line of the right side plus one; 0 marks it empty. */
function probe(table: usize, bits: u32, right: Lines, lines: Lines, line: i32): usize {
  const hash = inline.always(lines.hash(line));
  const size = lines.size(line);
  let index = hash >>> (32 - bits);
  while (true) {
    const slot = table + ((<usize>index) << 3);
    index = (index + 1) & ((1 << bits) - 1);
    const known = load<i32>(slot, 4) - 1;
    if (known < 0) {
      store<u32>(slot, hash);
      return slot;
    }
    if (load<u32>(slot) != hash || right.size(known) != size) continue;
    if (commonPrefix(right.start(known), lines.start(line), size) == size) return slot;
  }
}

/** Guesses which right line comes next, after a line of this class turned up in the place of `expected`. */
function guessNext(right: Lines, expected: i32, lineClass: i32): i32 {
  if (lineClass >= expected) return lineClass + 1;
  if (expected < right.count && wordAt(right.classes, expected) == lineClass) return expected + 1;
  return right.size(lineClass) > DISTINCTIVE_SIZE ? lineClass + 1 : expected;
}

/** Fills `classes` of both texts. */
export function classify(left: Lines, right: Lines): void {
  const bits = <u32>(33 - clz(right.count + 1));
  const table = allocateZeroed((<usize>8) << bits);
  for (let line = 0; line < right.count; line++) {
    const slot = inline.always(probe(table, bits, right, right, line));
    if (!load<i32>(slot, 4)) store<i32>(slot, line + 1, 4);
    setWord(right.classes, line, load<i32>(slot, 4) - 1);
  }
  // Left lines mostly come in the right text's order. Those that equal the text from `expected` on need no hashing.
  let expected = 0;
  for (let line = 0; line < left.count;) {
    const from = left.start(line);
    const room = min(left.start(left.count) - from, right.start(right.count) - right.start(expected));
    const sharedEnd = from + commonPrefix(from, right.start(expected), room);
    while (line < left.count && left.start(line + 1) < sharedEnd)
      setWord(left.classes, line++, wordAt(right.classes, expected++));
    const lineClass = load<i32>(probe(table, bits, right, left, line), 4) - 1;
    if (lineClass != NO_CLASS) expected = guessNext(right, expected, lineClass);
    setWord(left.classes, line++, lineClass);
  }
  release(table);
}

/** The result is the offset of each line, and of the text's end. */
export function lineStarts(text: usize, length: usize): void {
  findLines(text, length, 0, newResult(length / 6 + 16));
}

/** The result is the lines that hold some bytes, then the number of each from 1. Returns their count. */
export function linesContaining(text: usize, length: usize, wanted: usize, wantedLength: usize): i32 {
  const result = newResult(1 << 12);
  const numbers = Buffer.create(1 << 10);
  const lines = Lines.split(text, length);
  const first = v128.load8_splat(wanted);
  const last = v128.load8_splat(wanted + wantedLength - 1);
  const end = text + length;
  let line = 0;
  for (let from = text; from + wantedLength <= end; from += 16) {
    const hasEnds = v128.and(i8x16.eq(v128.load(from), first), i8x16.eq(v128.load(from + wantedLength - 1), last));
    for (let hits = i8x16.bitmask(hasEnds); hits; hits &= hits - 1) {
      const found = from + ctz(hits);
      if (found < lines.start(line) || found + wantedLength > end) continue;
      if (commonPrefix(found, wanted, wantedLength) < wantedLength) continue;
      while (lines.start(line + 1) <= found) line++;
      result.append(lines.start(line), lines.size(line));
      numbers.push(++line);
    }
  }
  const count = <i32>(numbers.length >>> 2);
  result.append(numbers.start, numbers.length);
  numbers.free();
  lines.free();
  return count;
}
