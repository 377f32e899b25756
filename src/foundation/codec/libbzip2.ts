/**
 * libbzip2's two whole-buffer calls, from the WebAssembly module that bzip2-wasm ships. The package's own loader cannot
 * be given the module's bytes, which the single-file build needs, and it sets globals under Node.
 */
import type { Bytes } from '../base/bytes';
import { HgError } from '../base/errors';
import { instantiate, WASM_PAGE_SIZE } from '../kernel/wasm-source';

type Buffers = [output: number, outputSize: number, input: number, inputSize: number];

interface Exports {
  memory: WebAssembly.Memory;
  emscripten_stack_init(): void;
  malloc(size: number): number;
  free(block: number): void;
  BZ2_bzBuffToBuffCompress(...args: [...Buffers, level: number, verbosity: number, workFactor: number]): number;
  BZ2_bzBuffToBuffDecompress(...args: [...Buffers, savesMemory: number, verbosity: number]): number;
}

const BZ_OK = 0;
const BZ_MEM_ERROR = -3;
const BEST_LEVEL = 9;
const WORD_SIZE = 4;

function outOfMemory(): never {
  throw new HgError('UNSUPPORTED', 'there is not enough memory for this much bzip2 data');
}

function internalFailure(): never {
  throw new HgError('INTERNAL', 'bzip2 failed');
}

/** Each result is a view of the module's memory, which is good until the next call. */
export class Libbzip2 {
  /** The memory that holds the last result. */
  private block = 0;

  private constructor(private readonly exports: Exports) {}

  /** A module's memory never shrinks, so each use gets an instance of its own. */
  static async load(): Promise<Libbzip2> {
    const exports: Exports = await instantiate<Exports>('bzip2', {
      // The library uses files only to report a failed assertion.
      wasi_snapshot_preview1: { fd_close: internalFailure, fd_write: internalFailure, fd_seek: internalFailure },
      env: {
        exit: internalFailure,
        emscripten_memcpy_big(to: number, from: number, size: number) {
          new Uint8Array(exports.memory.buffer).copyWithin(to, from, from + size);
        },
        emscripten_resize_heap(size: number) {
          return exports.memory.grow(Math.ceil((size - exports.memory.buffer.byteLength) / WASM_PAGE_SIZE));
        },
      },
    });
    exports.emscripten_stack_init();
    return new Libbzip2(exports);
  }

  compress(data: Uint8Array): Bytes {
    // The library's manual promises that the output fits in this.
    const capacity = Math.ceil(data.length * 1.01) + 600;
    const compress = (buffers: Buffers) => this.exports.BZ2_bzBuffToBuffCompress(...buffers, BEST_LEVEL, 0, 0);
    return this.run(data, capacity, compress) ?? internalFailure();
  }

  /** Undefined if the stream is damaged, is cut short, or holds more than `capacity` bytes. */
  decompress(stream: Uint8Array, capacity: number): Bytes | undefined {
    return this.run(stream, capacity, (buffers) => this.exports.BZ2_bzBuffToBuffDecompress(...buffers, 0, 0));
  }

  private run(data: Uint8Array, capacity: number, call: (buffers: Buffers) => number): Bytes | undefined {
    const { exports } = this;
    exports.free(this.block);
    this.block = exports.malloc(WORD_SIZE + data.length + capacity);
    const outputSize = this.block || outOfMemory();
    const input = outputSize + WORD_SIZE;
    const output = input + data.length;
    new Uint8Array(exports.memory.buffer).set(data, input);
    new DataView(exports.memory.buffer).setUint32(outputSize, capacity, true);
    const status = call([output, outputSize, input, data.length]);
    const length = new DataView(exports.memory.buffer).getUint32(outputSize, true);
    if (status === BZ_MEM_ERROR) outOfMemory();
    return status === BZ_OK ? new Uint8Array(exports.memory.buffer, output, length) : undefined;
  }
}
