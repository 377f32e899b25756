/** libbzip2's compressor. */
import type { Bytes } from '../base/bytes';
import { HgError } from '../base/errors';
import { instantiate } from '../kernel/wasm-source';

interface Library {
  memory: WebAssembly.Memory;
  emscripten_stack_init(): void;
  malloc(size: number): number;
  free(block: number): void;
  BZ2_bzBuffToBuffCompress(...[output, outputSize, input, inputSize, level, verbosity, effort]: number[]): number;
}

const PAGE = 1 << 16;

export async function compressBzip2(data: Uint8Array): Promise<Bytes> {
  // The module's error reporting, which these calls never reach, is all that uses files.
  const unreachable = () => {
    throw new HgError('INTERNAL', 'bzip2 failed');
  };
  const library: Library = await instantiate<Library>('bzip2', {
    wasi_snapshot_preview1: { fd_close: unreachable, fd_write: unreachable, fd_seek: unreachable },
    env: {
      exit: unreachable,
      emscripten_memcpy_big: (to: number, from: number, size: number) => heap().copyWithin(to, from, from + size),
      emscripten_resize_heap: (size: number) => library.memory.grow(Math.ceil((size - heap().length) / PAGE)),
    },
  });
  const heap = () => new Uint8Array(library.memory.buffer);
  library.emscripten_stack_init();
  const capacity = Math.ceil(data.length * 1.01) + 600;
  const sizeWord = library.malloc(4 + data.length + capacity);
  const [input, output] = [sizeWord + 4, sizeWord + 4 + data.length];
  const size = () => new Uint32Array(library.memory.buffer, sizeWord, 1);
  heap().set(data, input);
  size()[0] = capacity;
  if (library.BZ2_bzBuffToBuffCompress(output, sizeWord, input, data.length, 9, 0, 0) !== 0) unreachable();
  return heap().slice(output, output + size()[0]!);
}
