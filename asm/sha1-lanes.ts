/** SHA-1 of many messages, eight at a time: each SIMD lane takes the next message when its own ends. */
import { BLOCK, compress, INITIAL_STATE, K1, K2, K3, K4, writeDigest } from './sha1';

/** A padded message, and where its digest goes. */
@unmanaged
export class Message {
  data: usize;
  blocks: u32;
  digest: usize;
}

const LANE_COUNT: usize = 8;
/** A browser swaps in optimized code only between calls, so no call may run for long. */
const BLOCKS_PER_CALL: u32 = 256;
/** A word of all lanes is two vectors. While one waits for a result, the processor works on the other. */
const WORD: usize = 32;
const SECOND: usize = 16;
const SCHEDULE = memory.data(80 * 32, 32);
const STATE = memory.data(5 * 32, 32);
const WORKING = memory.data(5 * 32, 32);
const LANE_STATE = memory.data(20, 4);
const LANES = memory.data(8 * 4, 4);
const SOURCES = memory.data(8 * 4, 4);

function rotate(value: v128, bits: i32): v128 {
  return v128.or(i32x4.shl(value, bits), i32x4.shr_u(value, 32 - bits));
}

function mix(stage: i32, b: v128, c: v128, d: v128): v128 {
  if (stage == 0) return v128.xor(d, v128.and(b, v128.xor(c, d)));
  return stage == 2 ? v128.or(v128.and(c, d), v128.and(b, v128.or(c, d))) : v128.xor(b, v128.xor(c, d));
}

function expand(at: usize): v128 {
  const oldest = at - 16 * WORD;
  const older = v128.xor(v128.load(oldest), v128.load(oldest, 64));
  const value = rotate(v128.xor(older, v128.xor(v128.load(oldest, 256), v128.load(oldest, 416))), 1);
  v128.store(at, value);
  return value;
}

function round(stage: i32, at: usize, constant: v128, a: v128, b: v128, c: v128, d: v128, e: v128): v128 {
  const scheduled = stage ? inline.always(expand(at)) : v128.load(at);
  const mixed = inline.always(mix(stage, b, c, d));
  return i32x4.add(i32x4.add(i32x4.add(e, i32x4.add(constant, scheduled)), mixed), rotate(a, 5));
}

/** A quarter of the 80 rounds, from the words at `from` to `WORKING`. Each call is inlined for its constant arguments. */
function runStage(stage: i32, constant: u32, from: usize, isWide: bool): void {
  const k = i32x4.splat(constant);
  let a = v128.load(from);
  let b = v128.load(from, 32);
  let c = v128.load(from, 64);
  let d = v128.load(from, 96);
  let e = v128.load(from, 128);
  let a2 = v128.load(from, 16);
  let b2 = v128.load(from, 48);
  let c2 = v128.load(from, 80);
  let d2 = v128.load(from, 112);
  let e2 = v128.load(from, 144);
  const start = SCHEDULE + stage * 20 * WORD;
  for (let at = start; at < start + 20 * WORD; at += WORD) {
    const next = inline.always(round(stage, at, k, a, b, c, d, e));
    e = d;
    d = c;
    c = rotate(b, 30);
    b = a;
    a = next;
    if (!isWide) continue;
    const next2 = inline.always(round(stage, at + SECOND, k, a2, b2, c2, d2, e2));
    e2 = d2;
    d2 = c2;
    c2 = rotate(b2, 30);
    b2 = a2;
    a2 = next2;
  }
  storeState(WORKING, a, b, c, d, e);
  if (isWide) storeState(WORKING + SECOND, a2, b2, c2, d2, e2);
}

function storeState(target: usize, a: v128, b: v128, c: v128, d: v128, e: v128): void {
  v128.store(target, a);
  v128.store(target, b, 32);
  v128.store(target, c, 64);
  v128.store(target, d, 96);
  v128.store(target, e, 128);
}

function loadBigEndian(at: usize): v128 {
  const bytes = v128.load(at);
  return i8x16.shuffle(bytes, bytes, 3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12);
}

/** Transposes a block of four lanes into the schedule, and extends that to the first stage's 20 words. */
function gather(schedule: usize, sources: usize, block: usize): void {
  for (let at: usize = 0; at < BLOCK; at += 16) {
    const first = loadBigEndian(load<u32>(sources) + block + at);
    const second = loadBigEndian(load<u32>(sources, 4) + block + at);
    const third = loadBigEndian(load<u32>(sources, 8) + block + at);
    const fourth = loadBigEndian(load<u32>(sources, 12) + block + at);
    const low = i32x4.shuffle(first, second, 0, 4, 1, 5);
    const high = i32x4.shuffle(first, second, 2, 6, 3, 7);
    const otherLow = i32x4.shuffle(third, fourth, 0, 4, 1, 5);
    const otherHigh = i32x4.shuffle(third, fourth, 2, 6, 3, 7);
    const target = schedule + at * 8;
    v128.store(target, i64x2.shuffle(low, otherLow, 0, 2));
    v128.store(target, i64x2.shuffle(low, otherLow, 1, 3), 32);
    v128.store(target, i64x2.shuffle(high, otherHigh, 0, 2), 64);
    v128.store(target, i64x2.shuffle(high, otherHigh, 1, 3), 96);
  }
  for (let word: usize = 16; word < 20; word++) inline.always(expand(schedule + word * WORD));
}

function compressBlock(block: usize, isWide: bool): void {
  inline.always(gather(SCHEDULE, SOURCES, block));
  if (isWide) inline.always(gather(SCHEDULE + SECOND, SOURCES + 16, block));
  inline.always(runStage(0, K1, STATE, isWide));
  inline.always(runStage(1, K2, WORKING, isWide));
  inline.always(runStage(2, K3, WORKING, isWide));
  inline.always(runStage(3, K4, WORKING, isWide));
  for (let at: usize = 0; at < 5 * WORD; at += isWide ? SECOND : WORD) {
    v128.store(STATE + at, i32x4.add(v128.load(STATE + at), v128.load(WORKING + at)));
  }
}

export function compressFourLanes(blocks: u32): void {
  for (let block: usize = 0; block < <usize>blocks * BLOCK; block += BLOCK) inline.always(compressBlock(block, false));
}

export function compressEightLanes(blocks: u32): void {
  for (let block: usize = 0; block < <usize>blocks * BLOCK; block += BLOCK) inline.always(compressBlock(block, true));
}

/** The message in a lane; 0 while the lane is idle. */
function laneMessage(lane: usize): usize {
  return load<u32>(LANES + lane * 4);
}

function startLane(lane: usize, message: usize, state: usize, stride: usize): void {
  store<u32>(LANES + lane * 4, message);
  for (let word: usize = 0; word < 5; word++)
    store<u32>(STATE + word * WORD + lane * 4, load<u32>(state + word * stride));
}

/** Hashes what is left of a lane's message without SIMD, and frees the lane. */
function finishLane(lane: usize): void {
  const message = changetype<Message>(laneMessage(lane));
  for (let word: usize = 0; word < 5; word++)
    store<u32>(LANE_STATE + word * 4, load<u32>(STATE + word * WORD + lane * 4));
  if (message.blocks) compress(LANE_STATE, message.data, message.blocks);
  writeDigest(LANE_STATE, message.digest);
  store<u32>(LANES + lane * 4, 0);
}

/** Hashes the `Message` records in `[next, end)`, using them up. */
export function hashAll(next: usize, end: usize): void {
  while (true) {
    // The busy lanes move to the front, so that the last few messages need only one vector.
    let busy: usize = 0;
    for (let lane: usize = 0; lane < LANE_COUNT; lane++) {
      const message = laneMessage(lane);
      store<u32>(LANES + lane * 4, 0);
      if (message) startLane(busy++, message, STATE + lane * 4, WORD);
    }
    for (; busy < LANE_COUNT && next < end; next += offsetof<Message>()) startLane(busy++, next, INITIAL_STATE, 4);
    if (!busy) return;
    // One message alone is faster without SIMD.
    if (busy == 1) return finishLane(0);
    let blocks = u32.MAX_VALUE;
    for (let lane: usize = 0; lane < LANE_COUNT; lane++) {
      const message = changetype<Message>(laneMessage(lane < busy ? lane : 0));
      store<u32>(SOURCES + lane * 4, message.data);
      blocks = min(blocks, message.blocks);
    }
    blocks = min(blocks, BLOCKS_PER_CALL);
    if (busy > 4) compressEightLanes(blocks);
    else compressFourLanes(blocks);
    for (let lane: usize = 0; lane < busy; lane++) {
      const message = changetype<Message>(laneMessage(lane));
      message.data += <usize>blocks * BLOCK;
      message.blocks -= blocks;
      if (!message.blocks) finishLane(lane);
    }
  }
}
