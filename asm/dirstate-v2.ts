/**
 * The data file is a tree of 44-byte nodes, big-endian: path offset (4) and length (2), base name position (2), copy
 * source offset (4) and length (2), children offset (4) and count (4), two descendant counts (8), flags (2), size,
 * seconds and nanoseconds (4 each).
 */
import { Buffer, newResult, readU16, readU32 } from './memory';
import { Status } from './status';

const NODE: u32 = 44;
/** The flags for being tracked in the working directory and in each parent. */
const TRACKED_ANYWHERE: u32 = 0b111;

enum Field {
  Path = 0,
  CopySource = 8,
  Children = 14,
  ChildCount = 18,
  Flags = 30,
  Size = 32,
  Seconds = 36,
  Nanoseconds = 40,
}

function fits(offset: u32, size: u64, length: usize): bool {
  return <u64>offset + size <= <u64>length;
}

/** Appends the offset and length of a path. False if it lies outside the file. */
function addPath(field: usize, fileLength: usize, entries: Buffer): bool {
  const offset = readU32(field);
  const size = readU16(field + 4);
  if (!fits(offset, size, fileLength)) return false;
  entries.push(offset);
  entries.push(size);
  return true;
}

/** `pending` is a stack of the offset and count of each list of nodes that is still to be read. */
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
      if (readU32(node + Field.ChildCount)) {
        pending.push(readU32(node + Field.Children));
        pending.push(readU32(node + Field.ChildCount));
      }
      const flags = readU16(node + Field.Flags);
      if (!(flags & TRACKED_ANYWHERE)) continue;
      if (!addPath(node + Field.Path, length, entries)) return Status.Malformed;
      if (!addPath(node + Field.CopySource, length, entries)) return Status.Malformed;
      entries.push(flags);
      entries.push(readU32(node + Field.Size));
      entries.push(readU32(node + Field.Seconds));
      entries.push(readU32(node + Field.Nanoseconds));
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
