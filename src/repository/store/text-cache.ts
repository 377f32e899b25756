/** Recent texts of all revlogs. Small ones lie in a ring, so that reading a long history touches no new memory. */
import type { Bytes } from '../../foundation/base/bytes';
import { RecentCache } from '../../foundation/base/collections';

const RING_SIZE = 8 << 20;
const LARGEST_IN_RING = 1 << 20;
/** Bounds the count of entries. */
const SMALLEST_SLOT = 512;
const KEPT_SIZE = 48 << 20;
/**
 * How much one read may add besides the text that was asked for. A borrowed text stays valid until half the ring is
 * overwritten, and this keeps the next read well below that.
 */
export const READ_AHEAD_BYTES = 1 << 20;

interface Entry {
  key: number;
  /** Where the text starts, counted from the first byte that the ring ever held. */
  position: number;
  text: Bytes;
  newer: Entry | undefined;
}

export class TextCache {
  private readonly ring = new Uint8Array(RING_SIZE);
  private readonly entries = new Map<number, Entry>();
  private readonly kept = new RecentCache<number, Bytes>(KEPT_SIZE, (text) => text.length + 4096);
  private oldest: Entry | undefined;
  private newest: Entry | undefined;
  private end = 0;

  /** Good until anything is added. */
  peek(key: number): Bytes | undefined {
    return this.entries.get(key)?.text ?? this.kept.peek(key);
  }

  /** The text survives one more read of a revision. One that is about to be overwritten is moved to the front. */
  borrow(key: number): Bytes | undefined {
    const entry = this.entries.get(key);
    if (!entry) return this.kept.get(key);
    return this.end - entry.position > RING_SIZE / 2 ? this.add(key, entry.text) : entry.text;
  }

  /** Whether a borrowed text will be overwritten. */
  willReuse(text: Bytes): boolean {
    return text.buffer === this.ring.buffer;
  }

  /** Keeps a copy outside the ring, where it stays longer. */
  keep(key: number, given: Bytes): Bytes {
    return this.kept.set(key, given.slice());
  }

  /** Keeps a copy, and lends that. */
  add(key: number, given: Bytes): Bytes {
    if (given.length > LARGEST_IN_RING) return this.keep(key, given);
    const room = RING_SIZE - (this.end % RING_SIZE);
    const position = this.end + (given.length > room ? room : 0);
    this.end = position + Math.max(given.length, SMALLEST_SLOT);
    for (; this.oldest && this.end - this.oldest.position > RING_SIZE; this.oldest = this.oldest.newer)
      if (this.entries.get(this.oldest.key) === this.oldest) this.entries.delete(this.oldest.key);
    const text = this.ring.subarray(position % RING_SIZE, (position % RING_SIZE) + given.length);
    text.set(given);
    const entry: Entry = { key, position, text, newer: undefined };
    if (this.newest) this.newest.newer = entry;
    this.oldest ??= entry;
    this.newest = entry;
    this.entries.set(key, entry);
    return text;
  }
}
