import type { Bytes } from '../base/bytes';
import { heap, heapWords, kernels, resultBytes, Scratch } from './instance';
import { OK } from './status';

export interface Chunk {
  data: Uint8Array;
  /** Whether `data` is already decompressed. */
  isPlain: boolean;
}

export interface RebuildJob {
  /** An earlier job of the batch that the chunks apply to, or -1 if the first chunk is a full text. */
  base: number;
  chunks: Chunk[];
  /** Both parents' nodes and then the expected one, 60 bytes. Without them the hash is not checked. */
  nodes?: Uint8Array;
}

const JOB_WORDS = 21;
const NODES_OFFSET = 24;
const CHUNK_WORDS = 3;
const TEXT_OFFSET = 40;

/**
 * Rebuilds and checks each job's text. `receive` gets a view of linear memory, or undefined if there is no text:
 * it must copy what it keeps, and call no kernel.
 */
export function rebuildBatch(jobs: RebuildJob[], receive: (index: number, status: number, text?: Bytes) => void): void {
  let chunkCount = 0;
  let dataSize = 0;
  for (const { chunks } of jobs) {
    chunkCount += chunks.length;
    for (const { data } of chunks) dataSize += data.length;
  }
  Scratch.use((scratch) => {
    const jobTable = scratch.allocate(jobs.length * JOB_WORDS * 4);
    const chunkTable = scratch.allocate(chunkCount * CHUNK_WORDS * 4);
    let dataAt = scratch.allocate(dataSize);
    const jobWords = heapWords(jobTable, jobs.length * JOB_WORDS);
    const chunkWords = heapWords(chunkTable, chunkCount * CHUNK_WORDS);
    const memory = heap();
    let chunkAt = 0;
    jobs.forEach(({ base, chunks, nodes }, index) => {
      const at = index * JOB_WORDS;
      jobWords[at] = base;
      jobWords[at + 1] = chunks.length;
      jobWords[at + 2] = nodes ? 1 : 0;
      if (nodes) memory.set(nodes, jobTable + at * 4 + NODES_OFFSET);
      for (const { data, isPlain } of chunks) {
        memory.set(data, dataAt);
        chunkWords[chunkAt++] = dataAt;
        chunkWords[chunkAt++] = data.length;
        chunkWords[chunkAt++] = isPlain ? 1 : 0;
        dataAt += data.length;
      }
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

/** A stored chunk's content, or the status that says why it has none. */
export function decodeChunk(stored: Uint8Array): Bytes | number {
  const status = Scratch.use((scratch) => kernels.decodeChunk(scratch.copy(stored), stored.length));
  return status === OK ? resultBytes() : status;
}
