/**
 * A Git delta is the sizes of its base and its result, in seven bits a byte, and then commands. A command byte under
 * 128 inserts that many following bytes. Any other copies a range of the base: its low four bits say which bytes of
 * the offset follow, lowest first, and the next three which bytes of the size.
 */
import { type Bytes, concatBytes } from '../base/bytes';

const HIGH_BIT = 0x80;
const OFFSET_BYTES = 4;
const SIZE_BYTES = 3;
/** What a size of 0 stands for. */
const DEFAULT_SIZE = 0x10000;

class DeltaReader {
  private at = 0;

  constructor(private readonly delta: Bytes) {}

  get isDone(): boolean {
    return this.at === this.delta.length;
  }

  take(count: number): Bytes {
    if (this.at + count > this.delta.length) throw new Error('the delta is cut short');
    this.at += count;
    return this.delta.subarray(this.at - count, this.at);
  }

  byte(): number {
    return this.take(1)[0]!;
  }

  skipSize(): void {
    if (this.byte() & HIGH_BIT) this.skipSize();
  }

  /** A number of `count` bytes, of which only those are stored whose bits are set in `present`. */
  sparseNumber(present: number, count: number): number {
    let value = 0;
    for (let place = 0; place < count; place++) if (present & (1 << place)) value += this.byte() * 256 ** place;
    return value;
  }
}

function copiedRange(base: Bytes, command: number, reader: DeltaReader): Bytes {
  const offset = reader.sparseNumber(command, OFFSET_BYTES);
  const size = reader.sparseNumber(command >> OFFSET_BYTES, SIZE_BYTES) || DEFAULT_SIZE;
  if (offset + size > base.length) throw new Error('the delta does not fit the file');
  return base.subarray(offset, offset + size);
}

export function applyGitDelta(base: Bytes, delta: Bytes): Bytes {
  const reader = new DeltaReader(delta);
  reader.skipSize();
  reader.skipSize();
  const parts: Bytes[] = [];
  while (!reader.isDone) {
    const command = reader.byte();
    parts.push(command & HIGH_BIT ? copiedRange(base, command, reader) : reader.take(command));
  }
  return concatBytes(parts);
}
