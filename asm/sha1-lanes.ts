/** SHA-1 of many messages, four at a time: each SIMD lane takes the next message when its own ends. */
import { compress, INITIAL_STATE, K1, K2, K3, K4, writeDigest } from './sha1';

/** A padded message, and where its digest goes. */
@unmanaged
export class Message {
  data: usize;
  blocks: u32;
  digest: usize;
}

const WORD: usize = 16;
const SCHEDULE = memory.data(80 * 16, 16);
const STATE = memory.data(5 * 16, 16);
const LANE_STATE = memory.data(20, 4);
const LANES = memory.data(4 * 4, 4);

function rotate(value: v128, bits: i32): v128 {
  return v128.or(i32x4.shl(value, bits), i32x4.shr_u(value, 32 - bits));
}

function choose(b: v128, c: v128, d: v128): v128 {
  return v128.xor(d, v128.and(b, v128.xor(c, d)));
}

function parity(b: v128, c: v128, d: v128): v128 {
  return v128.xor(b, v128.xor(c, d));
}

function majority(b: v128, c: v128, d: v128): v128 {
  return v128.or(v128.and(b, c), v128.and(d, v128.or(b, c)));
}

function word(at: usize): v128 {
  return v128.load(at);
}

function expand(at: usize): v128 {
  const oldest = at - 16 * WORD;
  const older = v128.xor(v128.load(oldest), v128.load(oldest, 32));
  const value = rotate(v128.xor(older, v128.xor(v128.load(oldest, 128), v128.load(oldest, 208))), 1);
  v128.store(at, value);
  return value;
}

function round(e: v128, a: v128, mixed: v128, constant: v128, scheduled: v128): v128 {
  return i32x4.add(i32x4.add(i32x4.add(e, i32x4.add(constant, scheduled)), mixed), rotate(a, 5));
}

function loadBigEndian(at: usize): v128 {
  const bytes = v128.load(at);
  return i8x16.shuffle(bytes, bytes, 3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12);
}

/** Transposes four words of each lane into the schedule. */
function gather(target: usize, first: v128, second: v128, third: v128, fourth: v128): void {
  const low = i32x4.shuffle(first, second, 0, 4, 1, 5);
  const high = i32x4.shuffle(first, second, 2, 6, 3, 7);
  const otherLow = i32x4.shuffle(third, fourth, 0, 4, 1, 5);
  const otherHigh = i32x4.shuffle(third, fourth, 2, 6, 3, 7);
  v128.store(target, i64x2.shuffle(low, otherLow, 0, 2));
  v128.store(target, i64x2.shuffle(low, otherLow, 1, 3), 16);
  v128.store(target, i64x2.shuffle(high, otherHigh, 0, 2), 32);
  v128.store(target, i64x2.shuffle(high, otherHigh, 1, 3), 48);
}

function accumulate(at: usize, value: v128): void {
  v128.store(at, i32x4.add(v128.load(at), value));
}

function compressLanes(first: usize, second: usize, third: usize, fourth: usize, blocks: u32): void {
  for (let block: usize = 0; block < <usize>blocks * 64; block += 64) {
    for (let at = block; at < block + 64; at += 16) {
      const target = SCHEDULE + (at - block) * 4;
      gather(
        target,
        loadBigEndian(first + at),
        loadBigEndian(second + at),
        loadBigEndian(third + at),
        loadBigEndian(fourth + at),
      );
    }
    let a = v128.load(STATE);
    let b = v128.load(STATE, 16);
    let c = v128.load(STATE, 32);
    let d = v128.load(STATE, 48);
    let e = v128.load(STATE, 64);
    for (let t: usize = 16; t < 20; t++) expand(SCHEDULE + t * WORD);
    const k1 = i32x4.splat(K1);
    for (let at = SCHEDULE; at < SCHEDULE + 20 * WORD; at += 5 * WORD) {
      e = round(e, a, choose(b, c, d), k1, word(at));
      b = rotate(b, 30);
      d = round(d, e, choose(a, b, c), k1, word(at + 16));
      a = rotate(a, 30);
      c = round(c, d, choose(e, a, b), k1, word(at + 32));
      e = rotate(e, 30);
      b = round(b, c, choose(d, e, a), k1, word(at + 48));
      d = rotate(d, 30);
      a = round(a, b, choose(c, d, e), k1, word(at + 64));
      c = rotate(c, 30);
    }
    const k2 = i32x4.splat(K2);
    for (let at = SCHEDULE + 20 * WORD; at < SCHEDULE + 40 * WORD; at += 5 * WORD) {
      e = round(e, a, parity(b, c, d), k2, expand(at));
      b = rotate(b, 30);
      d = round(d, e, parity(a, b, c), k2, expand(at + 16));
      a = rotate(a, 30);
      c = round(c, d, parity(e, a, b), k2, expand(at + 32));
      e = rotate(e, 30);
      b = round(b, c, parity(d, e, a), k2, expand(at + 48));
      d = rotate(d, 30);
      a = round(a, b, parity(c, d, e), k2, expand(at + 64));
      c = rotate(c, 30);
    }
    const k3 = i32x4.splat(K3);
    for (let at = SCHEDULE + 40 * WORD; at < SCHEDULE + 60 * WORD; at += 5 * WORD) {
      e = round(e, a, majority(b, c, d), k3, expand(at));
      b = rotate(b, 30);
      d = round(d, e, majority(a, b, c), k3, expand(at + 16));
      a = rotate(a, 30);
      c = round(c, d, majority(e, a, b), k3, expand(at + 32));
      e = rotate(e, 30);
      b = round(b, c, majority(d, e, a), k3, expand(at + 48));
      d = rotate(d, 30);
      a = round(a, b, majority(c, d, e), k3, expand(at + 64));
      c = rotate(c, 30);
    }
    const k4 = i32x4.splat(K4);
    for (let at = SCHEDULE + 60 * WORD; at < SCHEDULE + 80 * WORD; at += 5 * WORD) {
      e = round(e, a, parity(b, c, d), k4, expand(at));
      b = rotate(b, 30);
      d = round(d, e, parity(a, b, c), k4, expand(at + 16));
      a = rotate(a, 30);
      c = round(c, d, parity(e, a, b), k4, expand(at + 32));
      e = rotate(e, 30);
      b = round(b, c, parity(d, e, a), k4, expand(at + 48));
      d = rotate(d, 30);
      a = round(a, b, parity(c, d, e), k4, expand(at + 64));
      c = rotate(c, 30);
    }
    accumulate(STATE, a);
    accumulate(STATE + 16, b);
    accumulate(STATE + 32, c);
    accumulate(STATE + 48, d);
    accumulate(STATE + 64, e);
  }
}

/** The message in a lane; 0 while the lane is idle. */
function laneMessage(lane: usize): usize {
  return load<u32>(LANES + lane * 4);
}

function laneData(lane: usize, whenIdle: Message): usize {
  return laneMessage(lane) ? changetype<Message>(laneMessage(lane)).data : whenIdle.data;
}

function startLane(lane: usize, message: usize): void {
  store<u32>(LANES + lane * 4, message);
  for (let at: usize = 0; at < 20; at += 4) store<u32>(STATE + at * 4 + lane * 4, load<u32>(INITIAL_STATE + at));
}

/** Hashes what is left of a lane's message without SIMD, and frees the lane. */
function finishLane(lane: usize): void {
  const message = changetype<Message>(laneMessage(lane));
  for (let at: usize = 0; at < 20; at += 4) store<u32>(LANE_STATE + at, load<u32>(STATE + at * 4 + lane * 4));
  compress(LANE_STATE, message.data, message.blocks);
  writeDigest(LANE_STATE, message.digest);
  store<u32>(LANES + lane * 4, 0);
}

/** Hashes the `Message` records in `[next, end)`, using them up. */
export function hashAll(next: usize, end: usize): void {
  while (true) {
    let busy = 0;
    let shortest: usize = 0;
    for (let lane: usize = 0; lane < 4; lane++) {
      if (!laneMessage(lane) && next < end) {
        startLane(lane, next);
        next += offsetof<Message>();
      }
      const message = laneMessage(lane);
      if (!message) continue;
      busy++;
      if (!shortest || changetype<Message>(message).blocks < changetype<Message>(shortest).blocks) shortest = message;
    }
    if (!busy) return;
    const lead = changetype<Message>(shortest);
    // One message alone is faster without SIMD.
    const blocks = busy > 1 ? lead.blocks : 0;
    compressLanes(laneData(0, lead), laneData(1, lead), laneData(2, lead), laneData(3, lead), blocks);
    for (let lane: usize = 0; lane < 4; lane++) {
      if (!laneMessage(lane)) continue;
      const message = changetype<Message>(laneMessage(lane));
      message.data += <usize>blocks * 64;
      message.blocks -= blocks;
      if (!message.blocks || busy == 1) finishLane(lane);
    }
  }
}
