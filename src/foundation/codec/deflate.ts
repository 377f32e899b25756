/** Compresses with pako, whose output is zlib's byte for byte. */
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
import { HgError } from '../base/errors';

const DEFAULT_LEVEL = 6;
const BEST_LEVEL = 9;
const DEFLATE_METHOD = 8;
const WINDOW_BITS = 15;
/** Without this pako finds matches as Chromium's fork of zlib does, and writes other bytes. */
const AS_ZLIB = { legacyHash: true };

const LARGEST_SHORT_CHUNK = 4096;
/** zlib clears its hash table for each stream. At this memory level the table has 4,096 entries in place of 32,768. */
const SHORT_CHUNK_MEMORY_LEVEL = 5;
const GZIP_TIME_OFFSET = 4;

export function compressZlib(data: Uint8Array, level = DEFAULT_LEVEL): Bytes {
  return deflate(data, { ...AS_ZLIB, level });
}

/** Without a header or a checksum, as in a zip archive. */
export function compressRaw(data: Uint8Array): Bytes {
  return deflate(data, { ...AS_ZLIB, raw: true });
}

/** `mtime` is in milliseconds since 1970. */
export function compressGzip(data: Uint8Array, mtime: number): Bytes {
  const file = deflate(data, { ...AS_ZLIB, gzip: true, level: BEST_LEVEL });
  viewOf(file).setUint32(GZIP_TIME_OFFSET, Math.floor(mtime / 1000), true);
  return file;
}

let shortChunkStream: ZStream | undefined;

function openShortChunkStream(): ZStream {
  const stream = new ZStream();
  zlibDeflateInit2(
    stream,
    DEFAULT_LEVEL,
    DEFLATE_METHOD,
    WINDOW_BITS,
    SHORT_CHUNK_MEMORY_LEVEL,
    Z_DEFAULT_STRATEGY,
    AS_ZLIB.legacyHash,
  );
  stream.output = new Uint8Array(2 * LARGEST_SHORT_CHUNK);
  return stream;
}

/** A zlib stream for a revlog. Most chunks are short, and they share one compressor: making it takes longer than using it. */
export function compressZlibChunk(data: Uint8Array): Bytes {
  if (data.length > LARGEST_SHORT_CHUNK) return compressZlib(data);
  shortChunkStream ??= openShortChunkStream();
  const stream = shortChunkStream;
  zlibDeflateReset(stream);
  stream.input = data;
  stream.next_in = 0;
  stream.avail_in = data.length;
  stream.next_out = 0;
  stream.avail_out = stream.output.length;
  if (zlibDeflate(stream, Z_FINISH) !== Z_STREAM_END) throw new HgError('INTERNAL', `zlib failed: ${stream.msg}`);
  return stream.output.slice(0, stream.next_out);
}
