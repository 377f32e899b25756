/** A table has records in the order of their keys, cut into pieces. */
import { type Bytes, toByteString } from '../../../foundation/base/bytes';
import type { ByteString } from '../../../foundation/base/types';
import type { PieceRef, TableRoot } from './format';
import { type Frame, parseFrame } from './frames';

/**
 * Work that needs pieces. It yields those that it needs next, and is given their content. So one lookup serves both the
 * reader, which waits for requests, and the engine, which cannot.
 */
export type Reading<Result> = Generator<PieceRef[], Result, Bytes[]>;

export type Row<Value = Bytes> = [key: ByteString, value: Value];

/** Sorts after every key, as those are bytes. */
export const AFTER_ALL = '\u0100';

const parsedPieces = new WeakMap<Bytes, Frame<ByteString[]>>();

function parsePiece(piece: Bytes): Frame<ByteString[]> {
  if (!parsedPieces.has(piece)) parsedPieces.set(piece, parseFrame(piece));
  return parsedPieces.get(piece)!;
}

/** How many of the keys are at most `key`. */
function countUpTo(keys: ByteString[], key: ByteString): number {
  let low = 0;
  let high = keys.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (keys[middle]! <= key) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** From the last row at or before `first`, if there is one, to the last at or before `last`. */
function rowsCovering<Value>(keys: ByteString[], values: Value[], first: ByteString, last: ByteString): Row<Value>[] {
  const start = Math.max(countUpTo(keys, first) - 1, 0);
  return keys.slice(start, countUpTo(keys, last)).map((key, at) => [key, values[start + at]!]);
}

function* rowsIn(pieces: Row<PieceRef>[], first: ByteString, last: ByteString): Reading<Row[]> {
  const contents = yield pieces.map(([, ref]) => ref);
  return contents.map(parsePiece).flatMap(({ label, parts }) => rowsCovering(label, parts, first, last));
}

export class Table {
  constructor(private readonly root: TableRoot) {}

  /** The pieces that hold the records from `first` to `last`, each with its first key. */
  *pieces(first = '', last = AFTER_ALL): Reading<Row<PieceRef>[]> {
    let pieces = rowsCovering(this.root.keys, this.root.pieces, first, last);
    for (let level = this.root.depth; level > 0; level--)
      pieces = (yield* rowsIn(pieces, first, last)).map(([key, ref]) => [key, toByteString(ref)]);
    return pieces;
  }

  /** The records from `first` to `last`, and the one before them if none has the key `first`. */
  *covering(first: ByteString, last = first): Reading<Row[]> {
    return yield* rowsIn(yield* this.pieces(first, last), first, last);
  }

  *between(first = '', last = AFTER_ALL): Reading<Row[]> {
    return (yield* this.covering(first, last)).filter(([key]) => key >= first);
  }

  *startingWith(prefix: ByteString): Reading<Row[]> {
    return yield* this.between(prefix, prefix + AFTER_ALL);
  }

  *get(key: ByteString): Reading<Bytes | undefined> {
    return (yield* this.between(key, key))[0]?.[1];
  }
}

export function* recordsOfPiece(ref: PieceRef): Reading<Row[]> {
  return yield* rowsIn([['', ref]], '', AFTER_ALL);
}
