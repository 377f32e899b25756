/** A revlog's entries in memory, as the records that `asm/revlog-index.ts` describes. */
import { type Bytes, fromHex, toHex } from '../../foundation/base/bytes';
import { asNode, type ByteString, type NodeId, NULL_NODE, NULL_REV, type Rev } from '../../foundation/base/types';

export const NODE_SIZE = 20;

/** The words of a record. */
const OFFSET_HIGH = 0;
const OFFSET_LOW = 1;
const FLAGS = 2;
const STORED_LENGTH = 3;
const TEXT_LENGTH = 4;
const BASE = 5;
const LINK = 6;
const P1 = 7;
const P2 = 8;
const NODE = 9;
const WORDS = NODE + NODE_SIZE / 4;

/** A large index is read in pages of 1,024 entries, as they are needed. */
const PAGE_BITS = 10;
export const PAGE_ENTRIES = 1 << PAGE_BITS;

export interface IndexEntry {
  offset: number;
  flags: number;
  storedLength: number;
  textLength: number;
  base: Rev;
  link: Rev;
  p1: Rev;
  p2: Rev;
  node: NodeId | Bytes;
}

export class RevlogIndex {
  length: number;
  readonly nodeStride = WORDS * 4;
  private bytes: Bytes;

  /** For a paged index: a 1 for each page that is not read yet, and how to read it. */
  private unread: { pages: Uint8Array; read(start: Rev, end: Rev): Int32Array; length: number } | undefined;

  constructor(public words: Int32Array<ArrayBuffer>) {
    this.length = words.length / WORDS;
    this.bytes = new Uint8Array(words.buffer);
  }

  /** `read` gives the records of a range of revisions. */
  static paged(length: number, read: (start: Rev, end: Rev) => Int32Array): RevlogIndex {
    const index = new RevlogIndex(new Int32Array((length + PAGE_ENTRIES) * WORDS));
    index.length = length;
    index.unread = { pages: new Uint8Array(Math.ceil(length / PAGE_ENTRIES)).fill(1), read, length };
    return index;
  }

  /** Where a revision's record starts. */
  private at(rev: Rev): number {
    if (this.unread !== undefined && this.unread.pages[rev >> PAGE_BITS]) this.readPage(rev >> PAGE_BITS);
    return rev * WORDS;
  }

  private readPage(page: number): void {
    const unread = this.unread!;
    const start = page * PAGE_ENTRIES;
    this.words.set(unread.read(start, Math.min(start + PAGE_ENTRIES, unread.length)), start * WORDS);
    unread.pages[page] = 0;
  }

  /** The node's first four bytes. */
  nodeKey(rev: Rev): number {
    return this.words[this.nodeWord(rev)] ?? 0;
  }

  /** Where the chunk starts: in the data file, or in the index file if the revlog is inline. */
  offset(rev: Rev): number {
    return this.words[this.at(rev) + OFFSET_HIGH]! * 2 ** 32 + (this.words[this.at(rev) + OFFSET_LOW]! >>> 0);
  }

  flags(rev: Rev): number {
    return this.words[this.at(rev) + FLAGS]!;
  }

  storedLength(rev: Rev): number {
    return this.words[this.at(rev) + STORED_LENGTH]! >>> 0;
  }

  /** -1 where the index does not say, as in version 0. */
  textLength(rev: Rev): number {
    return this.words[this.at(rev) + TEXT_LENGTH]!;
  }

  base(rev: Rev): Rev {
    return this.words[this.at(rev) + BASE]!;
  }

  link(rev: Rev): Rev {
    return this.words[this.at(rev) + LINK]!;
  }

  p1(rev: Rev): Rev {
    return this.words[this.at(rev) + P1] ?? NULL_REV;
  }

  p2(rev: Rev): Rev {
    return this.words[this.at(rev) + P2] ?? NULL_REV;
  }

  /** Where the node starts in `words`; negative for the null revision. */
  nodeWord(rev: Rev): number {
    return this.at(rev) + NODE;
  }

  node(rev: Rev): NodeId {
    const start = this.nodeWord(rev) * 4;
    return rev === NULL_REV ? NULL_NODE : asNode(toHex(this.bytes, start, start + NODE_SIZE));
  }

  /** Whether the revision's node is the one at `bytes[at]`. This makes no strings. */
  hasNode(rev: Rev, bytes: Bytes, at: number): boolean {
    const start = this.nodeWord(rev) * 4;
    for (let byte = 0; byte < NODE_SIZE; byte++)
      if ((rev < 0 ? 0 : this.bytes[start + byte]) !== bytes[at + byte]) return false;
    return true;
  }

  copyNode(rev: Rev, target: Bytes, at: number): void {
    const { words } = this;
    for (let word = this.nodeWord(rev), end = at + NODE_SIZE; at < end; word++) {
      const value = rev < 0 ? 0 : words[word]!;
      target[at++] = value;
      target[at++] = value >> 8;
      target[at++] = value >> 16;
      target[at++] = value >> 24;
    }
  }

  setOffset(rev: Rev, offset: number): void {
    this.words[this.at(rev) + OFFSET_HIGH] = Math.floor(offset / 2 ** 32);
    this.words[this.at(rev) + OFFSET_LOW] = offset % 2 ** 32;
  }

  shortNode(rev: Rev): string {
    return toHex(this.bytes, this.nodeWord(rev) * 4, this.nodeWord(rev) * 4 + 6);
  }

  nodesFrom(rev: Rev): Bytes {
    // Asking for a page's first record reads the page.
    for (let start = rev - (rev % PAGE_ENTRIES); start < this.length; start += PAGE_ENTRIES) this.at(start);
    return this.bytes.subarray((rev * WORDS + NODE) * 4, this.length * WORDS * 4);
  }

  /** Replaces an entry, or adds one at the end. */
  put(rev: Rev, { offset, flags, storedLength, textLength, base, link, p1, p2, node }: IndexEntry): void {
    if ((rev + 1) * WORDS > this.words.length) {
      const grown = new Int32Array(Math.max(this.words.length * 2, 16 * WORDS));
      grown.set(this.words);
      this.words = grown;
      this.bytes = new Uint8Array(grown.buffer);
    }
    const { words } = this;
    const at = this.at(rev);
    this.setOffset(rev, offset);
    words[at + FLAGS] = flags;
    words[at + STORED_LENGTH] = storedLength;
    words[at + TEXT_LENGTH] = textLength;
    words[at + BASE] = base;
    words[at + LINK] = link;
    words[at + P1] = p1;
    words[at + P2] = p2;
    this.bytes.set(typeof node === 'string' ? fromHex(node) : node, (at + NODE) * 4);
    this.length = Math.max(this.length, rev + 1);
  }
}

/** As `nodeKey`, for hex digits. Missing ones count as zeros. */
export function keyOfPrefix(prefix: ByteString): number {
  const bytes = fromHex(prefix.slice(0, 8).padEnd(8, '0'));
  return bytes[0]! | (bytes[1]! << 8) | (bytes[2]! << 16) | (bytes[3]! << 24);
}
