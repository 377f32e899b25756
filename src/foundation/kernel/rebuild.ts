import type { Bytes } from '../base/bytes';
import { ReusedBuffer } from '../base/reused-buffer';
import { heap, heapWords, kernels, resultBytes, Scratch } from './instance';
import { OK } from './status';

/** A range of some bytes. Making a view of each would cost more than inflating it. */
export interface Chunk {
  source: Uint8Array;
  start: number;
  length: number;
  /** Whether it is already decompressed. */
  isPlain: boolean;
}

export interface RebuildJob {
  /** An earlier job of the batch that the chunks apply to, or -1 if the first chunk is a full text. */
  base: number;
  chunks: Chunk[];
  /** Where both parents' nodes and the expected one start in `nodeWords`, or -1 for null. Empty if the hash is not checked. */
  nodes: number[];
}

const JOB_WORDS = 21;
const FIRST_NODE_WORD = 6;
const NODE_WORDS = 5;
const CHUNK_WORDS = 3;
const TEXT_OFFSET = 40;

/** Copies the used part of each source once. Returns the address that each source's first byte would have. */
function copySources(scratch: Scratch, chunks: Chunk[]): Map<Uint8Array, number> {
  const used = new Map<Uint8Array, { start: number; end: number }>();
  for (const { source, start, length } of chunks) {
    const range = used.get(source);
    if (!range) used.set(source, { start, end: start + length });
    else {
      range.start = Math.min(range.start, start);
      range.end = Math.max(range.end, start + length);
    }
  }
  return new Map(
    Array.from(used, ([source, { start, end }]) => [source, scratch.copy(source.subarray(start, end)) - start]),
  );
}

/**
 * Rebuilds and checks each job's text. `receive` gets a view of linear memory, or undefined if there is no text:
 * it must copy what it keeps, and call no kernel.
 */
export function rebuildBatch(
  jobs: RebuildJob[],
  nodeWords: Int32Array,
  receive: (index: number, status: number, text?: Bytes) => void,
): void {
  const chunks: Chunk[] = [];
  for (const job of jobs) for (const chunk of job.chunks) chunks.push(chunk);
  Scratch.use((scratch) => {
    const addresses = copySources(scratch, chunks);
    const jobTable = scratch.allocate(jobs.length * JOB_WORDS * 4);
    const chunkTable = scratch.allocate(chunks.length * CHUNK_WORDS * 4);
    const jobWords = heapWords(jobTable, jobs.length * JOB_WORDS);
    const chunkWords = heapWords(chunkTable, chunks.length * CHUNK_WORDS);
    chunks.forEach(({ source, start, length, isPlain }, index) => {
      chunkWords[index * CHUNK_WORDS] = addresses.get(source)! + start;
      chunkWords[index * CHUNK_WORDS + 1] = length;
      chunkWords[index * CHUNK_WORDS + 2] = isPlain ? 1 : 0;
    });
    jobs.forEach((job, index) => {
      let at = index * JOB_WORDS;
      jobWords[at] = job.base;
      jobWords[at + 1] = job.chunks.length;
      jobWords[at + 2] = job.nodes.length;
      at += FIRST_NODE_WORD;
      for (const node of job.nodes)
        for (let word = 0; word < NODE_WORDS; word++) jobWords[at++] = node < 0 ? 0 : nodeWords[node + word]!;
    });

    kernels.applyDeltaBatch(jobTable, jobs.length, chunkTable);

    const results = heapWords(jobTable, jobs.length * JOB_WORDS);
    for (let at = 4; at < results.length; at += JOB_WORDS) if (results[at]) scratch.adopt(results[at]! - TEXT_OFFSET);
    for (let index = 0, at = 0; index < jobs.length; index++, at += JOB_WORDS) {
      const text = results[at + 4]! >>> 0;
      receive(index, results[at + 3]!, text ? heap().subarray(text, text + results[at + 5]!) : undefined);
    }
  });
}

const decoded = new ReusedBuffer();

/** A stored chunk's content until the next call, or the status that says why it has none. */
export function decodeChunk(stored: Uint8Array): Bytes | number {
  const status = Scratch.use((scratch) => kernels.decodeChunk(scratch.copy(stored), stored.length));
  return status === OK ? resultBytes(decoded) : status;
}
