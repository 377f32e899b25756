/** Checks the hashes of revisions that come as deltas. A batch is plain data, so another worker can do that. */
import { type Bytes, NO_BYTES } from '../base/bytes';
import { rebuildBatch, type RebuildJob } from './rebuild';
import { OK } from './status';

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
    const plain = (source: Uint8Array, start = 0, end = source.length) => ({
      source,
      start,
      length: end - start,
      isPlain: true,
    });
    const work: RebuildJob[] = [];
    for (let at = 0; at < jobs.length / 3; at++) {
      const [base, delta] = [jobs[at * 3]!, plain(data, jobs[at * 3 - 2] ?? 0, jobs[at * 3 + 1])];
      work.push({
        base: Math.max(base - first, -1),
        chunks: base < first ? [plain(this.texts.get(base) ?? NO_BYTES), delta] : [delta],
        nodes: jobs[at * 3 + 2] ? [at * 15, at * 15 + 5, at * 15 + 10] : [],
      });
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
