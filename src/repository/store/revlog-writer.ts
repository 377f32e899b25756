import { type Bytes, concatBytes, fromHex, randomHex, toBytes, viewOf } from '../../foundation/base/bytes';
import { range } from '../../foundation/base/collections';
import { attempt, HgError } from '../../foundation/base/errors';
import { ReusedBuffer } from '../../foundation/base/reused-buffer';
import { type ByteString, type NodeId, NULL_REV, type Rev } from '../../foundation/base/types';
import { compressZlibChunk } from '../../foundation/codec/deflate';
import { loadedZstdEncoder } from '../../foundation/codec/zstd-encoder';
import { makeDelta } from '../../foundation/kernel/texts';
import type { Journal } from './journal';
import { DOCKET_HEADER, nodemapFileName } from './nodemap-docket';
import { usesZstd } from './requirements';
import { hashRevision } from './revision-hash';
import { GENERAL_DELTA, INLINE, type Revlog } from './revlog';
import { RevlogData } from './revlog-data';

export { hashRevision };

export const ENTRY_SIZE = 64;
export const LARGEST_INLINE = 131072;
const SMALLEST_COMPRESSED = 44;
const ZSTD_LEVEL = 1;
const LONGEST_CHAIN = 1000;
/** Rebuilding a text may read this many times its size: in chunks, and in the span of the file that they lie in. */
const [MOST_CHAIN_BYTES, MOST_SPAN_BYTES] = [2, 4];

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

export const dataEnd = ({ index, length, isInline }: Revlog) =>
  length ? index.offset(length - 1) + index.storedLength(length - 1) - (isInline ? length * ENTRY_SIZE : 0) : 0;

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

const formatted = new ReusedBuffer();

/** The entries of some revisions as the index file has them, until the next call. In an inline revlog, each is followed by its chunk. */
export function formatEntries({ index, version, features }: Revlog, start: Rev, end: Rev, chunks?: Bytes): Bytes {
  const size = version ? ENTRY_SIZE : 76;
  const bytes = formatted.take((end - start) * size + (chunks?.length ?? 0)).fill(0);
  const view = viewOf(bytes);
  for (let rev = start, at = 0, copied = 0; rev < end; rev++, at += size) {
    const offset = index.offset(rev) - (chunks ? (rev + 1) * size : 0);
    const length = index.storedLength(rev);
    if (version) {
      view.setInt32(at, rev ? Math.floor(offset / 2 ** 16) : (features << 16) | version);
      view.setInt32(at + 4, (offset << 16) | index.flags(rev));
      view.setInt32(at + 8, length);
      view.setInt32(at + 12, index.textLength(rev));
      view.setInt32(at + 16, index.base(rev));
      view.setInt32(at + 20, index.link(rev));
      view.setInt32(at + 24, index.p1(rev));
      view.setInt32(at + 28, index.p2(rev));
      index.copyNode(rev, bytes, at + 32);
    } else {
      [offset, length, index.base(rev), index.link(rev)].forEach((value, field) =>
        view.setInt32(at + field * 4, value),
      );
      [index.p1(rev), index.p2(rev), rev].forEach((of, field) => index.copyNode(of, bytes, at + 16 + field * 20));
    }
    if (!chunks) continue;
    bytes.set(chunks.subarray(copied, (copied += length)), at + size);
    at += length;
  }
  return bytes;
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

/** Readers catch up with a nodemap that is behind, so a large one is not rewritten for every revision. */
const REVISIONS_PER_TOLERATED_LAG = 1000;

export function updatePersistentNodemap(revlog: Revlog): void {
  const { files, name, index, length } = revlog;
  if (!revlog.hasPersistentNodemap || !length) return;
  const old = files.folder.read(`${name}.n`);
  const oldTip = old && old.length > DOCKET_HEADER ? Number(viewOf(old).getBigUint64(2)) : NULL_REV;
  if (oldTip < length && length - 1 - oldTip <= length / REVISIONS_PER_TOLERATED_LAG) return;
  const [data, id] = [revlog.nodemap.serialize(), randomHex(4)];
  const docket = concatBytes([
    Uint8Array.of(1, id.length),
    new Uint8Array(DOCKET_HEADER - 2),
    toBytes(id),
    fromHex(index.node(length - 1)),
  ]);
  [length - 1, data.length, 0, 20].forEach((value, field) => viewOf(docket).setBigUint64(2 + field * 8, BigInt(value)));
  files.folder.write(nodemapFileName(name, docket), data);
  files.folder.write(`${name}.n`, docket);
  if (old && /^[\w-]+\.nd$/.test(nodemapFileName(name, old))) files.folder.remove(nodemapFileName(name, old));
}

/** The first revision that belongs to a changeset from `firstLink` on, or else the length. */
export function firstLinkedFrom({ index, length }: Pick<Revlog, 'index' | 'length'>, firstLink: Rev): Rev {
  let rev = 0;
  while (rev < length && index.link(rev) < firstLink) rev++;
  return rev;
}

/** Cuts a revlog off at `firstLinkedFrom`. Returns the files that this removed. */
export function truncateRevlog(revlog: Revlog, journal: Journal, firstLink: Rev): ByteString[] {
  const { index, name, isInline } = revlog;
  const kept = firstLinkedFrom(revlog, firstLink);
  if (kept === revlog.length) return [];
  if (!isInline) journal.truncate(`${name}.d`, index.offset(kept));
  journal.truncate(`${name}.i`, isInline ? index.offset(kept) - ENTRY_SIZE : kept * (revlog.version ? ENTRY_SIZE : 76));
  const emptied = kept ? [] : isInline ? [`${name}.i`] : [`${name}.i`, `${name}.d`];
  for (const file of emptied) revlog.files.folder.remove(revlog.files.encode(file));
  return emptied;
}
