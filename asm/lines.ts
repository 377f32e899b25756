/** Splits two texts into lines and gives equal lines the same class number. */
import { allocate, allocateZeroed, Buffer, commonPrefix, findByte, newResult, release } from './memory';

export function at(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2));
}

export function put(array: usize, index: i32, value: i32): void {
  store<i32>(array + ((<usize>index) << 2), value);
}

@unmanaged
export class Lines {
  /** The address of each line, and of the text's end. */
  starts: Buffer;
  count: i32;
  /** A line's class is the number of the first equal line on the right side, or -1. */
  classes: usize;

  static split(text: usize, length: usize): Lines {
    const lines = changetype<Lines>(allocate(offsetof<Lines>()));
    const end = text + length;
    lines.starts = Buffer.create(length / 6 + 16);
    for (let start = text; start < end; start = findByte(start, end, 10) + 1) lines.starts.push(<i32>start);
    lines.count = <i32>(lines.starts.length >>> 2);
    lines.starts.push(<i32>end);
    lines.classes = allocate(lines.starts.length);
    return lines;
  }

  start(line: i32): usize {
    return <u32>at(this.starts.start, line);
  }

  size(line: i32): usize {
    return this.start(line + 1) - this.start(line);
  }

  hash(line: i32): u32 {
    let cursor = this.start(line);
    let left = this.size(line);
    let hash: u64 = left;
    for (; left >= 8; left -= 8, cursor += 8) hash = rotl((hash ^ load<u64>(cursor)) * 0x9e3779b97f4a7c15, 29);
    const tail = load<u64>(cursor) & (((<u64>1) << (<u64>left * 8)) - 1);
    return <u32>(((hash ^ tail) * 0x9e3779b97f4a7c15) >>> 32);
  }

  free(): void {
    this.starts.free();
    release(this.classes);
    release(changetype<usize>(this));
  }
}

/** The table's slot for a line. A slot holds a hash, and a line of the right side plus one; 0 marks it empty. */
function probe(table: usize, bits: u32, right: Lines, lines: Lines, line: i32): usize {
  const hash = lines.hash(line);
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

export function classify(left: Lines, right: Lines): void {
  const bits = <u32>(33 - clz(right.count + 1));
  const table = allocateZeroed((<usize>8) << bits);
  for (let line = 0; line < right.count; line++) {
    const slot = probe(table, bits, right, right, line);
    if (!load<i32>(slot, 4)) store<i32>(slot, line + 1, 4);
    put(right.classes, line, load<i32>(slot, 4) - 1);
  }
  for (let line = 0; line < left.count; line++) {
    put(left.classes, line, load<i32>(probe(table, bits, right, left, line), 4) - 1);
  }
  release(table);
}

/** The result is the offset of each line, and of the text's end. */
export function lineStarts(text: usize, length: usize): void {
  const starts = newResult(length / 6 + 16);
  const end = text + length;
  for (let start = text; start < end; start = findByte(start, end, 10) + 1) starts.push(<i32>(start - text));
  starts.push(<i32>length);
}
