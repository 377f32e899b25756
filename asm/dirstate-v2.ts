/**
 * The data file is a tree of 44-byte nodes, big-endian: path offset (4) and length (2), base name position (2), copy
 * source offset (4) and length (2), children offset (4) and count (4), two descendant counts (8), flags (2), size,
 * seconds and nanoseconds (4 each).
 */
import { Buffer, newResult, readU16, readU32 } from './memory';
import { Status } from './status';

const NODE: u32 = 44;
const TRACKED_ANYWHERE: u32 = 7;

function fits(offset: u32, size: u64, length: usize): bool {
  return <u64>offset + size <= <u64>length;
}

function walk(data: usize, length: usize, pending: Buffer, entries: Buffer): Status {
  // A tree cannot hold more nodes than fit in its file, so this also stops a cycle.
  let budget = <i64>(length / NODE);
  while (pending.length) {
    pending.length -= 8;
    const first = load<u32>(pending.start + pending.length);
    const count = load<u32>(pending.start + pending.length, 4);
    budget -= count;
    if (budget < 0 || !fits(first, <u64>count * NODE, length)) return Status.Malformed;
    for (let node = data + first; node < data + first + count * NODE; node += NODE) {
      if (readU32(node + 18)) {
        pending.push(readU32(node + 14));
        pending.push(readU32(node + 18));
      }
      const flags = readU16(node + 30);
      if (!(flags & TRACKED_ANYWHERE)) continue;
      for (let field = node; field <= node + 8; field += 8) {
        if (!fits(readU32(field), readU16(field + 4), length)) return Status.Malformed;
        entries.push(readU32(field));
        entries.push(readU16(field + 4));
      }
      entries.push(flags);
      for (let field = node + 32; field < node + NODE; field += 4) entries.push(readU32(field));
    }
  }
  return Status.Ok;
}

/**
 * The result has eight words for each tracked file: path offset and length, copy source offset and length, flags,
 * size, seconds and nanoseconds.
 */
export function parseDirstateV2(data: usize, length: usize, rootOffset: u32, rootCount: u32): Status {
  const pending = Buffer.create(256);
  pending.push(rootOffset);
  pending.push(rootCount);
  const status = walk(data, length, pending, newResult(length));
  pending.free();
  return status;
}
