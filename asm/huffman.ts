/**
 * The Huffman codes of deflate (RFC 1951). Most revlog chunks are a few hundred bytes, so building the tables is the
 * main cost: they are only as wide as the longest code, up to `FAST_BITS`, and longer codes are decoded bit by bit.
 *
 * A table holds u16 counts by code length, u16 symbols in code order, a u32 mask of its width, and then a u16 entry
 * for each bit pattern. An entry is `symbol << 4 | length`, or 0 for no code.
 */

const FAST_BITS: u32 = 10;
const LONGEST_CODE: u32 = 15;

const SYMBOLS: usize = 32;
const FAST_MASK: usize = SYMBOLS + 288 * 2;
const FAST: usize = FAST_MASK + 4;
export const TABLE_SIZE = 32 + 288 * 2 + 4 + 1024 * 2;

/** While a table is built: for each code length, where its next symbol goes. */
const NEXT_SLOT = memory.data(32, 2);

function entryAt(table: usize, slot: u32, length: u32): u32 {
  return ((<u32>load<u16>(table + SYMBOLS + slot * 2)) << 4) | length;
}

export function symbolOf(entry: u32): u32 {
  return entry >>> 4;
}

export function bitsOf(entry: u32): u32 {
  return entry & 15;
}

function reverse16(value: u32): u32 {
  value = ((value & 0x5555) << 1) | ((value >>> 1) & 0x5555);
  value = ((value & 0x3333) << 2) | ((value >>> 2) & 0x3333);
  value = ((value & 0x0f0f) << 4) | ((value >>> 4) & 0x0f0f);
  return ((value & 0xff) << 8) | (value >>> 8);
}

export function codesOfLength(table: usize, length: u32): u32 {
  return load<u16>(table + length * 2);
}

/** False if the lengths are not a complete code. A code of at most one one-bit symbol passes. */
export function buildTable(table: usize, lengths: usize, count: u32): bool {
  memory.fill(table, 0, SYMBOLS);
  for (let symbol: u32 = 0; symbol < count; symbol++) {
    const length = <u32>load<u8>(lengths + symbol);
    if (length) store<u16>(table + length * 2, codesOfLength(table, length) + 1);
  }
  let unused = 1;
  let longest: u32 = 0;
  let firstSlot: u32 = 0;
  for (let length: u32 = 1; length <= LONGEST_CODE; length++) {
    const codes = codesOfLength(table, length);
    unused = unused * 2 - codes;
    if (unused < 0) return false;
    if (codes) longest = length;
    store<u16>(NEXT_SLOT + length * 2, firstSlot);
    firstSlot += codes;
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
  let code: u32 = 0;
  let slot: u32 = 0;
  for (let length: u32 = 1; length <= width; length++) {
    for (const endSlot = slot + codesOfLength(table, length); slot < endSlot; slot++) {
      const entry = entryAt(table, slot, length);
      for (let pattern = reverse16(code) >>> (16 - length); pattern < size; pattern += 1 << length) {
        store<u16>(table + FAST + pattern * 2, entry);
      }
      code++;
    }
    code <<= 1;
  }
}

function decodeLongCode(table: usize, bits: u64): u32 {
  let rank: u32 = 0;
  let slot: u32 = 0;
  for (let length: u32 = 1; length <= LONGEST_CODE; length++) {
    rank = (rank << 1) | ((<u32>bits) & 1);
    bits >>>= 1;
    const codes = codesOfLength(table, length);
    if (rank < codes) return entryAt(table, slot + rank, length);
    rank -= codes;
    slot += codes;
  }
  return 0;
}

/** The entry of the code that `bits` start with. */
export function decode(table: usize, bits: u64): u32 {
  const entry = <u32>load<u16>(table + FAST + ((<u32>bits) & load<u32>(table + FAST_MASK)) * 2);
  return entry ? entry : decodeLongCode(table, bits);
}
