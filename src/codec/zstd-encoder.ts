/** libzstd's compressor. Its module has minified names, so package.json pins the exact version. */
import type { Bytes } from '../base/bytes';
import { HgError } from '../base/errors';
import { instantiate } from '../kernel/wasm-source';

interface Exports {
  f: WebAssembly.Memory;
  g: () => void;
  i: (size: number) => number;
  j: () => number;
  l: (...[context, output, capacity, input, size, dictionary, dictionarySize, level]: number[]) => number;
  s: (size: number) => number;
  t: (block: number) => void;
}

const PAGE = 1 << 16;
const USUAL_LEVEL = 3;

/** Undefined until `loadZstdEncoder` has finished. */
export let compressZstd: ((data: Uint8Array, level?: number) => Bytes) | undefined;

export async function loadZstdEncoder(): Promise<NonNullable<typeof compressZstd>> {
  if (compressZstd) return compressZstd;
  const fail = () => {
    throw new HgError('UNSUPPORTED', 'there is not enough memory to compress this much with zstd');
  };
  const growHeap = (size: number) => memory.grow(Math.ceil(((size >>> 0) - memory.buffer.byteLength) / PAGE));
  const exports: Exports = await instantiate<Exports>('zstd-encoder', {
    a: { a: fail, b: fail, c: fail, d: fail, e: growHeap },
  });
  const { f: memory, g: initialize, i: boundFor, j: createContext, l: compress, s: allocate, t: release } = exports;
  initialize();
  const context = createContext();

  return (compressZstd = (data, level = USUAL_LEVEL) => {
    const capacity = boundFor(data.length);
    const input = allocate(data.length + capacity) || fail();
    try {
      new Uint8Array(memory.buffer).set(data, input);
      const size = compress(context, input + data.length, capacity, input, data.length, 0, 0, level);
      return size < 0 ? fail() : new Uint8Array(memory.buffer, input + data.length, size).slice();
    } finally {
      release(input);
    }
  });
}
