/** Long deflate streams. The short chunks of revlogs are inflated by a kernel. */
import { Gunzip, Inflate } from 'fflate';
import { type Bytes, concatBytes, NO_BYTES, toByteString, viewOf } from '../base/bytes';
import { HgError, messageOf } from '../base/errors';
import { crc32 } from '../kernel/hashes';
import { piecesOf, type RandomAccess } from './byte-reader';

/** Deflate can expand a thousandfold, so small inputs keep the output bounded. */
const INPUT_STEP = 1 << 16;
/** Tape tools pad a gzip file with zeros, so its trailer may stand this far from the end. */
const TRAILER_REACH = 1 << 16;

interface Decompressor {
  ondata: (data: Bytes, final: boolean) => void;
  push(data: Uint8Array, final?: boolean): void;
}

function* decompress(stream: Decompressor, pieces: Iterable<Bytes>, onData?: (data: Bytes) => void): Generator<Bytes> {
  const ready: Bytes[] = [];
  stream.ondata = (data) => {
    onData?.(data);
    if (data.length) ready.push(data);
  };
  const push = (data: Uint8Array, isLast: boolean) => {
    try {
      stream.push(data, isLast);
    } catch (error) {
      if (error instanceof HgError) throw error;
      throw new HgError('BAD_ARCHIVE', `the compressed data is ${isLast ? 'truncated' : `damaged (${messageOf(error)})`}`);
    }
    return ready.splice(0);
  };
  for (const piece of pieces) {
    for (let at = 0; at < piece.length; at += INPUT_STEP) yield* push(piece.subarray(at, at + INPUT_STEP), false);
  }
  yield* push(NO_BYTES, true);
}

export function inflateRaw(pieces: Iterable<Bytes>): Generator<Bytes> {
  return decompress(new Inflate(), pieces);
}

/** fflate skips gzip's checksums, so they are checked here. */
export function* gunzip(source: RandomAccess): Generator<Bytes> {
  let crc = 0;
  const checkTrailer = (end: number) => {
    const expected = new Uint8Array(4);
    viewOf(expected).setUint32(0, crc, true);
    const tail = concatBytes([...piecesOf(source, Math.max(0, end - TRAILER_REACH), end)]);
    if (toByteString(tail).includes(toByteString(expected))) return;
    throw new HgError('BAD_ARCHIVE', 'the compressed data is truncated or damaged (its checksum is wrong)');
  };
  const stream = new Gunzip();
  stream.onmember = (offset) => {
    checkTrailer(offset);
    crc = 0;
  };
  yield* decompress(stream, piecesOf(source, 0, endOfData(source)), (data) => (crc = crc32(data, crc)));
  checkTrailer(source.size);
}

/** Leaves out zero padding, which the decoder would take for a damaged second member. */
function endOfData(source: RandomAccess): number {
  const start = Math.max(0, source.size - TRAILER_REACH);
  const lastData = source.read(start, source.size - start).findLastIndex((byte) => byte !== 0);
  return Math.min(source.size, start + lastData + 1 + 8);
}
