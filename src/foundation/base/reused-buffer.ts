import { type Bytes, concatBytes } from './bytes';

const LARGEST_KEPT = 8 << 20;

/** Touching new memory costs far more than copying, so short-lived bytes in hot loops share one buffer. */
export class ReusedBuffer {
  private bytes = new Uint8Array(0);

  /** Bytes of any content, which are the caller's until the next call. */
  take(size: number): Bytes {
    if (size > LARGEST_KEPT) return new Uint8Array(size);
    if (size > this.bytes.length) this.bytes = new Uint8Array(Math.max(size * 2, 1 << 16));
    return this.bytes.subarray(0, size);
  }
}

/** Collects copies of bytes, in memory that it keeps when it is emptied. */
export class ByteCollector {
  private memory = new Uint8Array(0);
  length = 0;

  /** Good until the next change. */
  get bytes(): Bytes {
    return this.memory.subarray(0, this.length);
  }

  add(data: Uint8Array): void {
    const end = this.length + data.length;
    if (end > this.memory.length) {
      const { bytes } = this;
      this.memory = new Uint8Array(Math.max(end * (end > LARGEST_KEPT ? 1.5 : 4), 1 << 12) >>> 0);
      this.memory.set(bytes);
    }
    this.memory.set(data, this.length);
    this.length = end;
  }

  clear(): void {
    this.length = 0;
    if (this.memory.length > LARGEST_KEPT) this.memory = new Uint8Array(0);
  }
}

/** Joins pieces that may share their memory. */
export function collectBytes(pieces: Iterable<Uint8Array>): Bytes {
  return concatBytes(Array.from(pieces, (piece) => piece.slice()));
}
