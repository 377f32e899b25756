/**
 * A revlog holds every revision of one thing. Each revision has an entry in the index, `NAME.i`, and a chunk: a full
 * text, or a delta from an earlier revision. `revlog-format.ts` has the layout.
 */
import { type Bytes, NO_BYTES } from '../../foundation/base/bytes';
import { attempt, hasCode, HgError } from '../../foundation/base/errors';
import { hexByte } from '../../foundation/base/strings';
import { type ByteString, type NodeId, NULL_NODE, NULL_REV, type Rev, shortNode } from '../../foundation/base/types';
import { decodeZstdChunk, releaseZstdChunks } from '../../foundation/codec/zstd';
import { Nodemap } from '../../foundation/kernel/nodemap';
import { type Chunk, decodeChunk, plainChunk, rebuildBatch, type RebuildJob } from '../../foundation/kernel/rebuild';
import { describeStatus, HASH_MISMATCH, OK, UNKNOWN_COMPRESSION } from '../../foundation/kernel/status';
import { openIndexFile } from './index-file';
import { NodeKeys } from './node-keys';
import { readStoredTrie } from './nodemap-docket';
import { ReadAhead } from './read-ahead';
import { RevlogData } from './revlog-data';
import { GENERAL_DELTA, INLINE } from './revlog-format';
import type { RevlogIndex } from './revlog-index';
import type { StoreFiles } from './store-files';
import { TextCache } from './text-cache';

export { INLINE };

/** The flags of a revision. */
export const CENSORED = 1 << 15;
const ELLIPSIS = 1 << 14;
export const STORED_ELSEWHERE = 1 << 13;
const HAS_COPIES = 1 << 12;

/** A chunk's first byte tells its compression: NUL or `u` for none, `x` for zlib and `(` for zstd. */
const KNOWN_TAGS = '\0ux(';
const ZSTD_TAG = 0x28;
/** A batch's texts should stay in the processor's cache until they are hashed. */
const BATCH_BYTES = 2 << 20;
const BATCH_REVISIONS = 512;
/** The kernel hashes texts side by side, so a batch waits for this many, unless they are very large. */
const SMALLEST_BATCH = 8;
const LARGEST_BATCH_BYTES = 32 * BATCH_BYTES;
/** Version 0 does not record the lengths of its texts. */
const ASSUMED_TEXT_LENGTH = BATCH_BYTES / 16;
/** By the revlog's `cacheKey` plus the revision. */
const texts = new TextCache();
let revlogCount = 0;

function isBatchFull(count: number, bytes: number): boolean {
  return (bytes >= BATCH_BYTES && count >= SMALLEST_BATCH) || bytes >= LARGEST_BATCH_BYTES || count >= BATCH_REVISIONS;
}

const bytesOf = ({ source, start, length }: Chunk) => source.subarray(start, start + length) as Bytes;

export interface RevlogOptions {
  /** Read the entries that are whole, in place of refusing a damaged index. */
  toleratesDamage?: boolean;
}

export class Revlog {
  readonly index: RevlogIndex;
  readonly version: number;
  features: number;
  data: RevlogData;
  readonly nodemap: Nodemap;
  /** Whether the index goes on after its last whole entry. */
  readonly isCutShort: boolean;
  /** A changeset whose parents are damaged keeps its place in the history. */
  private readonly dropsBadParents: boolean;
  private readonly keys: NodeKeys | undefined;
  private readAhead: ReadAhead | undefined;
  private readonly cacheKey = revlogCount++ * 2 ** 31;

  constructor(
    readonly files: StoreFiles,
    readonly name: ByteString,
    { toleratesDamage = false }: RevlogOptions = {},
  ) {
    this.dropsBadParents = toleratesDamage && name === '00changelog';
    const { header, index, content, isWhole } = openIndexFile(files, name);
    if (!isWhole && !toleratesDamage) throw new HgError('CORRUPT', `index ${name} is corrupted`);
    this.version = header.version;
    this.features = header.features;
    this.index = index;
    this.isCutShort = !isWhole;
    const isPaged = !content;
    if (isPaged && !name.includes('/')) this.keys = new NodeKeys(index, files.caches, name);
    this.data = this.isInline ? new RevlogData(files, `${name}.i`, content) : new RevlogData(files, `${name}.d`);
    this.nodemap = new Nodemap(
      this.index,
      this.hasPersistentNodemap ? () => readStoredTrie(files.folder, name, this.index) : undefined,
    );
  }

  get length(): number {
    return this.index.length;
  }

  get isInline(): boolean {
    return (this.features & INLINE) !== 0;
  }

  get hasPersistentNodemap(): boolean {
    return this.files.requirements.has('persistent-nodemap') && !this.name.includes('/') && !this.isInline;
  }

  /** The revision whose node starts with the hex digits, else `NOT_FOUND` or `AMBIGUOUS`. */
  findPrefix(prefix: ByteString): Rev {
    return this.keys?.find(prefix) ?? this.nodemap.find(prefix);
  }

  findRev(node: NodeId): Rev | undefined {
    if (node === NULL_NODE) return NULL_REV;
    const rev = /^[\da-f]{40}$/.test(node) ? this.findPrefix(node) : -1;
    return rev < 0 ? undefined : rev;
  }

  rev(node: NodeId): Rev {
    const rev = this.findRev(node);
    if (rev === undefined)
      throw new HgError('CORRUPT', `${this.name}@${node}: ${this.name.includes('/') ? 'no match found' : 'no node'}`);
    return rev;
  }

  /** The real parents, without the null revision. Each is below `rev`, so no walk over them can loop. */
  parents(rev: Rev): Rev[] {
    const p1 = this.index.p1(rev);
    const p2 = this.index.p2(rev);
    if (rev >= 0 && (p1 >= rev || p2 >= rev || p1 < NULL_REV || p2 < NULL_REV)) {
      // The revision's hash then fails, which marks it as damaged.
      if (this.dropsBadParents) return [p1, p2].filter((parent) => parent >= 0 && parent < rev);
      throw new HgError('CORRUPT', `parent out of range in ${this.name}:${rev}`);
    }
    if (p1 === NULL_REV) return p2 === NULL_REV ? [] : [p2];
    return p2 === NULL_REV ? [p1] : [p1, p2];
  }

  /** The revision that the chunk is a delta from, or undefined if it is a full text. */
  deltaBase(rev: Rev): Rev | undefined {
    const base = this.index.base(rev);
    if (base === rev) return undefined;
    if (base > rev || base < NULL_REV)
      throw new HgError('CORRUPT', `corrupted revlog, revision base out of range: ${rev}, ${base}`);
    return this.features & GENERAL_DELTA ? base : rev - 1;
  }

  private locateChunk(rev: Rev): Chunk {
    const length = this.index.storedLength(rev);
    return length ? this.data.read(this.index.offset(rev), length) : plainChunk(NO_BYTES);
  }

  storedChunk(rev: Rev): Bytes {
    return bytesOf(this.locateChunk(rev));
  }

  private kernelChunk(rev: Rev): Chunk {
    const chunk = this.locateChunk(rev);
    return chunk.source[chunk.start] === ZSTD_TAG ? decodeZstdChunk(bytesOf(chunk)) : chunk;
  }

  /** The delta or full text that is stored for a revision. No hash covers it, and it is good only until the next read. */
  borrowChunk(rev: Rev): Bytes {
    releaseZstdChunks();
    const chunk = this.kernelChunk(rev);
    const decoded = chunk.isPlain ? bytesOf(chunk) : decodeChunk(bytesOf(chunk));
    if (typeof decoded === 'number') throw this.failure(rev, decoded);
    return decoded;
  }

  /** A revision's text, with its hash checked. */
  read(rev: Rev): Bytes {
    const text = this.borrow(rev);
    return texts.willReuse(text) ? text.slice() : text;
  }

  /** Like `read` without a copy. The text survives the next read of any revlog, but not the one after. */
  borrow(rev: Rev): Bytes {
    if (rev === NULL_REV) return NO_BYTES;
    const cached = texts.borrow(this.cacheKey + rev);
    if (cached) return cached;
    this.readAhead ??= new ReadAhead(this);
    const { revs = [rev], anchors } = attempt(() => this.readAhead!.choose(rev), 'CORRUPT') ?? {};
    let result = NO_BYTES as Bytes | HgError;
    this.readMany(revs, (read, text) => {
      if (text instanceof HgError) {
        if (read === rev) result = text;
        return;
      }
      if (anchors?.includes(read)) texts.keep(this.cacheKey + read, text);
      else this.remember(read, text);
      if (read === rev) result = texts.borrow(this.cacheKey + rev)!;
    });
    if (result instanceof HgError) throw result;
    return result;
  }

  isCached(rev: Rev): boolean {
    return texts.peek(this.cacheKey + rev) !== undefined;
  }

  /** Also for a censored revision, whose text is a note in place of its content. */
  readRaw(rev: Rev): Bytes {
    return this.index.flags(rev) & CENSORED ? this.borrowChunk(rev).slice() : this.read(rev);
  }

  remember(rev: Rev, text: Bytes): void {
    if (!this.isCached(rev)) texts.add(this.cacheKey + rev, text);
  }

  /**
   * Reads many revisions, fastest in ascending order. `receive` gets each text or the reason why there is none, in
   * order. The text is a view of linear memory: `receive` must copy what it keeps, and read nothing else meanwhile.
   */
  readMany(revs: Iterable<Rev>, receive: (rev: Rev, text: Bytes | HgError) => void): void {
    let jobs: RebuildJob[] = [];
    let jobOf = new Map<Rev, number>();
    let batchRevs: Rev[] = [];
    let size = 0;
    const flush = () => {
      rebuildBatch(jobs, this.index.words, (index, status, text) => {
        const rev = batchRevs[index]!;
        const failure = status === OK ? this.checkFlags(rev) : this.failure(rev, status);
        if (!failure && index === jobs.length - 1) this.remember(rev, text!);
        receive(rev, failure ?? text!);
      });
      jobs = [];
      jobOf = new Map();
      batchRevs = [];
      size = 0;
      releaseZstdChunks();
    };
    for (const rev of revs) {
      try {
        jobs.push(this.plan(rev, jobOf));
      } catch (error) {
        if (!hasCode(error, 'CORRUPT')) throw error;
        flush();
        receive(rev, error);
        continue;
      }
      jobOf.set(rev, batchRevs.length);
      batchRevs.push(rev);
      size += Math.max(this.index.textLength(rev), this.version ? 0 : ASSUMED_TEXT_LENGTH);
      if (isBatchFull(jobs.length, size)) flush();
    }
    if (jobs.length) flush();
  }

  /** Follows a revision's chain back to a full text, a cached text, or a job of the same batch. */
  private plan(rev: Rev, jobOf: ReadonlyMap<Rev, number>): RebuildJob {
    const chunks: Chunk[] = [];
    let base = -1;
    for (let current: Rev | undefined = rev; current !== undefined; current = this.deltaBase(current)) {
      base = jobOf.get(current) ?? -1;
      if (base >= 0) break;
      const cached = current === NULL_REV ? NO_BYTES : texts.peek(this.cacheKey + current);
      chunks.push(cached ? plainChunk(cached) : this.kernelChunk(current));
      if (cached) break;
    }
    chunks.reverse();
    const { index } = this;
    const [p1 = NULL_REV, p2 = NULL_REV] = this.parents(rev);
    return {
      base,
      chunks,
      nodes:
        index.flags(rev) & (ELLIPSIS | STORED_ELSEWHERE)
          ? []
          : [index.nodeWord(p1), index.nodeWord(p2), index.nodeWord(rev)],
    };
  }

  private checkFlags(rev: Rev): HgError | undefined {
    const flags = this.index.flags(rev);
    const unknown = flags & ~(CENSORED | ELLIPSIS | STORED_ELSEWHERE | HAS_COPIES);
    if (unknown) return new HgError('CORRUPT', `incompatible revision flag '0x${unknown.toString(16)}'`);
    return flags & STORED_ELSEWHERE && !this.files.outside
      ? new HgError('CORRUPT', "missing processor for flag '0x2000'")
      : undefined;
  }

  private failure(rev: Rev, status: number): HgError {
    if (status === UNKNOWN_COMPRESSION) {
      // The message names the tag, which may be that of any chunk in the chain.
      let culprit = rev;
      const tagOf = (of: Rev) => String.fromCharCode(this.storedChunk(of)[0] ?? 0);
      while (KNOWN_TAGS.includes(tagOf(culprit)) && (this.deltaBase(culprit) ?? NULL_REV) >= 0)
        culprit = this.deltaBase(culprit)!;
      return new HgError('CORRUPT', `unknown compression type ${hexByte(tagOf(culprit))}`);
    }
    if (status !== HASH_MISMATCH) return new HgError('CORRUPT', describeStatus(status));
    if (this.index.flags(rev) & CENSORED) {
      return new HgError(
        'CENSORED',
        `censored node: ${shortNode(this.index.node(rev))}`,
        'set censor.policy to ignore errors',
      );
    }
    return this.checkFlags(rev) ?? new HgError('CORRUPT', `integrity check failed on ${this.name}:${rev}`);
  }

  /** How many bytes the data file has beyond what the entries account for. */
  surplusData(): number {
    const last = this.length - 1;
    const size = this.isInline ? undefined : this.files.sizeOf(`${this.name}.d`);
    return size === undefined ? 0 : size - (last < 0 ? 0 : this.index.offset(last) + this.index.storedLength(last));
  }
}
