/** Collects revisions into batches for a checker, which may work on them while more arrive. */
import { type Bytes, toHex } from '../../foundation/base/bytes';
import { range } from '../../foundation/base/collections';
import { HgError } from '../../foundation/base/errors';
import { ByteCollector } from '../../foundation/base/reused-buffer';
import type { ByteString } from '../../foundation/base/types';
import { BatchChecker, type Checker, type CheckFailure } from '../../foundation/kernel/check-batch';
import { describeStatus } from '../../foundation/kernel/status';

const BATCH_TEXT_BYTES = 3 << 20;
const BATCH_JOBS = 512;
const MOST_KEPT = 24;
/** So many bytes of deltas may wait for the checker. */
const LONGEST_QUEUE = 32 << 20;

export class HashQueue {
  private first = 0;
  private jobs: number[] = [];
  private names: ByteString[] = [];
  private readonly nodes = new Uint8Array(BATCH_JOBS * 60);
  private readonly deltas = new ByteCollector();
  private textBytes = 0;
  /** The jobs that the checker has a text for, oldest first. */
  private kept: number[] = [];
  private queuedBytes = 0;
  private readonly replies: Promise<void>[] = [];
  private failure: HgError | undefined;

  constructor(private readonly checker: Checker = new BatchChecker()) {}

  mayBuildOn(job: number | undefined): job is number {
    return job !== undefined && (job >= this.first || this.kept.includes(job));
  }

  /** `nodes` starts with the revision's node and its parents'. Without them it only serves as a base. Returns the job's number. */
  add(name: ByteString, base: number, delta: Bytes, textLength: number, nodes?: Bytes): number {
    const at = this.names.length;
    this.jobs.push(base, (this.jobs[at * 3 - 2] ?? 0) + delta.length, Number(!!nodes));
    for (let byte = 0; nodes && byte < 60; byte++)
      this.nodes[at * 60 + byte] = nodes[byte < 40 ? byte + 20 : byte - 40]!;
    this.deltas.add(delta);
    this.names.push(name);
    const job = this.first + at;
    this.textBytes += textLength;
    if (at + 1 === BATCH_JOBS || this.textBytes > BATCH_TEXT_BYTES * (at < 7 ? 8 : 1)) this.send();
    return job;
  }

  private send(): void {
    const { first, jobs, names, nodes, deltas } = this;
    if (!names.length) return;
    const bases = new Set(jobs.filter((_, at) => at % 3 === 0));
    // Later deltas mostly build on the ends of lines of history, in the revlog that is still open.
    const ends = range(first, first + names.length).filter(
      (job) => !bases.has(job) && names[job - first] === names.at(-1),
    );
    this.kept = [...this.kept.filter((job) => !bases.has(job)), ...ends].slice(-MOST_KEPT);
    const batch = {
      first,
      jobs: Int32Array.from(jobs),
      nodes: nodes.slice(0, names.length * 60),
      data: deltas.bytes.slice(),
      kept: this.kept,
    };
    const { length } = batch.data;
    const note = (failure: CheckFailure | undefined) => {
      const at = failure && failure.job - first;
      if (at !== undefined)
        this.failure ??= new HgError(
          'CORRUPT',
          `${describeStatus(failure!.status)} on ${names[at]}:${toHex(batch.nodes, at * 60 + 40, at * 60 + 46)}`,
        );
      this.queuedBytes -= length;
    };
    this.queuedBytes += length;
    this.replies.push(Promise.resolve(this.checker.check(batch)).then(note));
    [this.first, this.jobs, this.names, this.textBytes] = [first + names.length, [], [], 0];
    deltas.clear();
  }

  get isFull(): boolean {
    return this.queuedBytes > LONGEST_QUEUE;
  }

  /** Waits until all that was added is checked. */
  async drain(): Promise<void> {
    this.send();
    await Promise.all(this.replies.splice(0));
    if (this.failure) throw this.failure;
  }
}
