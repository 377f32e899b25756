/** Adds revisions that arrive as deltas. It checks them in batches, and stores the deltas themselves where it can. */
import { type Bytes, concatBytes, fromHex, NO_BYTES, startsWithBytes } from '../base/bytes';
import { getOrAdd, range } from '../base/collections';
import { HgError } from '../base/errors';
import { type NodeId, NULL_NODE, NULL_REV, type Rev, shortNode } from '../base/types';
import { applyDelta, rebuildBatch } from '../kernel/rebuild';
import { describeStatus, HASH_MISMATCH, OK } from '../kernel/status';
import { makeDelta } from '../kernel/texts';
import { copySourceIn, Filelog } from './filelog';
import { Journal } from './journal';
import { CENSORED, GENERAL_DELTA, plainChunk, Revlog } from './revlog';
import { RevlogData } from './revlog-data';
import {
  type Chain,
  compress,
  dataEnd,
  describeChain,
  ENTRY_SIZE,
  formatEntry,
  isCheapChain,
  LARGEST_INLINE,
  type NewRevision,
  requireWhole,
  split,
} from './revlog-writer';

export interface Delta {
  node: NodeId;
  p1: NodeId;
  p2: NodeId;
  /** The revision that `data` applies to. */
  base: NodeId;
  /** The changeset that brought the revision. */
  link: NodeId;
  flags: number;
  data: Bytes;
}

interface Incoming extends NewRevision {
  known: { node: NodeId; flags: number };
  base: Rev;
  data: Bytes;
  /** The chunk to store, if the delta itself serves. */
  chunk?: Bytes;
  textLength: number;
}

const BATCH_BYTES = 4 << 20;
const BATCH_REVISIONS = 256;
const CENSORED_MARK = '\x01\ncensored:';

export class DeltaReceiver {
  private batch: Incoming[] = [];
  private batchBytes = 0;
  private readonly added = new Map<NodeId, Rev>();
  private readonly chains = new Map<Rev, Chain>();
  private readonly oldLength: number;
  /** The entries from here on are not in the index file yet. */
  private indexed: Rev;
  /** Chunks that are not in their file yet, and where the next one goes among all chunks. */
  private chunks: Bytes[] = [];
  private offset: number;

  /** `inspect` sees each new text as a view that it must not keep. */
  constructor(
    private readonly revlog: Revlog,
    private readonly journal: Journal,
    private readonly inspect?: (text: Bytes) => void,
  ) {
    requireWhole(revlog);
    this.oldLength = this.indexed = revlog.length;
    this.offset = dataEnd(revlog);
  }

  findRev(node: NodeId): Rev | undefined {
    return node === NULL_NODE
      ? NULL_REV
      : (this.added.get(node) ?? (this.oldLength ? this.revlog.findRev(node) : undefined));
  }

  private require(node: NodeId, role: string): Rev {
    const rev = this.findRev(node);
    if (rev === undefined) throw new HgError('CORRUPT', `${this.revlog.name}@${node}: unknown ${role}`);
    return rev;
  }

  /** Returns the revision's number, which is an old one if it was there already. Without `link` it links to itself. */
  add({ node, p1, p2, base, flags, data }: Delta, link?: Rev): Rev {
    const existing = this.findRev(node);
    if (existing !== undefined) return existing;
    if (flags & ~CENSORED)
      throw new HgError(
        'UNSUPPORTED',
        `${this.revlog.name}@${node}: revision flags 0x${flags.toString(16)} are not supported`,
      );
    const rev = this.revlog.length + this.batch.length;
    const parents = { p1: this.require(p1, 'parent'), p2: this.require(p2, 'parent') };
    let baseRev = this.require(base, 'delta base');
    if (
      !(this.revlog.features & GENERAL_DELTA) &&
      this.revlog.name !== '00changelog' &&
      baseRev !== NULL_REV &&
      baseRev !== rev - 1
    ) {
      // Without general delta, a chunk can only build on the revision before it.
      this.flush();
      [data, baseRev] = [
        makeDelta(this.revlog.readRaw(rev - 1), applyDelta(this.revlog.readRaw(baseRev), data)),
        rev - 1,
      ];
    }
    const { length, index } = this.revlog;
    // An estimate serves to size the batch.
    const textLength =
      data.length +
      (baseRev < 0 ? 0 : baseRev < length ? index.textLength(baseRev) : this.batch[baseRev - length]!.textLength);
    this.batch.push({
      ...parents,
      known: { node, flags },
      link: link ?? rev,
      base: baseRev,
      data,
      text: NO_BYTES,
      textLength,
    });
    this.added.set(node, rev);
    if (
      ((this.batchBytes += textLength) >= BATCH_BYTES && this.batch.length >= 4) ||
      this.batch.length >= BATCH_REVISIONS ||
      this.batchBytes > 16 * BATCH_BYTES
    )
      this.flush();
    return rev;
  }

  private nodeOf(rev: Rev): NodeId {
    const { length, index } = this.revlog;
    return rev < length ? index.node(rev) : this.batch[rev - length]!.known.node;
  }

  /** Checks the batch's hashes. Texts are kept where they will be stored whole, or where the next batch may start. */
  private rebuild(): void {
    const { revlog, batch } = this;
    const first = revlog.length;
    const nodes = fromHex(batch.map(({ p1, p2, known }) => this.nodeOf(p1) + this.nodeOf(p2) + known.node).join(''));
    const jobs = batch.map(({ base, data }, at) => ({
      base: Math.max(base - first, -1),
      chunks: base < first ? [plainChunk(revlog.readRaw(base)), plainChunk(data)] : [plainChunk(data)],
      nodes: [at * 15, at * 15 + 5, at * 15 + 10],
    }));
    const isBase = new Set(batch.map(({ base }) => base - first));
    rebuildBatch(jobs, new Int32Array(nodes.buffer), (at, status, text) => {
      const revision = batch[at]!;
      const isCensored = !!text && revlog instanceof Filelog && startsWithBytes(text, CENSORED_MARK);
      if (status !== OK && !(isCensored && status === HASH_MISMATCH))
        throw new HgError('CORRUPT', `${describeStatus(status)} on ${revlog.name}:${shortNode(revision.known.node)}`);
      revision.known.flags = status === OK ? 0 : CENSORED;
      revision.textLength = text!.length;
      // A copy must have the null revision first. Some versions of hg swapped its parents.
      if (revision.p2 === NULL_REV && revlog instanceof Filelog && copySourceIn(text!))
        [revision.p1, revision.p2] = [NULL_REV, revision.p1];
      this.inspect?.(text!);
      this.planChunk(revision, first + at);
      if (!revision.chunk || !isBase.has(at)) revision.text = text!.slice();
    });
  }

  /** Takes the delta as the chunk, if that keeps its chain cheap. */
  private planChunk(revision: Incoming, rev: Rev): void {
    const { revlog } = this;
    const { base, data, textLength, known } = revision;
    const isBaseSound = !(base < revlog.length
      ? revlog.index.flags(base)
      : this.batch[base - revlog.length]!.known.flags);
    const isAllowed = base !== NULL_REV && revlog.name !== '00changelog' && !known.flags && isBaseSound;
    const chain = isAllowed ? getOrAdd(this.chains, base, () => describeChain(revlog, base)) : undefined;
    const chunk = chain && compress(revlog, data);
    if (chunk && isCheapChain(chain, chunk.length, textLength)) revision.chunk = chunk;
    // A text that starts a chain compresses to about a third.
    this.chains.set(
      rev,
      revision.chunk
        ? { root: chain!.root, count: chain!.count + 1, bytes: chain!.bytes + chunk!.length }
        : { root: rev, count: 1, bytes: textLength / 3 },
    );
  }

  /** Checks all that was added. This process can then read it, but others see it only after `publish`. */
  flush(): void {
    const { revlog } = this;
    const { index } = revlog;
    if (this.batch.length) this.rebuild();
    for (const revision of this.batch) {
      const rev = revlog.length;
      const { text, textLength, p1, p2, link, known } = revision;
      const chunk = revision.chunk ?? compress(revlog, text);
      const base = !revision.chunk ? rev : revlog.features & GENERAL_DELTA ? revision.base : index.base(revision.base);
      if (!revision.chunk) this.chains.set(rev, { root: rev, count: 1, bytes: chunk.length });
      const offset = this.offset + (revlog.isInline ? (rev + 1) * ENTRY_SIZE : 0);
      index.put(rev, {
        offset,
        flags: known.flags,
        storedLength: chunk.length,
        textLength: revlog.version ? textLength : -1,
        base,
        link,
        p1,
        p2,
        node: known.node,
      });
      if (text.length && !known.flags && revlog.name !== '00changelog') revlog.remember(rev, text);
      this.chunks.push(chunk);
      this.offset += chunk.length;
    }
    [this.batch, this.batchBytes] = [[], 0];
    this.storeChunks();
  }

  /** Makes the chunks readable. Those of an inline revlog wait in memory, with their entries. */
  private storeChunks(): void {
    const { revlog, journal } = this;
    if (!this.chunks.length) return;
    if (revlog.isInline) {
      const stored = revlog.files.folder.read(revlog.files.encode(`${revlog.name}.i`)) ?? NO_BYTES;
      revlog.data = new RevlogData(revlog.files, `${revlog.name}.i`, concatBytes([stored, ...this.waitingEntries()]));
      if (this.offset < LARGEST_INLINE) return;
      split(revlog, journal, this.indexed);
    } else journal.append(`${revlog.name}.d`, concatBytes(this.chunks));
    this.chunks = [];
  }

  private waitingEntries(): Bytes[] {
    const { revlog, indexed } = this;
    return range(indexed, revlog.length).flatMap((rev) => {
      const entry = revlog.index.entry(rev);
      if (!revlog.isInline) return [formatEntry(revlog, rev, entry, entry.offset)];
      return [formatEntry(revlog, rev, entry, entry.offset - (rev + 1) * ENTRY_SIZE), this.chunks[rev - indexed]!];
    });
  }

  publish(): void {
    const { revlog } = this;
    this.flush();
    if (this.indexed < revlog.length) this.journal.append(`${revlog.name}.i`, concatBytes(this.waitingEntries()));
    [this.indexed, this.chunks] = [revlog.length, []];
  }
}
