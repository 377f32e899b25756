/**
 * A trie from node to revision, laid out as in a persistent nodemap file: blocks of 16 big-endian i32, one for each
 * hex digit. -1 is empty, a value from 0 up is another block, and `-2 - rev` is a revision. In a file, children come
 * before their parent and the root is last.
 */
import { allocate, Buffer, newResult, readU32, release, writeU32 } from './memory';
import { Status } from './status';

const BLOCK: usize = 64;
const NODE: usize = 20;
const NODE_DIGITS: u32 = 40;
const EMPTY = -1;
const NOT_FOUND = -1;
const AMBIGUOUS = -2;
const DAMAGED = -3;

@unmanaged
class Nodemap {
  blocks: Buffer;
  nodes: Buffer;
  root: i32;
}

function leafOf(rev: i32): i32 {
  return -2 - rev;
}

function revOf(leaf: i32): i32 {
  return -2 - leaf;
}

function digit(node: usize, position: u32): u32 {
  const byte = <u32>load<u8>(node + (position >>> 1));
  return position & 1 ? byte & 15 : byte >>> 4;
}

function addBlock(map: Nodemap): i32 {
  memory.fill(map.blocks.extend(BLOCK), 0xff, BLOCK);
  return <i32>(map.blocks.length / BLOCK) - 1;
}

function slot(map: Nodemap, block: i32, node: usize, position: u32): usize {
  return map.blocks.start + block * BLOCK + digit(node, position) * 4;
}

function isInRange(map: Nodemap, value: i32): bool {
  return value >= 0
    ? <usize>value < map.blocks.length / BLOCK
    : value == EMPTY || <usize>revOf(value) < map.nodes.length / NODE;
}

function nodeOf(map: Nodemap, rev: i32): usize {
  return map.nodes.start + rev * NODE;
}

/** Starts from the blocks of a persistent file, or from nothing if `length` is 0. */
export function nodemapCreate(data: usize, length: usize): usize {
  const map = changetype<Nodemap>(allocate(offsetof<Nodemap>()));
  map.blocks = Buffer.create(length + 16 * BLOCK);
  map.nodes = Buffer.create(NODE * 16);
  map.blocks.append(data, length - (length % BLOCK));
  map.root = map.blocks.length ? <i32>(map.blocks.length / BLOCK) - 1 : addBlock(map);
  return changetype<usize>(map);
}

export function nodemapFree(handle: usize): void {
  const map = changetype<Nodemap>(handle);
  map.blocks.free();
  map.nodes.free();
  release(handle);
}

function insert(map: Nodemap, rev: i32): Status {
  const node = nodeOf(map, rev);
  let block = map.root;
  for (let position: u32 = 0; position < NODE_DIGITS; position++) {
    const value = <i32>readU32(slot(map, block, node, position));
    if (!isInRange(map, value)) return Status.Malformed;
    if (value >= 0) {
      block = value;
    } else if (value == EMPTY || !memory.compare(nodeOf(map, revOf(value)), node, NODE)) {
      writeU32(slot(map, block, node, position), leafOf(rev));
      return Status.Ok;
    } else if (position + 1 < NODE_DIGITS) {
      const child = addBlock(map);
      writeU32(slot(map, child, nodeOf(map, revOf(value)), position + 1), value);
      writeU32(slot(map, block, node, position), child);
      block = child;
    }
  }
  return Status.Malformed;
}

/** Appends `count` nodes that lie `stride` bytes apart. Revisions below `firstUnmapped` are in the trie already. */
export function nodemapAdd(handle: usize, nodes: usize, stride: usize, count: u32, firstUnmapped: i32): Status {
  const map = changetype<Nodemap>(handle);
  map.nodes.reserve(count * NODE);
  for (let index: u32 = 0; index < count; index++) {
    const rev = <i32>(map.nodes.length / NODE);
    map.nodes.append(nodes + index * stride, NODE);
    if (rev >= firstUnmapped && insert(map, rev) != Status.Ok) return Status.Malformed;
  }
  return Status.Ok;
}

/** The one revision whose node starts with the first `digits` hex digits at `prefix`, or a negative code. */
export function nodemapFind(handle: usize, prefix: usize, digits: u32): i32 {
  const map = changetype<Nodemap>(handle);
  let block = map.root;
  for (let position: u32 = 0; position < digits; position++) {
    const value = <i32>readU32(slot(map, block, prefix, position));
    if (!isInRange(map, value)) return DAMAGED;
    if (value == EMPTY) return NOT_FOUND;
    if (value >= 0) {
      block = value;
      continue;
    }
    const node = nodeOf(map, revOf(value));
    for (let at: u32 = 0; at < digits; at++) {
      if (digit(node, at) != digit(prefix, at)) return at <= position ? DAMAGED : NOT_FOUND;
    }
    return revOf(value);
  }
  return AMBIGUOUS;
}

function serializeBlock(map: Nodemap, block: i32, output: Buffer): i32 {
  const copy = allocate(BLOCK);
  for (let at: usize = 0; at < BLOCK; at += 4) {
    const value = <i32>readU32(map.blocks.start + block * BLOCK + at);
    writeU32(copy + at, value >= 0 ? serializeBlock(map, value, output) : value);
  }
  output.append(copy, BLOCK);
  release(copy);
  return <i32>(output.length / BLOCK) - 1;
}

/** Leaves a persistent file's content in the result. The map must have been built from nothing. */
export function nodemapSerialize(handle: usize): void {
  const map = changetype<Nodemap>(handle);
  serializeBlock(map, map.root, newResult(map.blocks.length));
}
