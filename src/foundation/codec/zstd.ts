/**
 * libzstd's streaming decoder, from the WebAssembly module inside zstddec. That package's own class fetches a `data:`
 * URL, which a strict CSP forbids, and ignores decoding errors. Reads are synchronous, so whoever may meet zstd data
 * calls `loadZstd` first.
 */
import { type Bytes, NO_BYTES } from '../base/bytes';
import { HgError } from '../base/errors';
import { checkRevisionSize, LARGEST_REVISION } from '../base/limits';
import { ByteCollector } from '../base/reused-buffer';
import { instantiate } from '../kernel/wasm-source';
import { truncatedStream } from './stream-errors';

interface Decoder {
  memory: WebAssembly.Memory;
  malloc(size: number): number;
  ZSTD_createDCtx(): number;
  ZSTD_freeDCtx(context: number): void;
  ZSTD_decompressStream(context: number, output: number, input: number): number;
}

const BUFFER_SIZE = 1 << 17;
/** `ZSTD_inBuffer` and `ZSTD_outBuffer` each hold an address, a size and a position, a word each. */
const DESCRIPTOR_WORDS = 3;
const DESCRIPTOR_SIZE = 4 * DESCRIPTOR_WORDS;
const INPUT_POSITION = 2;
const OUTPUT_POSITION = DESCRIPTOR_WORDS + 2;

let decoder: Decoder | undefined;
let loading: Promise<Decoder> | undefined;
/** The address of the input's descriptor, the output's, and then their two buffers. */
let workspace = 0;
let chunkContext = 0;

export async function loadZstd(): Promise<void> {
  if (decoder) return;
  loading ??= instantiate<Decoder>('zstd-decoder', { env: { emscripten_notify_memory_growth() {} } });
  const loaded = await loading.finally(() => {
    loading = undefined;
  });
  if (decoder) return;
  workspace = loaded.malloc(2 * DESCRIPTOR_SIZE + 2 * BUFFER_SIZE);
  chunkContext = loaded.ZSTD_createDCtx();
  decoder = loaded;
}

let views = { bytes: NO_BYTES, words: new Uint32Array() };

/** Growing the memory empties all views of it. */
function memoryViews(): typeof views {
  if (!views.bytes.length) {
    const { buffer } = decoder!.memory;
    views = { bytes: new Uint8Array(buffer), words: new Uint32Array(buffer, workspace, 2 * DESCRIPTOR_WORDS) };
  }
  return views;
}

/** Decodes the next piece of a stream, and returns whether a frame ends with it. `emit` must copy what it gets. */
function feed(context: number, data: Uint8Array, emit: (output: Bytes) => void): boolean {
  const inputBuffer = workspace + 2 * DESCRIPTOR_SIZE;
  const outputBuffer = inputBuffer + BUFFER_SIZE;
  // The library answers 0 at a frame's end, and a negative code for an error.
  let wanted = 1;
  for (let at = 0, isFull = false; at < data.length || (isFull && wanted);) {
    const piece = data.length - at > BUFFER_SIZE || at ? data.subarray(at, at + BUFFER_SIZE) : data;
    const before = memoryViews();
    before.bytes.set(piece, inputBuffer);
    before.words.set([inputBuffer, piece.length, 0, outputBuffer, BUFFER_SIZE, 0]);
    wanted = decoder!.ZSTD_decompressStream(context, workspace + DESCRIPTOR_SIZE, workspace);
    if (wanted < 0) throw new HgError('CORRUPT', `zstd data is damaged (error ${-wanted})`);
    const { bytes, words } = memoryViews();
    at += words[INPUT_POSITION]!;
    isFull = words[OUTPUT_POSITION] === BUFFER_SIZE;
    emit(bytes.subarray(outputBuffer, outputBuffer + words[OUTPUT_POSITION]!));
  }
  return wanted === 0;
}

const ARENA_SIZE = 1 << 20;
/** Decoded chunks lie here one after another. When it is full a new one is made, so earlier chunks stay valid. */
let arena = new Uint8Array(ARENA_SIZE);
let chunkStart = 0;
let chunkEnd = 0;

function addToChunk(output: Bytes): void {
  if (chunkEnd + output.length > arena.length) {
    checkRevisionSize(chunkEnd - chunkStart + output.length);
    const begun = arena.subarray(chunkStart, chunkEnd);
    arena = new Uint8Array(Math.max(ARENA_SIZE, Math.min(2 * (begun.length + output.length), LARGEST_REVISION)));
    arena.set(begun);
    chunkStart = 0;
    chunkEnd = begun.length;
  }
  arena.set(output, chunkEnd);
  chunkEnd += output.length;
}

/** The content of one frame, as a range of bytes that is good until `releaseZstdChunks`. */
export function decodeZstdChunk(data: Uint8Array) {
  if (!decoder) throw new HgError('CORRUPT', 'zstd data in a repository that does not require zstd');
  chunkStart = chunkEnd;
  let isWhole = false;
  try {
    isWhole = feed(chunkContext, data, addToChunk);
  } finally {
    // A context that stopped inside a frame would take the next chunk for the rest of it.
    if (!isWhole) {
      decoder.ZSTD_freeDCtx(chunkContext);
      chunkContext = decoder.ZSTD_createDCtx();
    }
  }
  if (!isWhole) throw new HgError('CORRUPT', 'zstd data is cut short');
  return { source: arena, start: chunkStart, length: chunkEnd - chunkStart, isPlain: true };
}

export function releaseZstdChunks(): void {
  if (arena.length > ARENA_SIZE) arena = new Uint8Array(ARENA_SIZE);
  chunkEnd = 0;
}

/** Small inputs keep the output of each step bounded. */
const STREAM_STEP = 1 << 12;

/** Each piece of the result overwrites the one before. */
export function* unzstd(pieces: Iterable<Bytes>): Generator<Bytes> {
  const context = decoder!.ZSTD_createDCtx();
  const output = new ByteCollector();
  try {
    let isWhole = false;
    for (const piece of pieces) {
      for (let at = 0; at < piece.length; at += STREAM_STEP) {
        output.clear();
        isWhole = feed(context, piece.subarray(at, at + STREAM_STEP), (bytes) => output.add(bytes));
        yield output.bytes;
      }
    }
    if (!isWhole) throw truncatedStream();
  } finally {
    decoder!.ZSTD_freeDCtx(context);
  }
}
