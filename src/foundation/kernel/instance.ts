/** The WebAssembly module that `asm/` compiles to, and access to its memory. */
import type { Bytes } from '../base/bytes';
import { checkRevisionSize } from '../base/limits';
import type { ReusedBuffer } from '../base/reused-buffer';
import { instantiate } from './wasm-source';

export type Pointer = number;

interface Kernels {
  memory: WebAssembly.Memory;
  allocate(size: number): Pointer;
  release(block: Pointer): void;
  resultPointer(): Pointer;
  resultLength(): number;
  sha1(data: Pointer, length: number, digest: Pointer): void;
  crc32(data: Pointer, length: number, previous: number): number;
  applyDeltaBatch(jobs: Pointer, count: number, chunks: Pointer): void;
  decodeChunk(data: Pointer, length: number): number;
  parseIndex(data: Pointer, length: number, version: number, isInline: boolean, hasHeader: boolean): number;
  nodemapCreate(data: Pointer, length: number): Pointer;
  nodemapAdd(map: Pointer, nodes: Pointer, stride: number, count: number, firstUnmapped: number): number;
  nodemapFind(map: Pointer, prefix: Pointer, digits: number): number;
  nodemapSerialize(map: Pointer): void;
  nodemapFree(map: Pointer): void;
  parseDirstateV2(data: Pointer, length: number, rootOffset: number, rootCount: number): number;
  compareManifests(left: Pointer, leftLength: number, right: Pointer, rightLength: number): void;
  lineStarts(text: Pointer, length: number): void;
  linesContaining(text: Pointer, length: number, wanted: Pointer, wantedLength: number): number;
  findByte(from: Pointer, end: Pointer, byte: number): Pointer;
  writeRuns(left: Pointer, right: Pointer, runs: Pointer, count: number, marker: Pointer, markerLength: number): void;
  matchLines(left: Pointer, leftLength: number, right: Pointer, rightLength: number): void;
  makeDelta(base: Pointer, baseLength: number, text: Pointer, textLength: number): void;
}

let loaded: Kernels | undefined;
let loading: Promise<void> | undefined;
let heapView = new Uint8Array(0);

async function load(): Promise<void> {
  try {
    loaded = await instantiate<Kernels>('kernels');
  } catch (error) {
    // The next call tries again.
    loading = undefined;
    throw error;
  }
}

export function loadKernels(): Promise<void> {
  loading ??= load();
  return loading;
}

/** Every entry point awaits `loadKernels` before anything calls this. */
export function kernels(): Kernels {
  return loaded!;
}

/** Linear memory. A view is good only until the next kernel call, which may grow it. */
export function heap(): Bytes {
  if (!heapView.length) heapView = new Uint8Array(kernels().memory.buffer);
  return heapView;
}

export function heapWords(pointer: Pointer, count: number): Int32Array<ArrayBuffer> {
  return new Int32Array(heap().buffer, pointer, count);
}

/** A copy of the last kernel call's result. */
export function resultBytes(into?: ReusedBuffer): Bytes {
  const start = kernels().resultPointer() >>> 0;
  const result = heap().subarray(start, start + kernels().resultLength());
  if (!into) return result.slice();
  const copy = into.take(result.length);
  copy.set(result);
  return copy;
}

export function resultWords(into?: ReusedBuffer): Int32Array<ArrayBuffer> {
  const { buffer, length } = resultBytes(into);
  return new Int32Array(buffer, 0, length >> 2);
}

/** Blocks of linear memory that are released together. */
export class Scratch {
  private readonly blocks: Pointer[] = [];

  allocate(size: number): Pointer {
    checkRevisionSize(size);
    return this.adopt(kernels().allocate(size) >>> 0);
  }

  adopt(block: Pointer): Pointer {
    this.blocks.push(block);
    return block;
  }

  copy(bytes: Uint8Array): Pointer {
    const block = this.allocate(bytes.length);
    heap().set(bytes, block);
    return block;
  }

  static use<Result>(work: (scratch: Scratch) => Result): Result {
    const scratch = new Scratch();
    try {
      return work(scratch);
    } finally {
      for (const block of scratch.blocks) kernels().release(block);
    }
  }
}
