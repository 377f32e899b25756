/** Rebuilds revisions from their chunks and checks their hashes, many in one kernel call. */
import type { Bytes } from '../base/bytes';
import { ReusedBuffer } from '../base/reused-buffer';
import { heap, heapWords, kernels, resultBytes, Scratch } from './instance';
import { OK } from './status';

/** A range of some bytes. Making a `subarray` for each chunk would cost more than inflating it. */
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

/** The words of a job in `asm/rebuild.ts`. Three nodes follow its fields. */
const JOB_BASE = 0;
const JOB_CHUNK_COUNT = 1;
const JOB_IS_CHECKED = 2;
const JOB_STATUS = 3;
const JOB_TEXT = 4;
const JOB_TEXT_LENGTH = 5;
const JOB_NODES = 6;
export const NODE_WORDS = 5;
const JOB_WORDS = JOB_NODES + 3 * NODE_WORDS;

/** The words of a chunk there. */
const CHUNK_DATA = 0;
const CHUNK_LENGTH = 1;
const CHUNK_IS_PLAIN = 2;
const CHUNK_WORDS = 3;

/** A text's block starts with its parents' nodes, which are hashed with it. */
const TEXT_OFFSET = 40;

export function plainChunk(source: Uint8Array): Chunk {
  return { source, start: 0, length: source.length, isPlain: true };
}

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

function writeChunks(words: Int32Array, chunks: Chunk[], addresses: Map<Uint8Array, number>): void {
  chunks.forEach(({ source, start, length, isPlain }, index) => {
    const at = index * CHUNK_WORDS;
    words[at + CHUNK_DATA] = addresses.get(source)! + start;
    words[at + CHUNK_LENGTH] = length;
    words[at + CHUNK_IS_PLAIN] = isPlain ? 1 : 0;
  });
}

function writeJobs(words: Int32Array, jobs: RebuildJob[], nodeWords: Int32Array): void {
  jobs.forEach((job, index) => {
    const start = index * JOB_WORDS;
    words[start + JOB_BASE] = job.base;
    words[start + JOB_CHUNK_COUNT] = job.chunks.length;
    words[start + JOB_IS_CHECKED] = job.nodes.length;
    let at = start + JOB_NODES;
    for (const node of job.nodes)
      for (let word = 0; word < NODE_WORDS; word++) words[at++] = node < 0 ? 0 : nodeWords[node + word]!;
  });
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
    writeChunks(heapWords(chunkTable, chunks.length * CHUNK_WORDS), chunks, addresses);
    writeJobs(heapWords(jobTable, jobs.length * JOB_WORDS), jobs, nodeWords);

    kernels().applyDeltaBatch(jobTable, jobs.length, chunkTable);

    const results = heapWords(jobTable, jobs.length * JOB_WORDS);
    for (let at = JOB_TEXT; at < results.length; at += JOB_WORDS)
      if (results[at]) scratch.adopt(results[at]! - TEXT_OFFSET);
    for (let index = 0; index < jobs.length; index++) {
      const at = index * JOB_WORDS;
      const text = results[at + JOB_TEXT]! >>> 0;
      receive(
        index,
        results[at + JOB_STATUS]!,
        text ? heap().subarray(text, text + results[at + JOB_TEXT_LENGTH]!) : undefined,
      );
    }
  });
}

const decoded = new ReusedBuffer();

/** A stored chunk's content, which is good until the next call; or the status that says why it cannot be decoded. */
export function decodeChunk(stored: Uint8Array): Bytes | number {
  const status = Scratch.use((scratch) => kernels().decodeChunk(scratch.copy(stored), stored.length));
  return status === OK ? resultBytes(decoded) : status;
}
