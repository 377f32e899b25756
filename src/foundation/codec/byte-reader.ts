import { type Bytes, concatBytes, NO_BYTES, toByteString } from '../base/bytes';
import { range } from '../base/collections';
import { ByteCollector, collectBytes } from '../base/reused-buffer';
import type { ByteString } from '../base/types';

/** Content that can be read at any offset, such as a dropped file. */
export interface RandomAccess {
  readonly size: number;
  read(offset: number, length: number): Bytes;
}

const PIECE_SIZE = 1 << 20;

export function* piecesOf(source: RandomAccess, start = 0, end = source.size, size = PIECE_SIZE): Generator<Bytes> {
  for (let at = start; at < end; at += size) yield source.read(at, Math.min(size, end - at));
}

export function randomAccessTo(bytes: Bytes): RandomAccess {
  return { size: bytes.length, read: (offset, length) => bytes.subarray(offset, offset + length) };
}

/** Content that is kept in pieces of one size, but for the last. Reads must lie within it. */
export function inEqualPieces(size: number, pieceSize: number, pieceAt: (index: number) => RandomAccess): RandomAccess {
  const read = (offset: number, length: number) =>
    concatBytes(
      range(Math.floor(offset / pieceSize), Math.ceil((offset + length) / pieceSize)).map((index) => {
        const start = Math.max(offset - index * pieceSize, 0);
        return pieceAt(index).read(start, Math.min(offset + length - index * pieceSize, pieceSize) - start);
      }),
    );
  return { size, read };
}

/**
 * Reads exact amounts from a stream that arrives in pieces. The source may reuse a piece's memory, so a result is good
 * only until the next read.
 */
export class ByteReader {
  private readonly pieces: Iterator<Bytes>;
  private current = NO_BYTES;

  constructor(
    pieces: Iterable<Bytes>,
    private readonly cutShort: (got: number, wanted: number) => Error,
  ) {
    this.pieces = pieces[Symbol.iterator]();
  }

  /** The next bytes, left unread. There are fewer only at the end. */
  peek(length: number): Bytes {
    while (this.current.length < length) {
      if (this.current.length) this.current = this.current.slice();
      const next = this.pieces.next();
      if (next.done) break;
      this.current = this.current.length ? concatBytes([this.current, next.value]) : next.value;
    }
    return this.current.subarray(0, length);
  }

  /** As many of the next bytes as are at hand, left unread. There are none only at the end. */
  peekPiece(): Bytes {
    this.peek(1);
    return this.current;
  }

  /** Exactly `length` bytes, or all that is left with `Infinity`. */
  *stream(length: number): Generator<Bytes> {
    for (let left = length; left > 0;) {
      if (!this.peek(1).length) {
        if (length === Infinity) return;
        throw this.cutShort(length - left, length);
      }
      const piece = this.current.subarray(0, left);
      this.current = this.current.subarray(piece.length);
      left -= piece.length;
      yield piece;
    }
  }

  /** Bytes that span pieces are joined in `into`, if it is given. */
  read(length: number, into?: ByteCollector): Bytes {
    if (length > this.current.length) {
      if (!into) return collectBytes(this.stream(length));
      into.clear();
      for (const piece of this.stream(length)) into.add(piece);
      return into.bytes;
    }
    const bytes = this.current.subarray(0, length);
    this.current = this.current.subarray(length);
    return bytes;
  }

  skip(length: number): void {
    const pieces = this.stream(length);
    while (!pieces.next().done);
  }
}

/** A big-endian number of `size` bytes. */
export function readUint(reader: ByteReader, size: number): number {
  const bytes = reader.read(size);
  let value = 0;
  for (let at = 0; at < size; at++) value = value * 256 + bytes[at]!;
  return value;
}

export function readString(reader: ByteReader, length: number): ByteString {
  return toByteString(reader.read(length));
}

/** Keys and values as bundles and obsolescence markers hold them: a byte for the length of each, and then their bytes. */
export function readPairs(reader: ByteReader, count: number): [key: ByteString, value: ByteString][] {
  const lengths = Array.from(reader.read(2 * count));
  return Array.from({ length: count }, (_, at) => {
    const key = readString(reader, lengths[2 * at]!);
    return [key, readString(reader, lengths[2 * at + 1]!)];
  });
}
