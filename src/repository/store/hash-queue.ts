/** Collects revisions into batches for a checker, which may work on them while more arrive. */
import { type Bytes, toHex } from '../../foundation/base/bytes';
import { range } from '../../foundation/base/collections';
import { HgError } from '../../foundation/base/errors';
import { ByteCollector } from '../../foundation/base/reused-buffer';
import { type ByteString, shortNode } from '../../foundation/base/types';
import {
  BatchChecker,
  type Checker,
  type CheckFailure,
  JOB_BASE,
  JOB_FIELDS,
} from '../../foundation/kernel/check-batch';
import { describeStatus } from '../../foundation/kernel/status';
import { NODE_SIZE } from './revlog-index';

const BATCH_TEXT_BYTES = 3 << 20;
const BATCH_JOBS = 512;
/** The kernel hashes texts side by side, so a batch of fewer jobs than this may be that many times larger. */
const SMALLEST_BATCH = 8;
/** A job has both parents' nodes and then its own. */
const PARENTS_SIZE = 2 * NODE_SIZE;
const NODES_SIZE = 3 * NODE_SIZE;
const MOST_KEPT = 24;
/** So many bytes of deltas may wait for the checker. */
const LONGEST_QUEUE = 32 << 20;

export class HashQueue {
  private first = 0;
  private jobs: number[] = [];
  private names: ByteString[] = [];
  private readonly nodes = new Uint8Array(BATCH_JOBS * NODES_SIZE);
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

  /**
   * Returns the job's number. `nodes` starts with the revision's node and its parents'. A job without them is not
   * checked, and only serves as a base.
   */
  add(name: ByteString, base: number, delta: Bytes, textLength: number, nodes?: Bytes): number {
    const at = this.names.length;
    this.deltas.add(delta);
    this.jobs.push(base, this.deltas.length, nodes ? 1 : 0);
    if (nodes) this.copyNodes(nodes, at * NODES_SIZE);
    this.names.push(name);
    const job = this.first + at;
    this.textBytes += textLength;
    const count = at + 1;
    const mostBytes = BATCH_TEXT_BYTES * (count < SMALLEST_BATCH ? SMALLEST_BATCH : 1);
    if (count === BATCH_JOBS || this.textBytes > mostBytes) this.send();
    return job;
  }

  /** A loop, as two views and two calls of `set` for each revision would be slower. */
  private copyNodes(nodes: Bytes, start: number): void {
    for (let byte = 0; byte < PARENTS_SIZE; byte++) this.nodes[start + byte] = nodes[NODE_SIZE + byte]!;
    for (let byte = 0; byte < NODE_SIZE; byte++) this.nodes[start + PARENTS_SIZE + byte] = nodes[byte]!;
  }

  private send(): void {
    const { first, jobs, names, nodes, deltas } = this;
    if (!names.length) return;
    const bases = new Set(jobs.filter((_, at) => at % JOB_FIELDS === JOB_BASE));
    // Later deltas mostly build on revisions of the current revlog that nothing builds on yet.
    const ends = range(first, first + names.length).filter(
      (job) => !bases.has(job) && names[job - first] === names.at(-1),
    );
    this.kept = [...this.kept.filter((job) => !bases.has(job)), ...ends].slice(-MOST_KEPT);
    const batch = {
      first,
      jobs: Int32Array.from(jobs),
      nodes: nodes.slice(0, names.length * NODES_SIZE),
      data: deltas.bytes.slice(),
      kept: this.kept,
    };
    const { length } = batch.data;
    const note = (failure: CheckFailure | undefined) => {
      this.queuedBytes -= length;
      if (!failure) return;
      const at = failure.job - first;
      const node = toHex(batch.nodes, at * NODES_SIZE + PARENTS_SIZE, (at + 1) * NODES_SIZE);
      this.failure ??= new HgError('CORRUPT', `${describeStatus(failure.status)} on ${names[at]}:${shortNode(node)}`);
    };
    this.queuedBytes += length;
    this.replies.push(Promise.resolve(this.checker.check(batch)).then(note));
    this.first += names.length;
    this.jobs = [];
    this.names = [];
    this.textBytes = 0;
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
