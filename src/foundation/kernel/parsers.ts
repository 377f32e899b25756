/** Kernels that parse a revlog's index and the dirstate. */
import { ReusedBuffer } from '../base/reused-buffer';
import { kernels, resultWords, Scratch } from './instance';
import { OK } from './status';

/** The records that `asm/revlog-index.ts` describes, for every whole entry of the file. */
export function parseIndex(data: Uint8Array, version: number, isInline: boolean) {
  const status = Scratch.use((scratch) =>
    kernels().parseIndex(scratch.copy(data), data.length, version, isInline, true),
  );
  return { records: resultWords(), isWhole: status === OK };
}

const page = new ReusedBuffer();

/** The records of whole entries from the revision `first` on, in version 1 and not inline. They are good until the next call. */
export function parseIndexPage(data: Uint8Array, first: number): Int32Array {
  Scratch.use((scratch) => kernels().parseIndex(scratch.copy(data), data.length, 1, false, first === 0));
  return resultWords(page);
}

/** The records that `asm/dirstate-v2.ts` describes, or undefined if the tree is malformed. */
export function parseDirstateTree(data: Uint8Array, rootOffset: number, rootCount: number): Int32Array | undefined {
  const status = Scratch.use((scratch) =>
    kernels().parseDirstateV2(scratch.copy(data), data.length, rootOffset, rootCount),
  );
  return status === OK ? resultWords() : undefined;
}
