/**
 * Version 1 entries take 64 bytes: offset (6), flags (2), stored length, text length, delta base, linked changeset and
 * two parents (4 each), and the node (20 of 32). The file's header replaces the first entry's offset. In an inline
 * revlog each entry is followed by its chunk.
 *
 * Version 0 entries take 76: offset, stored length, delta base and linked changeset (4 each), then the nodes of both
 * parents and of the revision.
 */
import { Buffer, commonPrefix, newResult, readU16, readU32 } from './memory';
import { Status } from './status';

/** What the result holds for each revision, followed by the 20 bytes of its node. */
@unmanaged
class Entry {
  offsetHigh: u32;
  offsetLow: u32;
  flags: u32;
  storedLength: u32;
  textLength: i32;
  base: i32;
  link: i32;
  p1: i32;
  p2: i32;
}

const FIELDS: usize = 36;
const ENTRY: usize = FIELDS + 20;
const NULL_NODE = memory.data(20 + 16);

function parseVersion1(data: usize, length: usize, isInline: bool, hasHeader: bool, entries: Buffer): Status {
  let at: usize = 0;
  while (at + 64 <= length) {
    const source = data + at;
    const entry = changetype<Entry>(entries.extend(ENTRY));
    const hasOffset = at || !hasHeader;
    entry.offsetHigh = hasOffset && !isInline ? readU16(source) : 0;
    entry.offsetLow = isInline ? <u32>at + 64 : hasOffset ? readU32(source + 2) : 0;
    entry.flags = readU16(source + 6);
    entry.storedLength = readU32(source + 8);
    entry.textLength = readU32(source + 12);
    entry.base = readU32(source + 16);
    entry.link = readU32(source + 20);
    entry.p1 = readU32(source + 24);
    entry.p2 = readU32(source + 28);
    memory.copy(changetype<usize>(entry) + FIELDS, source + 32, 20);
    at += 64;
    if (!isInline) continue;
    if (<usize>entry.storedLength > length - at) {
      entries.length -= ENTRY;
      return Status.Truncated;
    }
    at += entry.storedLength;
  }
  return at == length ? Status.Ok : Status.Truncated;
}

/** Parents are nearly always recent, so the search runs backwards. */
function findParent(node: usize, entries: Buffer, rev: i32): i32 {
  if (commonPrefix(node, NULL_NODE, 20) == 20) return -1;
  while (--rev >= 0 && commonPrefix(node, entries.start + rev * ENTRY + FIELDS, 20) < 20);
  return rev;
}

function parseVersion0(data: usize, length: usize, entries: Buffer): Status {
  for (let rev = 0; <usize>(rev + 1) * 76 <= length; rev++) {
    const source = data + rev * 76;
    const entry = changetype<Entry>(entries.extend(ENTRY));
    entry.offsetHigh = 0;
    entry.offsetLow = readU32(source);
    entry.flags = 0;
    entry.storedLength = readU32(source + 4);
    entry.textLength = -1;
    entry.base = readU32(source + 8);
    entry.link = readU32(source + 12);
    entry.p1 = findParent(source + 16, entries, rev);
    entry.p2 = findParent(source + 36, entries, rev);
    memory.copy(changetype<usize>(entry) + FIELDS, source + 56, 20);
  }
  return length % 76 ? Status.Truncated : Status.Ok;
}

/** The result holds every whole entry, also when the file is cut short. */
export function parseIndex(data: usize, length: usize, version: u32, isInline: bool, hasHeader: bool): Status {
  const entries = newResult(isInline ? 1024 : length);
  return version ? parseVersion1(data, length, isInline, hasHeader, entries) : parseVersion0(data, length, entries);
}
