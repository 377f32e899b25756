/** Long deflate streams. The short chunks of revlogs are inflated by a kernel. */
import { Gunzip, Inflate, Unzlib } from 'fflate';
import { type Bytes, NO_BYTES, viewOf } from '../base/bytes';
import { HgError, messageOf } from '../base/errors';
import { crc32 } from '../kernel/hashes';
import { piecesOf, type RandomAccess } from './byte-reader';

/** Deflate can expand a thousandfold, so small inputs keep the output bounded. */
const INPUT_STEP = 1 << 16;
const TRAILER_SIZE = 8;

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
  function* push(data: Uint8Array, isLast: boolean) {
    try {
      stream.push(data, isLast);
    } catch (error) {
      if (error instanceof HgError) throw error;
      throw new HgError(
        'BAD_ARCHIVE',
        `the compressed data is ${isLast ? 'truncated' : `damaged (${messageOf(error)})`}`,
      );
    } finally {
      yield* ready.splice(0);
    }
  }
  for (const piece of pieces) {
    for (let at = 0; at < piece.length; at += INPUT_STEP) yield* push(piece.subarray(at, at + INPUT_STEP), false);
  }
  yield* push(NO_BYTES, true);
}

export function inflateRaw(pieces: Iterable<Bytes>): Generator<Bytes> {
  return decompress(new Inflate(), pieces);
}

export function unzlib(pieces: Iterable<Bytes>): Generator<Bytes> {
  return decompress(new Unzlib(), pieces);
}

/** Tape tools pad a file with zeros, which fflate would take for a further member. */
function sizeWithoutPadding(source: RandomAccess): number {
  for (let end = source.size; end > 0; end -= INPUT_STEP) {
    const start = Math.max(end - INPUT_STEP, 0);
    const last = source.read(start, end - start).findLastIndex(Boolean);
    if (last >= 0) return start + last + 1;
  }
  return 0;
}

/** fflate skips gzip's checksums, so they are checked here. */
export function* gunzip(source: RandomAccess): Generator<Bytes> {
  let crc = 0;
  const checkTrailer = (...possibleEnds: number[]) => {
    const ends = possibleEnds.filter((end) => end >= TRAILER_SIZE && end <= source.size);
    if (ends.some((end) => viewOf(source.read(end - TRAILER_SIZE, 4)).getUint32(0, true) === crc)) return;
    throw new HgError('BAD_ARCHIVE', 'the compressed data is truncated or damaged (its checksum is wrong)');
  };
  const stream = new Gunzip();
  stream.onmember = (offset) => {
    checkTrailer(offset);
    crc = 0;
  };
  const size = sizeWithoutPadding(source);
  yield* decompress(stream, piecesOf(source, 0, size), (data) => (crc = crc32(data, crc)));
  // The trailer may itself end in zeros.
  checkTrailer(...Array.from({ length: TRAILER_SIZE }, (_, zeros) => size + zeros));
}
