/** libzstd's streaming decoder. Reads are synchronous, so whoever may meet zstd data calls `loadZstd` first. */
import { type Bytes, concatBytes } from '../base/bytes';
import { HgError } from '../base/errors';
import { instantiate } from '../kernel/wasm-source';

interface Decoder {
  memory: WebAssembly.Memory;
  malloc(size: number): number;
  ZSTD_createDCtx(): number;
  ZSTD_freeDCtx(context: number): void;
  ZSTD_decompressStream(context: number, output: number, input: number): number;
}

const BUFFER_SIZE = 1 << 17;
/** The library's input and output descriptors: address, size and position, a word each. */
const DESCRIPTOR_SIZE = 12;

let decoder: Decoder | undefined;
let loading: Promise<Decoder> | undefined;
let workspace = 0;
let chunkContext = 0;

export async function loadZstd(): Promise<void> {
  if (decoder) return;
  loading ??= instantiate<Decoder>('zstd-decoder', { env: { emscripten_notify_memory_growth() {} } });
  const loaded = await loading.finally(() => (loading = undefined));
  if (decoder) return;
  workspace = loaded.malloc(2 * DESCRIPTOR_SIZE + 2 * BUFFER_SIZE);
  chunkContext = loaded.ZSTD_createDCtx();
  decoder = loaded;
}

/** Decodes the next piece of a stream, and returns whether a frame ends with it. */
function feed(context: number, data: Uint8Array, output: Bytes[]): boolean {
  const { memory } = decoder!;
  const inputBuffer = workspace + 2 * DESCRIPTOR_SIZE;
  const outputBuffer = inputBuffer + BUFFER_SIZE;
  let wanted = 1;
  for (let at = 0, isFull = false; at < data.length || (isFull && wanted);) {
    const piece = data.subarray(at, at + BUFFER_SIZE);
    new Uint8Array(memory.buffer).set(piece, inputBuffer);
    new Uint32Array(memory.buffer, workspace, 6).set([inputBuffer, piece.length, 0, outputBuffer, BUFFER_SIZE, 0]);
    wanted = decoder!.ZSTD_decompressStream(context, workspace + DESCRIPTOR_SIZE, workspace);
    if (wanted < 0) throw new HgError('CORRUPT', `zstd data is damaged (error ${-wanted})`);
    const descriptors = new Uint32Array(memory.buffer, workspace, 6);
    output.push(new Uint8Array(memory.buffer, outputBuffer, descriptors[5]).slice());
    at += descriptors[2]!;
    isFull = descriptors[5] === BUFFER_SIZE;
  }
  return wanted === 0;
}

export function decompressZstd(data: Uint8Array): Bytes {
  if (!decoder) throw new HgError('CORRUPT', 'zstd data in a repository that does not require zstd');
  const parts: Bytes[] = [];
  let isWhole = false;
  try {
    isWhole = feed(chunkContext, data, parts);
  } finally {
    if (!isWhole) {
      decoder.ZSTD_freeDCtx(chunkContext);
      chunkContext = decoder.ZSTD_createDCtx();
    }
  }
  if (!isWhole) throw new HgError('CORRUPT', 'zstd data is cut short');
  return parts.length === 1 ? parts[0]! : concatBytes(parts);
}

/** Small inputs keep the output of each step bounded. */
const STREAM_STEP = 1 << 14;

export function* unzstd(pieces: Iterable<Bytes>): Generator<Bytes> {
  const context = decoder!.ZSTD_createDCtx();
  try {
    let isWhole = false;
    for (const piece of pieces) {
      for (let at = 0; at < piece.length; at += STREAM_STEP) {
        const output: Bytes[] = [];
        isWhole = feed(context, piece.subarray(at, at + STREAM_STEP), output);
        yield* output;
      }
    }
    if (!isWhole) throw new HgError('BAD_ARCHIVE', 'the compressed data is truncated');
  } finally {
    decoder!.ZSTD_freeDCtx(context);
  }
}
