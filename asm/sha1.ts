/** SHA-1 of one message (FIPS 180-4, whose names for constants and variables are used). */
import { writeU32 } from './memory';

export const K1: u32 = 0x5a827999;
export const K2: u32 = 0x6ed9eba1;
export const K3: u32 = 0x8f1bbcdc;
export const K4: u32 = 0xca62c1d6;
export const INITIAL_STATE = memory.data<u32>([0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476, 0xc3d2e1f0]);

/** Room that `pad` needs after a message. */
export const PADDING: usize = 72;

export const BLOCK: usize = 64;
const WORD: usize = 4;
const SCHEDULE = memory.data(80 * 4, 16);
const STATE = memory.data(20, 4);

function choose(b: u32, c: u32, d: u32): u32 {
  return d ^ (b & (c ^ d));
}

function parity(b: u32, c: u32, d: u32): u32 {
  return b ^ c ^ d;
}

function majority(b: u32, c: u32, d: u32): u32 {
  return (b & c) | (d & (b | c));
}

function word(at: usize): u32 {
  return load<u32>(at);
}

/** Computes and stores a word of the schedule from those 16, 14, 8 and 3 before it. */
function expand(at: usize): u32 {
  const oldest = at - 16 * WORD;
  const value = rotl(load<u32>(oldest) ^ load<u32>(oldest, 8) ^ load<u32>(oldest, 32) ^ load<u32>(oldest, 52), 1);
  store<u32>(at, value);
  return value;
}

/** Mixes whole 64-byte blocks into the five words at `state`. */
export function compress(state: usize, data: usize, blocks: u32): void {
  for (const end = data + blocks * BLOCK; data < end; data += BLOCK) {
    for (let at: usize = 0; at < BLOCK; at += 16) {
      const bytes = v128.load(data + at);
      v128.store(SCHEDULE + at, i8x16.shuffle(bytes, bytes, 3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12));
    }
    let a = load<u32>(state);
    let b = load<u32>(state, 4);
    let c = load<u32>(state, 8);
    let d = load<u32>(state, 12);
    let e = load<u32>(state, 16);
    for (let t: usize = 16; t < 20; t++) expand(SCHEDULE + t * WORD);
    for (let at = SCHEDULE; at < SCHEDULE + 20 * WORD; at += 5 * WORD) {
      e += word(at) + K1 + choose(b, c, d) + rotl(a, 5);
      b = rotl(b, 30);
      d += word(at + 4) + K1 + choose(a, b, c) + rotl(e, 5);
      a = rotl(a, 30);
      c += word(at + 8) + K1 + choose(e, a, b) + rotl(d, 5);
      e = rotl(e, 30);
      b += word(at + 12) + K1 + choose(d, e, a) + rotl(c, 5);
      d = rotl(d, 30);
      a += word(at + 16) + K1 + choose(c, d, e) + rotl(b, 5);
      c = rotl(c, 30);
    }
    for (let at = SCHEDULE + 20 * WORD; at < SCHEDULE + 40 * WORD; at += 5 * WORD) {
      e += expand(at) + K2 + parity(b, c, d) + rotl(a, 5);
      b = rotl(b, 30);
      d += expand(at + 4) + K2 + parity(a, b, c) + rotl(e, 5);
      a = rotl(a, 30);
      c += expand(at + 8) + K2 + parity(e, a, b) + rotl(d, 5);
      e = rotl(e, 30);
      b += expand(at + 12) + K2 + parity(d, e, a) + rotl(c, 5);
      d = rotl(d, 30);
      a += expand(at + 16) + K2 + parity(c, d, e) + rotl(b, 5);
      c = rotl(c, 30);
    }
    for (let at = SCHEDULE + 40 * WORD; at < SCHEDULE + 60 * WORD; at += 5 * WORD) {
      e += expand(at) + K3 + majority(b, c, d) + rotl(a, 5);
      b = rotl(b, 30);
      d += expand(at + 4) + K3 + majority(a, b, c) + rotl(e, 5);
      a = rotl(a, 30);
      c += expand(at + 8) + K3 + majority(e, a, b) + rotl(d, 5);
      e = rotl(e, 30);
      b += expand(at + 12) + K3 + majority(d, e, a) + rotl(c, 5);
      d = rotl(d, 30);
      a += expand(at + 16) + K3 + majority(c, d, e) + rotl(b, 5);
      c = rotl(c, 30);
    }
    for (let at = SCHEDULE + 60 * WORD; at < SCHEDULE + 80 * WORD; at += 5 * WORD) {
      e += expand(at) + K4 + parity(b, c, d) + rotl(a, 5);
      b = rotl(b, 30);
      d += expand(at + 4) + K4 + parity(a, b, c) + rotl(e, 5);
      a = rotl(a, 30);
      c += expand(at + 8) + K4 + parity(e, a, b) + rotl(d, 5);
      e = rotl(e, 30);
      b += expand(at + 12) + K4 + parity(d, e, a) + rotl(c, 5);
      d = rotl(d, 30);
      a += expand(at + 16) + K4 + parity(c, d, e) + rotl(b, 5);
      c = rotl(c, 30);
    }
    store<u32>(state, load<u32>(state) + a);
    store<u32>(state, load<u32>(state, 4) + b, 4);
    store<u32>(state, load<u32>(state, 8) + c, 8);
    store<u32>(state, load<u32>(state, 12) + d, 12);
    store<u32>(state, load<u32>(state, 16) + e, 16);
  }
}

/** Pads a message in place and returns its length in blocks. */
export function pad(data: usize, length: usize): u32 {
  const padded = (length + PADDING) & ~63;
  memory.fill(data + length, 0, padded - length);
  store<u8>(data + length, 0x80);
  store<u64>(data + padded - 8, bswap<u64>((<u64>length) << 3));
  return <u32>(padded >>> 6);
}

export function writeDigest(state: usize, digest: usize): void {
  for (let at: usize = 0; at < 20; at += 4) writeU32(digest + at, load<u32>(state + at));
}

/** Hashes a message that has `PADDING` spare bytes after it. */
export function sha1(data: usize, length: usize, digest: usize): void {
  memory.copy(STATE, INITIAL_STATE, 20);
  compress(STATE, data, pad(data, length));
  writeDigest(STATE, digest);
}
