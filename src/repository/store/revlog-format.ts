/**
 * The bytes of a revlog's index file, all big-endian. Its first four are a header: 16 bits of features and 16 of version.
 * They take the place of the first entry's offset, which is always 0. In an inline revlog each entry is followed by its
 * chunk. A kernel, `asm/revlog-index.ts`, parses the entries.
 */
import { type Bytes, viewOf } from '../../foundation/base/bytes';
import { HgError } from '../../foundation/base/errors';
import { ReusedBuffer } from '../../foundation/base/reused-buffer';
import type { ByteString, Rev } from '../../foundation/base/types';
import type { RevlogIndex } from './revlog-index';

export const INLINE = 1;
/** A delta may build on any earlier revision, not only on the one before. */
export const GENERAL_DELTA = 2;
/** By version. */
const KNOWN_FEATURES = [0, INLINE | GENERAL_DELTA];

export const HEADER_SIZE = 4;

/** Where each field starts in an entry of version 1. The offset has 6 bytes, the flags 2, and the node 20 of 32. */
const ENTRY = {
  offset: 0,
  offsetLow: 4,
  flags: 6,
  storedLength: 8,
  textLength: 12,
  base: 16,
  link: 20,
  p1: 24,
  p2: 28,
  node: 32,
};
export const ENTRY_SIZE = 64;

/** Version 0 names the parents by their nodes, and has no flags and no text length. */
const OLD_ENTRY = { offset: 0, storedLength: 4, base: 8, link: 12, p1: 16, p2: 36, node: 56 };
const OLD_ENTRY_SIZE = 76;

export interface RevlogHeader {
  version: number;
  features: number;
}

export function parseHeader(start: Bytes): RevlogHeader {
  const view = viewOf(start);
  return { features: view.getUint16(0), version: view.getUint16(2) };
}

export function checkHeader({ version, features }: RevlogHeader, name: ByteString): void {
  const known = KNOWN_FEATURES[version];
  if (known === undefined) throw new HgError('CORRUPT', `unknown version (${version}) in revlog ${name}`);
  if (!(features & ~known)) return;
  const flags = `0x${features.toString(16).padStart(2, '0')}`;
  throw new HgError('CORRUPT', `unknown flags (${flags}) in version ${version} revlog ${name}`);
}

export function entrySize(version: number): number {
  return version ? ENTRY_SIZE : OLD_ENTRY_SIZE;
}

const formatted = new ReusedBuffer();

/**
 * The entries of some revisions as the index file has them. The result is good until the next call. For an inline
 * revlog, `chunks` has those revisions' chunks, joined.
 */
export function formatEntries(
  revlog: RevlogHeader & { index: RevlogIndex },
  start: Rev,
  end: Rev,
  chunks?: Bytes,
): Bytes {
  const { index, version, features } = revlog;
  const size = entrySize(version);
  const bytes = formatted.take((end - start) * size + (chunks?.length ?? 0)).fill(0);
  const view = viewOf(bytes);
  let at = 0;
  let copied = 0;
  for (let rev = start; rev < end; rev++) {
    // The stored offset counts only chunks, even where entries lie between them.
    const offset = index.offset(rev) - (chunks ? (rev + 1) * size : 0);
    const length = index.storedLength(rev);
    if (version) {
      view.setInt32(at + ENTRY.offset, rev ? Math.floor(offset / 2 ** 16) : (features << 16) | version);
      view.setUint16(at + ENTRY.offsetLow, offset);
      view.setUint16(at + ENTRY.flags, index.flags(rev));
      view.setInt32(at + ENTRY.storedLength, length);
      view.setInt32(at + ENTRY.textLength, index.textLength(rev));
      view.setInt32(at + ENTRY.base, index.base(rev));
      view.setInt32(at + ENTRY.link, index.link(rev));
      view.setInt32(at + ENTRY.p1, index.p1(rev));
      view.setInt32(at + ENTRY.p2, index.p2(rev));
      index.copyNode(rev, bytes, at + ENTRY.node);
    } else {
      view.setInt32(at + OLD_ENTRY.offset, offset);
      view.setInt32(at + OLD_ENTRY.storedLength, length);
      view.setInt32(at + OLD_ENTRY.base, index.base(rev));
      view.setInt32(at + OLD_ENTRY.link, index.link(rev));
      index.copyNode(index.p1(rev), bytes, at + OLD_ENTRY.p1);
      index.copyNode(index.p2(rev), bytes, at + OLD_ENTRY.p2);
      index.copyNode(rev, bytes, at + OLD_ENTRY.node);
    }
    at += size;
    if (!chunks) continue;
    bytes.set(chunks.subarray(copied, copied + length), at);
    copied += length;
    at += length;
  }
  return bytes;
}
