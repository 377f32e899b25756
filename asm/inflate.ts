/**
 * zlib streams (RFC 1950 and 1951). Most revlog chunks are a few hundred bytes, so building the code tables is the
 * main cost: they are only as wide as the longest code, up to `FAST_BITS`, and longer codes are decoded bit by bit.
 */
import { Buffer, MAX_BLOCK, readU32 } from './memory';
import { Status } from './status';

const FAST_BITS: u32 = 10;
const END_OF_BLOCK: u32 = 256;
const LONGEST_MATCH: usize = 258;

// A code table: u16 counts by length, u16 symbols in code order, then u16 `symbol << 4 | length` by bit pattern.
const SYMBOLS: usize = 32;
const FAST_MASK: usize = SYMBOLS + 288 * 2;
const FAST: usize = FAST_MASK + 4;
const TABLE_SIZE = 32 + 288 * 2 + 4 + 1024 * 2;

const LITERALS = memory.data(TABLE_SIZE, 4);
const DISTANCES = memory.data(TABLE_SIZE, 4);
const FIXED_LITERALS = memory.data(TABLE_SIZE, 4);
const FIXED_DISTANCES = memory.data(TABLE_SIZE, 4);
const LENGTHS = memory.data(320);
const NEXT_SLOT = memory.data(32, 2);
const CODE_LENGTH_ORDER = memory.data<u8>([16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15]);

let input: usize = 0;
let inputEnd: usize = 0;
/** The reading position, in bits from `input`. */
let position: u64 = 0;

/** At least 56 bits from a position. */
function peek(at: u64): u64 {
  return load<u64>(input + <usize>(at >>> 3)) >>> (at & 7);
}

function lowBits(bits: u64, count: u32): u32 {
  return (<u32>bits) & ((1 << count) - 1);
}

function take(count: u32): u32 {
  const value = lowBits(peek(position), count);
  position += count;
  return value;
}

function isPastEnd(at: u64): bool {
  return at > (<u64>(inputEnd - input)) << 3;
}

function reverse16(value: u32): u32 {
  value = ((value & 0x5555) << 1) | ((value >>> 1) & 0x5555);
  value = ((value & 0x3333) << 2) | ((value >>> 2) & 0x3333);
  value = ((value & 0x0f0f) << 4) | ((value >>> 4) & 0x0f0f);
  return ((value & 0xff) << 8) | (value >>> 8);
}

function codesOfLength(table: usize, length: u32): u32 {
  return load<u16>(table + length * 2);
}

/** False if the lengths are not a complete code. A code of at most one one-bit symbol passes. */
function buildTable(table: usize, lengths: usize, count: u32): bool {
  memory.fill(table, 0, SYMBOLS);
  for (let symbol: u32 = 0; symbol < count; symbol++) {
    const length = <u32>load<u8>(lengths + symbol);
    if (length) store<u16>(table + length * 2, codesOfLength(table, length) + 1);
  }
  let unused = 1;
  let longest: u32 = 0;
  for (let length: u32 = 1, slot: u32 = 0; length < 16; length++) {
    const codes = codesOfLength(table, length);
    unused = unused * 2 - codes;
    if (unused < 0) return false;
    if (codes) longest = length;
    store<u16>(NEXT_SLOT + length * 2, slot);
    slot += codes;
  }
  if (unused && longest > 1) return false;
  for (let symbol: u32 = 0; symbol < count; symbol++) {
    const length = <u32>load<u8>(lengths + symbol);
    if (!length) continue;
    const slot = <u32>load<u16>(NEXT_SLOT + length * 2);
    store<u16>(NEXT_SLOT + length * 2, slot + 1);
    store<u16>(table + SYMBOLS + slot * 2, symbol);
  }
  fillFastTable(table, min(longest, FAST_BITS));
  return true;
}

function fillFastTable(table: usize, width: u32): void {
  const size: u32 = 1 << width;
  store<u32>(table + FAST_MASK, size - 1);
  memory.fill(table + FAST, 0, size * 2);
  for (let length: u32 = 1, code: u32 = 0, slot: u32 = 0; length <= width; length++, code <<= 1) {
    for (let left = codesOfLength(table, length); left; left--, code++, slot++) {
      const entry = ((<u32>load<u16>(table + SYMBOLS + slot * 2)) << 4) | length;
      for (let pattern = reverse16(code) >>> (16 - length); pattern < size; pattern += 1 << length) {
        store<u16>(table + FAST + pattern * 2, entry);
      }
    }
  }
}

function decodeLongCode(table: usize, bits: u64): u32 {
  for (let length: u32 = 1, rank: u32 = 0, slot: u32 = 0; length < 16; length++, bits >>>= 1) {
    rank = (rank << 1) | ((<u32>bits) & 1);
    const codes = codesOfLength(table, length);
    if (rank < codes) return ((<u32>load<u16>(table + SYMBOLS + (slot + rank) * 2)) << 4) | length;
    rank -= codes;
    slot += codes;
  }
  return 0;
}

/** `symbol << 4 | length` of the code that `bits` start with, or 0. */
function decode(table: usize, bits: u64): u32 {
  const entry = <u32>load<u16>(table + FAST + ((<u32>bits) & load<u32>(table + FAST_MASK)) * 2);
  return entry ? entry : decodeLongCode(table, bits);
}

function buildFixedTables(): void {
  memory.fill(LENGTHS, 8, 288);
  memory.fill(LENGTHS + 144, 9, 112);
  memory.fill(LENGTHS + 256, 7, 24);
  buildTable(FIXED_LITERALS, LENGTHS, 288);
  memory.fill(LENGTHS, 5, 32);
  buildTable(FIXED_DISTANCES, LENGTHS, 32);
}

function readDynamicTables(): Status {
  const literals = take(5) + 257;
  const distances = take(5) + 1;
  const given = take(4) + 4;
  if (literals > 286 || distances > 30) return Status.TooManySymbols;
  for (let index: u32 = 0; index < 19; index++) {
    store<u8>(LENGTHS + load<u8>(CODE_LENGTH_ORDER + index), index < given ? take(3) : 0);
  }
  if (isPastEnd(position)) return Status.Truncated;
  if (!buildTable(LITERALS, LENGTHS, 19)) return Status.BadCodeLengths;
  for (let filled: u32 = 0; filled < literals + distances;) {
    const entry = decode(LITERALS, peek(position));
    if (!entry) return Status.BadCodeLengths;
    position += entry & 15;
    const symbol = entry >>> 4;
    if (symbol < 16) {
      store<u8>(LENGTHS + filled++, symbol);
    } else {
      if (symbol == 16 && !filled) return Status.BadRepeat;
      const length = symbol == 16 ? load<u8>(LENGTHS + filled - 1) : 0;
      let repeats = symbol == 16 ? 3 + take(2) : symbol == 17 ? 3 + take(3) : 11 + take(7);
      if (filled + repeats > literals + distances) return Status.BadRepeat;
      while (repeats--) store<u8>(LENGTHS + filled++, length);
    }
    if (isPastEnd(position)) return Status.Truncated;
  }
  if (!load<u8>(LENGTHS + END_OF_BLOCK)) return Status.NoEndOfBlock;
  if (!buildTable(LITERALS, LENGTHS, literals)) return Status.BadLiteralSet;
  return buildTable(DISTANCES, LENGTHS + literals, distances) ? Status.Ok : Status.BadDistanceSet;
}

function copyMatch(target: usize, distance: usize, length: usize): void {
  if (distance >= 8) {
    for (let at: usize = 0; at < length; at += 8) store<u64>(target + at, load<u64>(target + at - distance));
  } else {
    for (let at: usize = 0; at < length; at++) store<u8>(target + at, load<u8>(target + at - distance));
  }
}

function inflateBlock(literals: usize, distances: usize, output: Buffer, streamStart: usize): Status {
  let at = position;
  let written = output.length;
  while (true) {
    if (isPastEnd(at)) return Status.Truncated;
    if (written + LONGEST_MATCH > output.capacity) {
      if (written + LONGEST_MATCH > MAX_BLOCK) return Status.TooLarge;
      output.length = written;
      output.reserve(LONGEST_MATCH);
    }
    // A length, a distance and their extra bits take at most 48 bits, so one load serves them all.
    const bits = peek(at);
    const entry = decode(literals, bits);
    const symbol = entry >>> 4;
    let used = entry & 15;
    if (!entry || symbol > 285) return Status.BadLiteral;
    if (symbol < END_OF_BLOCK) {
      store<u8>(output.start + written++, symbol);
      at += used;
      continue;
    }
    if (symbol == END_OF_BLOCK) {
      position = at + used;
      output.length = written;
      return Status.Ok;
    }
    let length = symbol == 285 ? <u32>LONGEST_MATCH : symbol - 254;
    if (symbol >= 265 && symbol < 285) {
      const extra = (symbol - 261) >>> 2;
      length = 3 + ((4 + ((symbol - 265) & 3)) << extra) + lowBits(bits >>> used, extra);
      used += extra;
    }
    const distanceEntry = decode(distances, bits >>> used);
    const code = distanceEntry >>> 4;
    if (!distanceEntry || code > 29) return Status.BadDistance;
    used += distanceEntry & 15;
    let distance = code + 1;
    if (code >= 4) {
      const extra = (code >>> 1) - 1;
      distance = 1 + ((2 + (code & 1)) << extra) + lowBits(bits >>> used, extra);
      used += extra;
    }
    if (<usize>distance > written - streamStart) return Status.DistanceTooFar;
    copyMatch(output.start + written, distance, length);
    written += length;
    at += used;
  }
}

function copyStoredBlock(output: Buffer): Status {
  position = (position + 7) & ~7;
  const length = take(16);
  const complement = take(16);
  if (isPastEnd(position)) return Status.Truncated;
  if ((length ^ 0xffff) != complement) return Status.BadStoredLength;
  const source = input + <usize>(position >>> 3);
  position += length * 8;
  if (isPastEnd(position)) return Status.Truncated;
  output.append(source, length);
  return Status.Ok;
}

function total(words: v128): u32 {
  return (
    i32x4.extract_lane(words, 0) +
    i32x4.extract_lane(words, 1) +
    i32x4.extract_lane(words, 2) +
    i32x4.extract_lane(words, 3)
  );
}

function adler32(data: usize, end: usize): u32 {
  let low: u32 = 1;
  let high: u32 = 0;
  while (data < end) {
    // The longest run whose sums fit 32 bits.
    const stop = min<usize>(end, data + 5552);
    let sums = i32x4.splat(0);
    let earlierSums = sums;
    let weighted = sums;
    high += low * ((<u32>(stop - data)) & ~15);
    for (; data + 16 <= stop; data += 16) {
      const bytes = v128.load(data);
      earlierSums = i32x4.add(earlierSums, sums);
      sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(bytes)));
      const front = i32x4.dot_i16x8_s(i16x8.extend_low_i8x16_u(bytes), i16x8(16, 15, 14, 13, 12, 11, 10, 9));
      const back = i32x4.dot_i16x8_s(i16x8.extend_high_i8x16_u(bytes), i16x8(8, 7, 6, 5, 4, 3, 2, 1));
      weighted = i32x4.add(weighted, i32x4.add(front, back));
    }
    low += total(sums);
    high += 16 * total(earlierSums) + total(weighted);
    for (; data < stop; data++) {
      low += load<u8>(data);
      high += low;
    }
    low %= 65521;
    high %= 65521;
  }
  return (high << 16) | low;
}

/** Appends the content of a zlib stream to `output`. */
export function inflate(data: usize, length: usize, output: Buffer): Status {
  if (length < 2) return Status.Truncated;
  if ((((<u32>load<u8>(data)) << 8) | load<u8>(data, 1)) % 31) return Status.BadZlibHeader;
  if (!codesOfLength(FIXED_LITERALS, 8)) buildFixedTables();
  input = data;
  inputEnd = data + length;
  position = 16;
  const start = output.length;
  for (let isLast = false; !isLast;) {
    if (isPastEnd(position)) return Status.Truncated;
    isLast = take(1) == 1;
    const type = take(2);
    let status = Status.BadBlockType;
    if (type == 0) status = copyStoredBlock(output);
    if (type == 1) status = inflateBlock(FIXED_LITERALS, FIXED_DISTANCES, output, start);
    if (type == 2) {
      status = readDynamicTables();
      if (status == Status.Ok) status = inflateBlock(LITERALS, DISTANCES, output, start);
    }
    if (status != Status.Ok) return status;
  }
  const checksum = input + <usize>((position + 7) >>> 3);
  if (checksum + 4 > inputEnd) return Status.Truncated;
  const sum = adler32(output.start + start, output.start + output.length);
  return readU32(checksum) == sum ? Status.Ok : Status.BadChecksum;
}
