import { type Bytes, concatBytes } from './bytes';

/** Larger buffers are not kept for reuse, so that one large file does not hold on to its memory. */
const LARGEST_KEPT = 8 << 20;
const SMALLEST_REUSED = 1 << 16;
const SMALLEST_COLLECTED = 1 << 12;

/** Touching new memory costs far more than copying, so short-lived bytes in hot loops share one buffer. */
export class ReusedBuffer {
  private bytes = new Uint8Array(0);

  /** Returns `size` bytes that are not cleared. The next call may overwrite them. */
  take(size: number): Bytes {
    if (size > LARGEST_KEPT) return new Uint8Array(size);
    if (size > this.bytes.length) this.bytes = new Uint8Array(Math.max(size * 2, SMALLEST_REUSED));
    return this.bytes.subarray(0, size);
  }
}

/** Collects copies of bytes, in memory that it keeps when it is emptied. */
export class ByteCollector {
  private memory = new Uint8Array(0);
  length = 0;

  /** A view that is valid only until the next `add` or `clear`. */
  get bytes(): Bytes {
    return this.memory.subarray(0, this.length);
  }

  add(data: Uint8Array): void {
    const end = this.length + data.length;
    if (end > this.memory.length) {
      const { bytes } = this;
      const growth = end > LARGEST_KEPT ? 1.5 : 4;
      this.memory = new Uint8Array(Math.max(end * growth, SMALLEST_COLLECTED) >>> 0);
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

/** Copies each piece as it comes, since the next one may reuse its memory, and joins them. */
export function collectBytes(pieces: Iterable<Uint8Array>): Bytes {
  return concatBytes(Array.from(pieces, (piece) => piece.slice()));
}
