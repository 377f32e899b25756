/** The checksum that ends a zlib stream (RFC 1950), 16 bytes a step. */

const MODULUS: u32 = 65521;
/** The most bytes whose sums fit 32 bits. */
const LONGEST_RUN: usize = 5552;

function total(words: v128): u32 {
  return (
    i32x4.extract_lane(words, 0) +
    i32x4.extract_lane(words, 1) +
    i32x4.extract_lane(words, 2) +
    i32x4.extract_lane(words, 3)
  );
}

export function adler32(data: usize, end: usize): u32 {
  let low: u32 = 1;
  let high: u32 = 0;
  while (data < end) {
    const stop = min<usize>(end, data + LONGEST_RUN);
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
    low %= MODULUS;
    high %= MODULUS;
  }
  return (high << 16) | low;
}
