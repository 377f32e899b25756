/** Adds revisions that arrive as deltas, and stores those deltas themselves where it can. */
import { type Bytes, concatBytes, NO_BYTES, startsWithBytes, toHex } from '../../foundation/base/bytes';
import { HgError } from '../../foundation/base/errors';
import { ByteCollector } from '../../foundation/base/reused-buffer';
import { asNode, type NodeId, NULL_REV, type Rev } from '../../foundation/base/types';
import { makeDelta } from '../../foundation/kernel/texts';
import { applyDelta, HUNK_HEADER_SIZE, lengthAfter, wholeDelta } from './delta';
import { copySourceIn, Filelog, METADATA_MARK } from './filelog';
import { HashQueue } from './hash-queue';
import { Journal } from './journal';
import { hashRevision } from './revision-hash';
import { CENSORED, Revlog, STORED_ELSEWHERE } from './revlog';
import { RevlogData } from './revlog-data';
import { ENTRY_SIZE, formatEntries, GENERAL_DELTA } from './revlog-format';
import { NODE_SIZE } from './revlog-index';
import {
  type Chain,
  compress,
  dataEnd,
  describeChain,
  isCheapChain,
  LARGEST_INLINE,
  requireWhole,
  split,
} from './revlog-writer';

/** Where each node stands in a delta's `nodes`. `LINK` is the changeset that brought the revision. */
export const NODE = 0;
export const P1 = 20;
export const P2 = 40;
export const BASE = 60;
export const LINK = 80;

export interface Delta {
  nodes: Bytes;
  flags: number;
  data: Bytes;
}

export const nodeIn = ({ nodes }: Delta, field: number): NodeId => asNode(toHex(nodes, field, field + NODE_SIZE));

/** Compressing a shorter chunk saves too little for its time. */
const SMALLEST_COMPRESSED = 512;
const FLUSH_BYTES = 1 << 20;

/** Folds a node's first four bytes into a small integer. The null node gives 0. */
const keyAt = (bytes: Bytes, at: number) =>
  (bytes[at]! << 22) ^ (bytes[at + 1]! << 15) ^ (bytes[at + 2]! << 8) ^ bytes[at + 3]!;

export class DeltaReceiver {
  private readonly oldLength: number;
  /** The new revisions by `keyAt` of their nodes, which is far quicker than by the nodes as strings. */
  private readonly added = new Map<number, Rev>();
  private hasEqualKeys = false;
  private readonly chains = new Map<Rev, Chain>();
  /** The checker's job for each revision. */
  private readonly jobs = new Map<Rev, number>();
  private readonly withMetadata = new Set<Rev>();
  /** The entries from here on are not in the index file yet. */
  private indexed: Rev;
  /** The size of all chunks that the revlog can read back. */
  private readable: number;
  /** The size of all chunks, with those that still wait in `chunks`. */
  private offset: number;
  /** The text of the revision that is being added, if it had to be built. */
  private built: Bytes | undefined;

  /** With `inspect`, every text is built and stored whole, as suits the changelog. */
  constructor(
    private readonly revlog: Revlog,
    private readonly journal: Journal,
    private readonly queue: HashQueue,
    /** Holds the chunks that are not in their file yet. It is empty again after `publish`. */
    private readonly chunks: ByteCollector,
    private readonly inspect?: (text: Bytes) => void,
  ) {
    requireWhole(revlog);
    this.oldLength = revlog.length;
    this.indexed = revlog.length;
    this.offset = dataEnd(revlog);
    this.readable = this.offset;
  }

  findRev(nodes: Bytes, at: number): Rev | undefined {
    const { revlog } = this;
    const key = keyAt(nodes, at);
    const rev = this.added.get(key) ?? NULL_REV;
    if ((rev !== NULL_REV || !key) && revlog.index.hasNode(rev, nodes, at)) return rev;
    // If every revision is in `added`, a miss there is final.
    return this.oldLength || this.hasEqualKeys || !key
      ? revlog.findRev(asNode(toHex(nodes, at, at + NODE_SIZE)))
      : undefined;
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

  /** Most deltas are stored as they come, so their texts are built only on demand. */
  private build(base: Rev, data: Bytes): Bytes {
    this.built ??= applyDelta(this.textOf(base), data);
    return this.built;
  }

  private lengthOf(rev: Rev): number {
    const isInIndex = rev !== NULL_REV && this.revlog.version !== 0;
    return isInIndex ? this.revlog.index.textLength(rev) : this.textOf(rev).length;
  }

  private requireKnownFlags(delta: Delta): void {
    const { files, name } = this.revlog;
    if (!(delta.flags & ~(CENSORED | (files.outside ? STORED_ELSEWHERE : 0)))) return;
    const flags = `0x${delta.flags.toString(16)}`;
    throw new HgError('UNSUPPORTED', `${name}@${nodeIn(delta, NODE)}: revision flags ${flags} are not supported`);
  }

  /** Only a text whose base has metadata, or whose delta starts with some, is built to find out. */
  private hasMetadata(base: Rev, data: Bytes): boolean {
    if (!(this.revlog instanceof Filelog)) return false;
    const mayHave = this.withMetadata.has(base) || startsWithBytes(data, METADATA_MARK, HUNK_HEADER_SIZE);
    return mayHave && startsWithBytes(this.build(base, data), METADATA_MARK);
  }

  /** Older changegroups have no flags. A censored revision then shows by its note, which does not match its hash. */
  private isCensored(delta: Delta, text: Bytes, p1: Rev, p2: Rev): boolean {
    const { index } = this.revlog;
    if (!startsWithBytes(text, 'censored:', METADATA_MARK.length)) return false;
    return hashRevision(text, index.node(p1), index.node(p2)) !== nodeIn(delta, NODE);
  }

  /** The revision as a delta's chunk, unless that would make its chain costly to read. */
  private deltaChunk(givenBase: Rev, givenData: Bytes, textLength: number): Bytes | undefined {
    const { revlog } = this;
    if (givenBase === NULL_REV || this.inspect) return undefined;
    // Without general delta, a chunk can only build on the revision before it.
    const base = revlog.features & GENERAL_DELTA ? givenBase : revlog.length - 1;
    if (revlog.index.flags(base)) return undefined;
    const data = base === givenBase ? givenData : this.deltaFrom(base, this.build(givenBase, givenData));
    const chain = this.chains.get(base) ?? describeChain(revlog, base);
    const chunk = compress(revlog, data, SMALLEST_COMPRESSED);
    if (!isCheapChain(chain, chunk.length, textLength)) return undefined;
    this.chains.set(revlog.length, { root: chain.root, count: chain.count + 1, bytes: chain.bytes + chunk.length });
    return chunk;
  }

  private deltaFrom(base: Rev, text: Bytes): Bytes {
    return makeDelta(this.textOf(base), text);
  }

  /** The index's `base` for a new delta. Without general delta that is the start of the chain. */
  private storedBase(givenBase: Rev): Rev {
    const { revlog } = this;
    return revlog.features & GENERAL_DELTA ? givenBase : revlog.index.base(revlog.length - 1);
  }

  /** Returns the revision's number, which is an old one if it was there already. Without `link` it links to itself. */
  add(delta: Delta, link?: Rev): Rev {
    const existing = this.findRev(delta.nodes, NODE);
    if (existing !== undefined) return existing;
    const rev = this.revlog.length;
    this.requireKnownFlags(delta);
    this.addNew(delta, rev, link ?? rev);
    return rev;
  }

  private addNew(delta: Delta, rev: Rev, link: Rev): void {
    const { revlog } = this;
    const { nodes, data } = delta;
    let p1 = this.require(delta, P1, 'unknown parent');
    let p2 = this.require(delta, P2, 'unknown parent');
    const base = this.require(delta, BASE, 'unknown delta base');
    const baseJob = this.jobFor(base);
    const textLength = lengthAfter(data, this.lengthOf(base));
    this.built = undefined;

    let flags = delta.flags & STORED_ELSEWHERE;
    if (this.hasMetadata(base, data)) {
      const text = this.build(base, data);
      this.withMetadata.add(rev);
      if (this.isCensored(delta, text, p1, p2)) flags = CENSORED;
      // A copy must have the null revision first. Some versions of hg swapped its parents.
      if (p2 === NULL_REV && copySourceIn(text)) {
        p2 = p1;
        p1 = NULL_REV;
      }
    }
    this.jobs.set(rev, this.queue.add(revlog.name, baseJob, data, textLength, flags ? undefined : nodes));
    this.inspect?.(this.build(base, data));

    const asDelta = flags ? undefined : this.deltaChunk(base, data, textLength);
    const chunk = asDelta ?? compress(revlog, this.build(base, data), SMALLEST_COMPRESSED);
    if (this.built && !flags) revlog.remember(rev, this.built);
    revlog.index.put(rev, {
      offset: this.offset + (revlog.isInline ? (rev + 1) * ENTRY_SIZE : 0),
      flags,
      storedLength: chunk.length,
      textLength: revlog.version ? textLength : -1,
      base: asDelta ? this.storedBase(base) : rev,
      link,
      p1,
      p2,
      node: nodes.subarray(NODE, P1),
    });
    this.noteAdded(rev, keyAt(nodes, NODE), chunk);
  }

  private noteAdded(rev: Rev, key: number, chunk: Bytes): void {
    this.hasEqualKeys ||= this.added.has(key);
    this.added.set(key, rev);
    this.chunks.add(chunk);
    this.offset += chunk.length;
    if (this.offset > this.readable + FLUSH_BYTES) this.flush();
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
    this.indexed = revlog.length;
    this.readable = this.offset;
    this.chunks.clear();
  }
}
