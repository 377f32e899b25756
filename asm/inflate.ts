/** zlib streams (RFC 1950 and 1951). */
import { adler32 } from './adler32';
import { bitsOf, buildTable, codesOfLength, decode, symbolOf, TABLE_SIZE } from './huffman';
import { Buffer, MAX_BLOCK, readU16, readU32 } from './memory';
import { Status } from './status';

enum BlockType {
  Stored,
  Fixed,
  Dynamic,
}

// Symbols of the code for literals and match lengths.
const END_OF_BLOCK: u32 = 256;
const FIRST_WITH_EXTRA_BITS: u32 = 265;
const LAST_LENGTH: u32 = 285;

const LAST_DISTANCE: u32 = 29;
const LONGEST_MATCH: usize = 258;

// Symbols of the code in which a dynamic block gives its code lengths. Lower ones are lengths themselves.
const REPEAT_PREVIOUS: u32 = 16;
const FEW_ZEROS: u32 = 17;
const CODE_LENGTH_SYMBOLS: u32 = 19;

const LITERALS = memory.data(TABLE_SIZE, 4);
const DISTANCES = memory.data(TABLE_SIZE, 4);
const FIXED_LITERALS = memory.data(TABLE_SIZE, 4);
const FIXED_DISTANCES = memory.data(TABLE_SIZE, 4);
const LENGTHS = memory.data(320);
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

/** The code lengths are those of RFC 1951, section 3.2.6. */
function buildFixedTables(): void {
  memory.fill(LENGTHS, 8, 288);
  memory.fill(LENGTHS + 144, 9, 112);
  memory.fill(LENGTHS + 256, 7, 24);
  buildTable(FIXED_LITERALS, LENGTHS, 288);
  memory.fill(LENGTHS, 5, 32);
  buildTable(FIXED_DISTANCES, LENGTHS, 32);
}

function takeRepeatCount(symbol: u32): u32 {
  if (symbol == REPEAT_PREVIOUS) return 3 + take(2);
  return symbol == FEW_ZEROS ? 3 + take(3) : 11 + take(7);
}

/** Reads `count` code lengths into `LENGTHS`. */
function readCodeLengths(table: usize, count: u32): Status {
  for (let filled: u32 = 0; filled < count;) {
    const entry = decode(table, peek(position));
    if (!entry) return Status.BadCodeLengths;
    position += bitsOf(entry);
    const symbol = symbolOf(entry);
    if (symbol < REPEAT_PREVIOUS) {
      store<u8>(LENGTHS + filled++, symbol);
    } else {
      if (symbol == REPEAT_PREVIOUS && !filled) return Status.BadRepeat;
      const length = symbol == REPEAT_PREVIOUS ? load<u8>(LENGTHS + filled - 1) : 0;
      const end = filled + takeRepeatCount(symbol);
      if (end > count) return Status.BadRepeat;
      for (; filled < end; filled++) store<u8>(LENGTHS + filled, length);
    }
    if (isPastEnd(position)) return Status.Truncated;
  }
  return Status.Ok;
}

function readDynamicTables(): Status {
  const literals = take(5) + END_OF_BLOCK + 1;
  const distances = take(5) + 1;
  const given = take(4) + 4;
  if (literals > LAST_LENGTH + 1 || distances > LAST_DISTANCE + 1) return Status.TooManySymbols;
  for (let index: u32 = 0; index < CODE_LENGTH_SYMBOLS; index++) {
    store<u8>(LENGTHS + load<u8>(CODE_LENGTH_ORDER + index), index < given ? take(3) : 0);
  }
  if (isPastEnd(position)) return Status.Truncated;
  // The code for code lengths borrows the table for literals.
  if (!buildTable(LITERALS, LENGTHS, CODE_LENGTH_SYMBOLS)) return Status.BadCodeLengths;
  const status = readCodeLengths(LITERALS, literals + distances);
  if (status != Status.Ok) return status;
  if (!load<u8>(LENGTHS + END_OF_BLOCK)) return Status.NoEndOfBlock;
  if (!buildTable(LITERALS, LENGTHS, literals)) return Status.BadLiteralSet;
  return buildTable(DISTANCES, LENGTHS + literals, distances) ? Status.Ok : Status.BadDistanceSet;
}

/** The length of a match whose symbol has no extra bits. */
function plainLength(symbol: u32): u32 {
  return symbol == LAST_LENGTH ? <u32>LONGEST_MATCH : symbol - END_OF_BLOCK + 2;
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
    const symbol = symbolOf(entry);
    let used = bitsOf(entry);
    if (!entry || symbol > LAST_LENGTH) return Status.BadLiteral;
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
    let length = plainLength(symbol);
    if (symbol >= FIRST_WITH_EXTRA_BITS && symbol < LAST_LENGTH) {
      // Each four symbols take one more extra bit, as each two do for distances.
      const extra = 1 + ((symbol - FIRST_WITH_EXTRA_BITS) >>> 2);
      length = 3 + ((4 + ((symbol - FIRST_WITH_EXTRA_BITS) & 3)) << extra) + lowBits(bits >>> used, extra);
      used += extra;
    }
    const distanceEntry = decode(distances, bits >>> used);
    const code = symbolOf(distanceEntry);
    if (!distanceEntry || code > LAST_DISTANCE) return Status.BadDistance;
    used += bitsOf(distanceEntry);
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

/** Appends the content of a zlib stream to `output`. */
export function inflate(data: usize, length: usize, output: Buffer): Status {
  if (length < 2) return Status.Truncated;
  if (readU16(data) % 31) return Status.BadZlibHeader;
  if (!codesOfLength(FIXED_LITERALS, 8)) buildFixedTables();
  input = data;
  inputEnd = data + length;
  position = 16;
  const start = output.length;
  for (let isLast = false; !isLast;) {
    if (isPastEnd(position)) return Status.Truncated;
    isLast = take(1) == 1;
    const type = <BlockType>take(2);
    let status = Status.BadBlockType;
    if (type == BlockType.Stored) status = copyStoredBlock(output);
    if (type == BlockType.Fixed) status = inflateBlock(FIXED_LITERALS, FIXED_DISTANCES, output, start);
    if (type == BlockType.Dynamic) {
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
