/** A revlog's entries in memory, as the records that `asm/revlog-index.ts` describes. */
import { type Bytes, fromHex, toHex } from '../base/bytes';
import { type NodeId, NULL_NODE, NULL_REV, type Rev } from '../base/types';

const WORDS = 14;
const [OFFSET_HIGH, OFFSET_LOW, FLAGS, STORED_LENGTH, TEXT_LENGTH, BASE, LINK, P1, P2, NODE] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9,
];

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

  constructor(public words: Int32Array<ArrayBuffer>) {
    this.length = words.length / WORDS;
    this.bytes = new Uint8Array(words.buffer);
  }

  /** Where the chunk starts: in the data file, or in the index file if the revlog is inline. */
  offset(rev: Rev): number {
    return this.words[rev * WORDS + OFFSET_HIGH]! * 2 ** 32 + (this.words[rev * WORDS + OFFSET_LOW]! >>> 0);
  }

  flags(rev: Rev): number {
    return this.words[rev * WORDS + FLAGS]!;
  }

  storedLength(rev: Rev): number {
    return this.words[rev * WORDS + STORED_LENGTH]! >>> 0;
  }

  /** -1 where the index does not say, as in version 0. */
  textLength(rev: Rev): number {
    return this.words[rev * WORDS + TEXT_LENGTH]!;
  }

  base(rev: Rev): Rev {
    return this.words[rev * WORDS + BASE]!;
  }

  link(rev: Rev): Rev {
    return this.words[rev * WORDS + LINK]!;
  }

  p1(rev: Rev): Rev {
    return this.words[rev * WORDS + P1] ?? NULL_REV;
  }

  p2(rev: Rev): Rev {
    return this.words[rev * WORDS + P2] ?? NULL_REV;
  }

  /** Where the node starts in `words`; negative for the null revision. */
  nodeWord(rev: Rev): number {
    return rev * WORDS + NODE;
  }

  node(rev: Rev): NodeId {
    const start = (rev * WORDS + NODE) * 4;
    return rev === NULL_REV ? NULL_NODE : toHex(this.bytes, start, start + 20);
  }

  /** Compares with 20 bytes, without making text of either. */
  hasNode(rev: Rev, bytes: Bytes, at: number): boolean {
    const start = this.nodeWord(rev) * 4;
    for (let byte = 0; byte < 20; byte++)
      if ((rev < 0 ? 0 : this.bytes[start + byte]) !== bytes[at + byte]) return false;
    return true;
  }

  copyNode(rev: Rev, target: Bytes, at: number): void {
    const { words } = this;
    for (let word = this.nodeWord(rev), end = at + 20; at < end; word++) {
      const value = rev < 0 ? 0 : words[word]!;
      target[at++] = value;
      target[at++] = value >> 8;
      target[at++] = value >> 16;
      target[at++] = value >> 24;
    }
  }

  setOffset(rev: Rev, offset: number): void {
    this.words[rev * WORDS + OFFSET_HIGH] = Math.floor(offset / 2 ** 32);
    this.words[rev * WORDS + OFFSET_LOW] = offset % 2 ** 32;
  }

  shortNode(rev: Rev): string {
    return toHex(this.bytes, this.nodeWord(rev) * 4, this.nodeWord(rev) * 4 + 6);
  }

  nodesFrom(rev: Rev): Bytes {
    return this.bytes.subarray((rev * WORDS + NODE) * 4, this.length * WORDS * 4);
  }

  /** Replaces an entry, or adds one at the end. */
  put(rev: Rev, { offset, flags, storedLength, textLength, base, link, p1, p2, node }: IndexEntry): void {
    if ((rev + 1) * WORDS > this.words.length) {
      const grown = new Int32Array(Math.max(this.words.length * 2, 16 * WORDS));
      grown.set(this.words);
      [this.words, this.bytes] = [grown, new Uint8Array(grown.buffer)];
    }
    const { words } = this;
    const at = rev * WORDS;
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
