/** Compresses with pako, a port of zlib. */
import {
  deflate,
  Z_DEFAULT_STRATEGY,
  Z_FINISH,
  Z_STREAM_END,
  zlibDeflate,
  zlibDeflateInit2,
  zlibDeflateReset,
  ZStream,
} from 'pako';
import { type Bytes, viewOf } from '../base/bytes';
import { getOrAdd } from '../base/collections';
import { HgError } from '../base/errors';

const DEFAULT_LEVEL = 6;
const BEST_LEVEL = 9;
const DEFLATE_METHOD = 8;
/** zlib is told a stream's wrapping by its `windowBits` option. */
const WINDOW_BITS = { raw: -15, zlib: 15 };
/** Without this pako finds matches as Chromium's fork of zlib does, and writes other bytes. */
const AS_ZLIB = { legacyHash: true };

const LONGEST_SHORT_INPUT = 4096;
/** zlib clears its hash table for each stream. At this memory level the table has 4,096 entries in place of 32,768. */
const SHORT_INPUT_MEMORY_LEVEL = 5;
const GZIP_TIME_OFFSET = 4;

/** The output is zlib's, byte for byte. */
export function compressZlib(data: Uint8Array, level = DEFAULT_LEVEL): Bytes {
  return deflate(data, { ...AS_ZLIB, level });
}

/** Without a header or a checksum, as in a zip archive. */
export function compressRaw(data: Uint8Array): Bytes {
  return data.length > LONGEST_SHORT_INPUT
    ? deflate(data, { ...AS_ZLIB, raw: true })
    : compressShort(data, WINDOW_BITS.raw);
}

/** `mtime` is in milliseconds since 1970. */
export function compressGzip(data: Uint8Array, mtime: number): Bytes {
  const file = deflate(data, { ...AS_ZLIB, gzip: true, level: BEST_LEVEL });
  viewOf(file).setUint32(GZIP_TIME_OFFSET, Math.floor(mtime / 1000), true);
  return file;
}

/** By their `windowBits`. */
const sharedStreams = new Map<number, ZStream>();

function openSharedStream(windowBits: number): ZStream {
  const stream = new ZStream();
  zlibDeflateInit2(
    stream,
    DEFAULT_LEVEL,
    DEFLATE_METHOD,
    windowBits,
    SHORT_INPUT_MEMORY_LEVEL,
    Z_DEFAULT_STRATEGY,
    AS_ZLIB.legacyHash,
  );
  stream.output = new Uint8Array(2 * LONGEST_SHORT_INPUT);
  return stream;
}

/** Short inputs share a compressor, as making one takes longer than using it. */
function compressShort(data: Uint8Array, windowBits: number): Bytes {
  const stream = getOrAdd(sharedStreams, windowBits, () => openSharedStream(windowBits));
  zlibDeflateReset(stream);
  stream.input = data;
  stream.next_in = 0;
  stream.avail_in = data.length;
  stream.next_out = 0;
  stream.avail_out = stream.output.length;
  if (zlibDeflate(stream, Z_FINISH) !== Z_STREAM_END) throw new HgError('INTERNAL', `zlib failed: ${stream.msg}`);
  return stream.output.slice(0, stream.next_out);
}

/** A zlib stream for a revlog. This is quicker than `compressZlib` on short data, and its bytes may differ. */
export function compressZlibChunk(data: Uint8Array): Bytes {
  return data.length > LONGEST_SHORT_INPUT ? compressZlib(data) : compressShort(data, WINDOW_BITS.zlib);
}
