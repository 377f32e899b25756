/** Adds revisions that arrive as deltas, and stores those deltas themselves where it can. */
import { type Bytes, concatBytes, NO_BYTES, startsWithBytes, toHex } from '../../foundation/base/bytes';
import { HgError } from '../../foundation/base/errors';
import { ByteCollector } from '../../foundation/base/reused-buffer';
import { type NodeId, NULL_REV, type Rev } from '../../foundation/base/types';
import { makeDelta } from '../../foundation/kernel/texts';
import { applyDelta, lengthAfter, wholeDelta } from './delta';
import { copySourceIn, Filelog } from './filelog';
import { HashQueue } from './hash-queue';
import { Journal } from './journal';
import { CENSORED, GENERAL_DELTA, Revlog, STORED_ELSEWHERE } from './revlog';
import { RevlogData } from './revlog-data';
import {
  type Chain,
  compress,
  dataEnd,
  describeChain,
  ENTRY_SIZE,
  formatEntries,
  hashRevision,
  isCheapChain,
  LARGEST_INLINE,
  requireWhole,
  split,
} from './revlog-writer';

/** Where each node stands in a delta's `nodes`. `LINK` is the changeset that brought the revision. */
export const [NODE, P1, P2, BASE, LINK] = [0, 20, 40, 60, 80];

export interface Delta {
  nodes: Bytes;
  flags: number;
  data: Bytes;
}

export const nodeIn = ({ nodes }: Delta, field: number): NodeId => toHex(nodes, field, field + 20);

/** Compressing a shorter chunk saves too little for its time. */
const SMALLEST_COMPRESSED = 512;
const FLUSH_BYTES = 1 << 20;
const METADATA_MARK = '\x01\n';

const keyAt = (bytes: Bytes, at: number) =>
  (bytes[at]! << 22) ^ (bytes[at + 1]! << 15) ^ (bytes[at + 2]! << 8) ^ bytes[at + 3]!;

export class DeltaReceiver {
  private readonly oldLength: number;
  /** The new revisions by the start of their nodes, which is far quicker than by all of it as text. */
  private readonly added = new Map<number, Rev>();
  private hasEqualKeys = false;
  private readonly chains = new Map<Rev, Chain>();
  private readonly jobs = new Map<Rev, number>();
  private readonly withMetadata = new Set<Rev>();
  /** The entries from here on are not in the index file yet. */
  private indexed: Rev;
  /** Where the chunks that are not in their file yet start and end among all chunks. */
  private readable: number;
  private offset: number;

  /** With `inspect`, every text is built and stored whole, as suits the changelog. */
  constructor(
    private readonly revlog: Revlog,
    private readonly journal: Journal,
    private readonly queue: HashQueue,
    /** Holds those chunks. It is empty again after `publish`. */
    private readonly chunks: ByteCollector,
    private readonly inspect?: (text: Bytes) => void,
  ) {
    requireWhole(revlog);
    this.oldLength = this.indexed = revlog.length;
    this.offset = this.readable = dataEnd(revlog);
  }

  findRev(nodes: Bytes, at: number): Rev | undefined {
    const { revlog } = this;
    const key = keyAt(nodes, at);
    const rev = this.added.get(key) ?? NULL_REV;
    if ((rev !== NULL_REV || !key) && revlog.index.hasNode(rev, nodes, at)) return rev;
    return this.oldLength || this.hasEqualKeys || !key ? revlog.findRev(toHex(nodes, at, at + 20)) : undefined;
  }

  require(delta: Delta, field: number, complaint: string): Rev {
    const rev = this.findRev(delta.nodes, field);
    if (rev === undefined) throw new HgError('CORRUPT', `${this.revlog.name}@${nodeIn(delta, field)}: ${complaint}`);
    return rev;
  }

  private textOf(rev: Rev): Bytes {
    if (rev === NULL_REV) return NO_BYTES;
    if (!this.revlog.isCached(rev)) this.flush();
    return this.revlog.index.flags(rev) ? this.revlog.readRaw(rev) : this.revlog.borrow(rev);
  }

  /** The checker's job that has a revision's text. */
  private jobFor(rev: Rev): number {
    const known = this.jobs.get(rev);
    if (rev === NULL_REV || this.queue.mayBuildOn(known)) return known ?? -1;
    const text = this.textOf(rev);
    if (startsWithBytes(text, METADATA_MARK)) this.withMetadata.add(rev);
    const job = this.queue.add(this.revlog.name, -1, wholeDelta(text), text.length);
    this.jobs.set(rev, job);
    return job;
  }

  private deltaFrom(base: Rev, text: Bytes): Bytes {
    return makeDelta(this.textOf(base), text);
  }

  /** The delta as a chunk, unless that would make its chain costly to read. */
  private chunkOf(data: Bytes, base: Rev, textLength: number): Bytes | undefined {
    const { revlog } = this;
    if (base === NULL_REV || this.inspect || revlog.index.flags(base)) return undefined;
    const chain = this.chains.get(base) ?? describeChain(revlog, base);
    const chunk = compress(revlog, data, SMALLEST_COMPRESSED);
    if (!isCheapChain(chain, chunk.length, textLength)) return undefined;
    this.chains.set(revlog.length, { root: chain.root, count: chain.count + 1, bytes: chain.bytes + chunk.length });
    return chunk;
  }

  /** Returns the revision's number, which is an old one if it was there already. Without `link` it links to itself. */
  add(delta: Delta, link?: Rev): Rev {
    const { revlog } = this;
    const { index, length: rev } = revlog;
    const { nodes, data } = delta;
    const existing = this.findRev(nodes, NODE);
    if (existing !== undefined) return existing;
    if (delta.flags & ~(CENSORED | (revlog.files.outside ? STORED_ELSEWHERE : 0)))
      throw new HgError(
        'UNSUPPORTED',
        `${revlog.name}@${nodeIn(delta, NODE)}: revision flags 0x${delta.flags.toString(16)} are not supported`,
      );

    let p1 = this.require(delta, P1, 'unknown parent');
    let p2 = this.require(delta, P2, 'unknown parent');
    const base = this.require(delta, BASE, 'unknown delta base');
    const baseJob = this.jobFor(base);
    const textLength = lengthAfter(
      data,
      base === NULL_REV || !revlog.version ? this.textOf(base).length : index.textLength(base),
    );
    let text: Bytes | undefined;
    const build = () => (text ??= applyDelta(this.textOf(base), data));

    let flags = delta.flags & STORED_ELSEWHERE;
    if (
      revlog instanceof Filelog &&
      (this.withMetadata.has(base) || startsWithBytes(data, METADATA_MARK, 12)) &&
      startsWithBytes(build(), METADATA_MARK)
    ) {
      this.withMetadata.add(rev);
      if (
        startsWithBytes(build(), 'censored:', 2) &&
        hashRevision(build(), index.node(p1), index.node(p2)) !== nodeIn(delta, NODE)
      )
        flags = CENSORED;
      // A copy must have the null revision first. Some versions of hg swapped its parents.
      if (p2 === NULL_REV && copySourceIn(build())) [p1, p2] = [NULL_REV, p1];
    }
    this.jobs.set(rev, this.queue.add(revlog.name, baseJob, data, textLength, flags ? undefined : nodes));
    this.inspect?.(build());

    // Without general delta, a chunk can only build on the revision before it.
    const isGeneral = (revlog.features & GENERAL_DELTA) !== 0;
    const from = isGeneral || base === NULL_REV || this.inspect ? base : rev - 1;
    const reused = flags
      ? undefined
      : this.chunkOf(from === base ? data : this.deltaFrom(from, build()), from, textLength);
    const chunk = reused ?? compress(revlog, build(), SMALLEST_COMPRESSED);
    if (text && !flags) revlog.remember(rev, text);

    const offset = this.offset + (revlog.isInline ? (rev + 1) * ENTRY_SIZE : 0);
    index.put(rev, {
      offset,
      flags,
      storedLength: chunk.length,
      textLength: revlog.version ? textLength : -1,
      base: reused ? (isGeneral ? from : index.base(from)) : rev,
      link: link ?? rev,
      p1,
      p2,
      node: nodes.subarray(NODE, P1),
    });
    this.hasEqualKeys ||= this.added.has(keyAt(nodes, NODE));
    this.added.set(keyAt(nodes, NODE), rev);
    this.chunks.add(chunk);
    if ((this.offset += chunk.length) > this.readable + FLUSH_BYTES) this.flush();
    return rev;
  }

  /** Lets this process read what was added. The chunks of an inline revlog wait in memory, with their entries. */
  flush(): void {
    const { revlog, journal } = this;
    if (this.readable === this.offset) return;
    this.readable = this.offset;
    if (revlog.isInline) {
      const stored = revlog.files.folder.read(revlog.files.encode(`${revlog.name}.i`)) ?? NO_BYTES;
      revlog.data = new RevlogData(revlog.files, `${revlog.name}.i`, concatBytes([stored, this.waitingEntries()]));
      if (this.offset < LARGEST_INLINE) return;
      split(revlog, journal, this.indexed);
    } else journal.append(`${revlog.name}.d`, this.chunks.bytes);
    this.chunks.clear();
  }

  private waitingEntries(): Bytes {
    return formatEntries(
      this.revlog,
      this.indexed,
      this.revlog.length,
      this.revlog.isInline ? this.chunks.bytes : undefined,
    );
  }

  /** Lets other processes see it too. */
  publish(): void {
    const { revlog } = this;
    if (!revlog.isInline || this.offset >= LARGEST_INLINE) this.flush();
    if (this.indexed < revlog.length) this.journal.append(`${revlog.name}.i`, this.waitingEntries());
    [this.indexed, this.readable] = [revlog.length, this.offset];
    this.chunks.clear();
  }
}
