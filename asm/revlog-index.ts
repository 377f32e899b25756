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

/** Where each field starts in a stored entry, and the entry's size. */
enum Version1 {
  OffsetHigh = 0,
  OffsetLow = 2,
  Flags = 6,
  StoredLength = 8,
  TextLength = 12,
  Base = 16,
  Link = 20,
  P1 = 24,
  P2 = 28,
  Node = 32,
  Size = 64,
}

enum Version0 {
  Offset = 0,
  StoredLength = 4,
  Base = 8,
  Link = 12,
  P1Node = 16,
  P2Node = 36,
  Node = 56,
  Size = 76,
}

const NODE: usize = 20;
const FIELDS: usize = offsetof<Entry>();
const ENTRY: usize = FIELDS + NODE;
/** It is compared in whole vectors, so it takes two. */
const NULL_NODE = memory.data(32);

function parseVersion1(data: usize, length: usize, isInline: bool, hasHeader: bool, entries: Buffer): Status {
  let at: usize = 0;
  while (at + Version1.Size <= length) {
    const source = data + at;
    const entry = changetype<Entry>(entries.extend(ENTRY));
    const usesOffset = !isInline && (at > 0 || !hasHeader);
    entry.offsetHigh = usesOffset ? readU16(source + Version1.OffsetHigh) : 0;
    entry.offsetLow = usesOffset ? readU32(source + Version1.OffsetLow) : 0;
    entry.flags = readU16(source + Version1.Flags);
    entry.storedLength = readU32(source + Version1.StoredLength);
    entry.textLength = readU32(source + Version1.TextLength);
    entry.base = readU32(source + Version1.Base);
    entry.link = readU32(source + Version1.Link);
    entry.p1 = readU32(source + Version1.P1);
    entry.p2 = readU32(source + Version1.P2);
    memory.copy(changetype<usize>(entry) + FIELDS, source + Version1.Node, NODE);
    at += Version1.Size;
    if (!isInline) continue;
    entry.offsetLow = <u32>at;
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
  if (commonPrefix(node, NULL_NODE, NODE) == NODE) return -1;
  let parent = rev - 1;
  while (parent >= 0 && commonPrefix(node, entries.start + parent * ENTRY + FIELDS, NODE) < NODE) parent--;
  return parent;
}

function parseVersion0(data: usize, length: usize, entries: Buffer): Status {
  for (let rev = 0; <usize>(rev + 1) * Version0.Size <= length; rev++) {
    const source = data + rev * Version0.Size;
    const entry = changetype<Entry>(entries.extend(ENTRY));
    entry.offsetHigh = 0;
    entry.offsetLow = readU32(source + Version0.Offset);
    entry.flags = 0;
    entry.storedLength = readU32(source + Version0.StoredLength);
    entry.textLength = -1;
    entry.base = readU32(source + Version0.Base);
    entry.link = readU32(source + Version0.Link);
    entry.p1 = findParent(source + Version0.P1Node, entries, rev);
    entry.p2 = findParent(source + Version0.P2Node, entries, rev);
    memory.copy(changetype<usize>(entry) + FIELDS, source + Version0.Node, NODE);
  }
  return length % Version0.Size ? Status.Truncated : Status.Ok;
}

/** The result holds every whole entry, also when the file is cut short. */
export function parseIndex(data: usize, length: usize, version: u32, isInline: bool, hasHeader: bool): Status {
  const entries = newResult(isInline ? 1024 : length);
  return version ? parseVersion1(data, length, isInline, hasHeader, entries) : parseVersion0(data, length, entries);
}
