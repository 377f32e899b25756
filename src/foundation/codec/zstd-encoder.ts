/** libzstd's compressor. Its module has minified names, so package.json pins the exact version. */
import { type Bytes, NO_BYTES } from '../base/bytes';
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
const STREAM_ROOM = 64 << 20;

/** Undefined until `loadZstdEncoder` has finished. */
export let compressZstd: ((parts: Iterable<Uint8Array>, level?: number) => Bytes) | undefined;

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

  let heap = NO_BYTES;
  const view = () => (heap.length ? heap : (heap = new Uint8Array(memory.buffer)));
  return (compressZstd = (parts, level = USUAL_LEVEL) => {
    // A stream's length is not known. Memory that is never touched costs nothing, so it gets plenty.
    let [room, length] = [
      Array.isArray(parts) ? (parts as Uint8Array[]).reduce((sum, part) => sum + part.length, 1) : STREAM_ROOM,
      0,
    ];
    let [input, output] = [allocate(room) || fail(), 0];
    try {
      for (const part of parts) {
        if (length + part.length > room) {
          const larger = allocate((room = 2 * (length + part.length))) || fail();
          view().copyWithin(larger, input, input + length);
          release(input);
          input = larger;
        }
        view().set(part, input + length);
        length += part.length;
      }
      const capacity = boundFor(length);
      output = allocate(capacity) || fail();
      const size = compress(context, output, capacity, input, length, 0, 0, level);
      return size < 0 ? fail() : view().slice(output, output + size);
    } finally {
      release(input);
      release(output);
    }
  });
}
