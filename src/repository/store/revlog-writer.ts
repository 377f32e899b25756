/** Adds revisions to a revlog, choosing how each is stored, and cuts revisions off. */
import { type Bytes, concatBytes, toBytes } from '../../foundation/base/bytes';
import { range } from '../../foundation/base/collections';
import { attempt, HgError } from '../../foundation/base/errors';
import { type ByteString, type NodeId, NULL_REV, type Rev } from '../../foundation/base/types';
import { compressZlibChunk } from '../../foundation/codec/deflate';
import { loadedZstdEncoder } from '../../foundation/codec/zstd-encoder';
import { makeDelta } from '../../foundation/kernel/texts';
import type { Journal } from './journal';
import { updateStoredTrie } from './nodemap-docket';
import { usesZstd } from './requirements';
import { hashRevision } from './revision-hash';
import type { Revlog } from './revlog';
import { RevlogData } from './revlog-data';
import { ENTRY_SIZE, entrySize, formatEntries, GENERAL_DELTA, INLINE } from './revlog-format';

export { hashRevision };

export const LARGEST_INLINE = 131072;
const SMALLEST_COMPRESSED = 44;
const ZSTD_LEVEL = 1;
const LONGEST_CHAIN = 1000;
/** The chunks of a chain may together be this many times the size of the text that they make. */
const MOST_CHAIN_BYTES = 2;
/** Unless the revlog is sparse, the part of the file that they lie in may be this many times that size. */
const MOST_SPAN_BYTES = 4;

export interface NewRevision {
  text: Bytes;
  p1: Rev;
  p2: Rev;
  link: Rev;
  /** For a revision whose hash does not follow from its text, such as a censored one. */
  known?: { node: NodeId; flags: number };
}

/** zlib chunks are valid in any repository, so a few of them are no reason to load the zstd encoder. */
function compressFor({ files }: Revlog, data: Bytes): Bytes {
  const compressZstd = loadedZstdEncoder();
  return compressZstd && usesZstd(files.requirements) ? compressZstd(data, ZSTD_LEVEL) : compressZlibChunk(data);
}

/** The chunk that stores some data. Uncompressed data gets a `u` before it, unless it is empty or starts with NUL. */
export function compress(revlog: Revlog, data: Bytes, smallest = SMALLEST_COMPRESSED): Bytes {
  const packed = data.length >= smallest ? compressFor(revlog, data) : undefined;
  if (packed && packed.length < data.length) return packed;
  return data[0] ? concatBytes([toBytes('u'), data]) : data;
}

/** The size of all chunks together. */
export function dataEnd({ index, length, isInline }: Revlog): number {
  if (!length) return 0;
  return index.offset(length - 1) + index.storedLength(length - 1) - (isInline ? length * ENTRY_SIZE : 0);
}

/** The chunks that must be read to rebuild a revision: the revision of the first, their count and their size. */
export function describeChain(revlog: Revlog, tip: Rev) {
  const chain = { root: tip, count: 0, bytes: 0 };
  for (let rev = tip; rev !== NULL_REV; rev = revlog.deltaBase(rev) ?? NULL_REV) {
    chain.root = rev;
    chain.count++;
    chain.bytes += revlog.index.storedLength(rev);
  }
  return chain;
}

export type Chain = ReturnType<typeof describeChain>;

/** Whether a text stays cheap to read if its chunk extends a chain. */
export function isCheapChain(chain: Chain, chunkLength: number, textLength: number): boolean {
  return (
    chain.count < LONGEST_CHAIN &&
    chunkLength <= textLength &&
    chain.bytes + chunkLength <= MOST_CHAIN_BYTES * textLength
  );
}

/** The smallest delta from a parent that keeps reading cheap; else from the start of a parent's chain; else the full text. */
function chooseChunk(revlog: Revlog, { text, p1, p2, known }: NewRevision): { chunk: Bytes; base: Rev } {
  const { index, length } = revlog;
  const isGeneral = (revlog.features & GENERAL_DELTA) !== 0;
  const isSparse = isGeneral && revlog.files.requirements.has('sparserevlog');
  const deltaFrom = (base: Rev) => {
    const chain = describeChain(revlog, base);
    const baseText =
      chain.count < LONGEST_CHAIN && !index.flags(base) ? attempt(() => revlog.borrow(base), 'CORRUPT') : undefined;
    const chunk = baseText && compress(revlog, makeDelta(baseText, text));
    if (!chunk || !isCheapChain(chain, chunk.length, text.length)) return [];
    const span =
      dataEnd(revlog) - index.offset(chain.root) + (revlog.isInline ? (chain.root + 1) * ENTRY_SIZE : 0) + chunk.length;
    return isSparse || span <= MOST_SPAN_BYTES * text.length ? [{ chunk, base: isGeneral ? base : chain.root }] : [];
  };
  const best = (bases: Rev[]) =>
    [...new Set(bases)]
      .filter((base) => base !== NULL_REV)
      .flatMap(deltaFrom)
      .sort((left, right) => left.chunk.length - right.chunk.length)[0];
  // Changesets have little in common, and are read one at a time.
  const takesDeltas = revlog.name !== '00changelog' && !known?.flags;
  const delta = takesDeltas ? (best(isGeneral ? [p1, p2] : []) ?? best([length - 1])) : undefined;
  if (delta) return delta;
  const full = { chunk: compress(revlog, text), base: length };
  const fromRoot =
    takesDeltas && isGeneral ? best([p1, p2].map((parent) => describeChain(revlog, parent).root)) : undefined;
  return fromRoot && fromRoot.chunk.length * 2 < full.chunk.length ? fromRoot : full;
}

/** Moves the chunks of an inline revlog into a data file, so that reading its index stays cheap. */
export function split(revlog: Revlog, journal: Journal, indexed = revlog.length): void {
  const { index, name } = revlog;
  const revs = range(0, revlog.length);
  journal.append(`${name}.d`, concatBytes(revs.map((rev) => revlog.storedChunk(rev))));
  revlog.features &= ~INLINE;
  for (const rev of revs) index.setOffset(rev, index.offset(rev) - (rev + 1) * ENTRY_SIZE);
  journal.replace('', `${name}.i`, formatEntries(revlog, 0, indexed));
  revlog.data = new RevlogData(revlog.files, `${name}.d`);
}

export function requireWhole(revlog: Revlog): void {
  if (revlog.surplusData())
    throw new HgError('CORRUPT', `${revlog.name}: the data file's length does not match its index`, "run 'hg verify'");
}

/** Returns the revision's number, which is an old one if the revlog had it already. */
export function addRevision(revlog: Revlog, journal: Journal, revision: NewRevision): Rev {
  const { index, name, length: rev } = revlog;
  const { text, p1, p2, link, known } = revision;
  const node = known?.node ?? hashRevision(text, index.node(p1), index.node(p2));
  const existing = revlog.findRev(node);
  if (existing !== undefined) return existing;
  requireWhole(revlog);

  const { chunk, base } = chooseChunk(revlog, revision);
  const dataOffset = dataEnd(revlog);
  const offset = dataOffset + (revlog.isInline ? (rev + 1) * ENTRY_SIZE : 0);
  const entry = {
    offset,
    flags: known?.flags ?? 0,
    storedLength: chunk.length,
    textLength: revlog.version ? text.length : -1,
    base,
    link,
    p1,
    p2,
    node,
  };
  if (!revlog.isInline) journal.append(`${name}.d`, chunk);
  index.put(rev, entry);
  journal.append(`${name}.i`, formatEntries(revlog, rev, rev + 1, revlog.isInline ? chunk : undefined));
  if (!entry.flags) revlog.remember(rev, text);
  if (revlog.isInline && dataEnd(revlog) >= LARGEST_INLINE) split(revlog, journal);
  return rev;
}

export function updatePersistentNodemap({ files, name, index, nodemap, hasPersistentNodemap }: Revlog): void {
  if (hasPersistentNodemap && index.length) updateStoredTrie(files.folder, name, index, nodemap);
}

/** The first revision that belongs to a changeset from `firstLink` on, or else the length. */
export function firstLinkedFrom({ index, length }: Pick<Revlog, 'index' | 'length'>, firstLink: Rev): Rev {
  let rev = 0;
  while (rev < length && index.link(rev) < firstLink) rev++;
  return rev;
}

/** Cuts a revlog off at `firstLinkedFrom`. Returns the files that this emptied. */
export function truncateRevlog(revlog: Revlog, journal: Journal, firstLink: Rev): ByteString[] {
  const { index, name, isInline } = revlog;
  const kept = firstLinkedFrom(revlog, firstLink);
  if (kept === revlog.length) return [];
  if (!isInline) journal.truncate(`${name}.d`, index.offset(kept));
  journal.truncate(`${name}.i`, isInline ? index.offset(kept) - ENTRY_SIZE : kept * entrySize(revlog.version));
  if (kept) return [];
  return isInline ? [`${name}.i`] : [`${name}.i`, `${name}.d`];
}
