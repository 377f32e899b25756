/** Inflates long streams, piece by piece. The short chunks of revlogs are inflated by a kernel. */
import type { ZStream } from 'pako';
// The main entry point is one module, which would put the inflater in the code that every command loads.
import { Inflate } from 'pako/browser/inflate';
import type { Bytes } from '../base/bytes';
import { ByteReader } from './byte-reader';
import { damagedStream, truncatedStream } from './stream-errors';

/** Deflate can expand a thousandfold, so small inputs keep the output bounded. */
const INPUT_STEP = 1 << 16;
/** Has pako hand over all the output that it has after each input. */
const Z_SYNC_FLUSH = 2;
/** zlib tells a stream's wrapping by its `windowBits` option. */
const WINDOW_BITS = { raw: -15, zlib: 15, gzip: 31 };

/** Reads one stream, and leaves what follows it unread. */
function* inflateStream(input: ByteReader, wrapping: keyof typeof WINDOW_BITS): Generator<Bytes> {
  const inflater = new Inflate({ windowBits: WINDOW_BITS[wrapping] });
  const output: Bytes[] = [];
  let state!: ZStream;
  inflater.onData = (piece) => output.push(piece);
  inflater.onStart = (started) => {
    state = started;
  };
  while (!inflater.ended) {
    const piece = input.peekPiece().subarray(0, INPUT_STEP);
    if (!piece.length) throw truncatedStream();
    inflater.push(piece, Z_SYNC_FLUSH);
    input.skip(piece.length - state.avail_in);
    yield* output.splice(0);
  }
  if (inflater.err) throw damagedStream(inflater.msg);
}

export function inflateRaw(pieces: Iterable<Bytes>): Generator<Bytes> {
  return inflateStream(new ByteReader(pieces, truncatedStream), 'raw');
}

export function unzlib(pieces: Iterable<Bytes>): Generator<Bytes> {
  return inflateStream(new ByteReader(pieces, truncatedStream), 'zlib');
}

/** Returns whether anything follows the zeros. */
function skipZeros(input: ByteReader): boolean {
  for (let piece = input.peekPiece(); piece.length; piece = input.peekPiece()) {
    const firstOther = piece.findIndex(Boolean);
    input.skip(firstOther < 0 ? piece.length : firstOther);
    if (firstOther >= 0) return true;
  }
  return false;
}

/** A gzip file may hold several streams, and tape tools pad it with zeros. */
export function* gunzip(pieces: Iterable<Bytes>): Generator<Bytes> {
  const input = new ByteReader(pieces, truncatedStream);
  do yield* inflateStream(input, 'gzip');
  while (skipZeros(input));
}
