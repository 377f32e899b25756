/** Checks the hashes of revisions that come as deltas. A batch is plain data, so another worker can do that. */
import { type Bytes, NO_BYTES } from '../base/bytes';
import { NODE_WORDS, plainChunk, rebuildBatch, type RebuildJob } from './rebuild';
import { OK } from './status';

/** The numbers that a batch has for each job. */
export const JOB_BASE = 0;
const JOB_DELTA_END = 1;
const JOB_IS_CHECKED = 2;
export const JOB_FIELDS = 3;

export interface CheckBatch {
  /** The number of its first job, among those of all batches. */
  first: number;
  /** For each job: the job that its delta applies to or -1, where the delta ends in `data`, and whether to check it. */
  jobs: Int32Array;
  /** For each job both parents' nodes, and its own. */
  nodes: Bytes;
  data: Bytes;
  /** The jobs whose texts later batches may build on. */
  kept: number[];
}

export interface CheckFailure {
  job: number;
  status: number;
}

export interface Checker {
  check(batch: CheckBatch): CheckFailure | undefined | Promise<CheckFailure | undefined>;
}

export class BatchChecker {
  private texts = new Map<number, Bytes>();

  check({ first, jobs, nodes, data, kept }: CheckBatch): CheckFailure | undefined {
    const work: RebuildJob[] = [];
    let start = 0;
    for (let at = 0; at < jobs.length; at += JOB_FIELDS) {
      const base = jobs[at + JOB_BASE]!;
      const end = jobs[at + JOB_DELTA_END]!;
      const delta = { source: data, start, length: end - start, isPlain: true };
      const firstNode = work.length * 3 * NODE_WORDS;
      work.push({
        base: Math.max(base - first, -1),
        chunks: base < first ? [plainChunk(this.texts.get(base) ?? NO_BYTES), delta] : [delta],
        nodes: jobs[at + JOB_IS_CHECKED] ? [firstNode, firstNode + NODE_WORDS, firstNode + 2 * NODE_WORDS] : [],
      });
      start = end;
    }
    let failure: CheckFailure | undefined;
    const texts = new Map(kept.map((job) => [job, this.texts.get(job) ?? NO_BYTES]));
    rebuildBatch(work, new Int32Array(nodes.buffer), (at, status, text) => {
      if (status !== OK) failure ??= { job: first + at, status };
      else if (texts.has(first + at)) texts.set(first + at, text!.slice());
    });
    this.texts = texts;
    return failure;
  }
}
