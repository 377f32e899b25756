/** A site as the files of a `.hg` folder, for the engine. Its filelogs are put together from two of the site's tables. */
import { type Bytes, concatBytes, NO_BYTES, toBytes } from '../../../foundation/base/bytes';
import { lazy, RecentCache } from '../../../foundation/base/collections';
import { type ByteString, NULL_REV, type RepoPath } from '../../../foundation/base/types';
import { inEqualPieces, type RandomAccess, randomAccessTo } from '../../../foundation/codec/byte-reader';
import { decodeEscapes, decodeFolders, encodeFolders } from '../../../repository/store/path-encoding';
import { CENSORED } from '../../../repository/store/revlog';
import { formatEntries, GENERAL_DELTA } from '../../../repository/store/revlog-format';
import { RevlogIndex } from '../../../repository/store/revlog-index';
import {
  type FileHistory,
  numberInKey,
  type PieceRef,
  segmentKey,
  type SiteIndex,
  STORE_PIECE_SIZE,
  type StoreFacts,
} from './format';
import { fromJson, parseFrame } from './frames';
import { type Reading, Table } from './table';

/** In a revlog, this goes before a chunk that is not compressed. */
export const PLAIN_TAG = toBytes('u');
const MOST_OPEN_FILELOGS = 256;

export function formatIndex(index: RevlogIndex, start = 0, end = index.length): Bytes {
  return formatEntries({ index, version: 1, features: GENERAL_DELTA }, start, end).slice();
}

function indexOf(history: FileHistory): RevlogIndex {
  const index = new RevlogIndex(new Int32Array());
  let offset = 0;
  for (const [rev, { node, parents, by, size, stored, base = rev, fault }] of history.entries()) {
    const [p1, p2] = parents;
    const flags = fault === 'censored' ? CENSORED : 0;
    const storedLength = PLAIN_TAG.length + stored;
    index.put(rev, { offset, flags, storedLength, textLength: size, base, link: by[0]?.rev ?? NULL_REV, p1, p2, node });
    offset += storedLength;
  }
  return index;
}

export class SiteFiles {
  private readonly histories: Table;
  private readonly versions: Table;
  private readonly indexes = new RecentCache<RepoPath, RevlogIndex>(MOST_OPEN_FILELOGS);
  private readonly fncache = lazy(() => {
    const names = this.read(this.histories.between()).map(([path]) => encodeFolders(`data/${path}`));
    return toBytes(names.map((name) => `${name}.i\n${name}.d\n`).join(''));
  });

  /** `piece` blocks until it has the content. */
  constructor(
    tables: Pick<SiteIndex['tables'], 'histories' | 'versions'>,
    private readonly facts: StoreFacts,
    private readonly piece: (ref: PieceRef) => Bytes,
  ) {
    this.histories = new Table(tables.histories);
    this.versions = new Table(tables.versions);
  }

  private read<Result>(reading: Reading<Result>): Result {
    let step = reading.next();
    while (!step.done) step = reading.next(step.value.map(this.piece));
    return step.value;
  }

  private indexFor(path: RepoPath): RevlogIndex {
    return this.indexes.getOrAdd(path, () => {
      const history = this.read(this.histories.get(path));
      return indexOf(history ? fromJson(history) : []);
    });
  }

  private readChunks(path: RepoPath, index: RevlogIndex, start: number, end: number): Bytes {
    if (start >= end) return NO_BYTES;
    let first = 0;
    while (index.offset(first) + index.storedLength(first) <= start) first++;
    let last = first;
    while (index.offset(last) + index.storedLength(last) < end) last++;
    const segments = this.read(this.versions.covering(segmentKey(path, first), segmentKey(path, last)));
    const skipped = numberInKey(segments[0]![0]);
    const chunks = segments.flatMap(([, segment]) => parseFrame(segment).parts);
    const wanted = chunks.slice(first - skipped, last + 1 - skipped).flatMap((chunk) => [PLAIN_TAG, chunk]);
    return concatBytes(wanted).subarray(start - index.offset(first), end - index.offset(first));
  }

  /** `name` is in the store, such as `data/_r_e_a_d_m_e.i`. */
  private openFilelog(name: ByteString): RandomAccess | undefined {
    const plain = decodeFolders(decodeEscapes(name));
    const path = name.startsWith('dh/') ? this.facts.hashedNames[name] : plain.slice('data/'.length, -'.i'.length);
    const index = path === undefined ? undefined : this.indexFor(path);
    if (path === undefined || !index?.length) return undefined;
    const last = index.length - 1;
    if (name.endsWith('.i')) return randomAccessTo(formatIndex(index));
    const size = index.offset(last) + index.storedLength(last);
    return { size, read: (offset, length) => this.readChunks(path, index, offset, offset + length) };
  }

  open(name: ByteString): RandomAccess | undefined {
    if (/^store\/(data|dh)\/.*\.[id]$/s.test(name)) return this.openFilelog(name.slice('store/'.length));
    if (name === 'store/fncache') return randomAccessTo(this.fncache());
    if (!Object.hasOwn(this.facts.files, name)) return undefined;
    const file = this.facts.files[name]!;
    if (typeof file === 'string') return randomAccessTo(toBytes(file));
    const [size, pieces] = file;
    return inEqualPieces(size, STORE_PIECE_SIZE, (at) => randomAccessTo(this.piece(pieces[at]!)));
  }
}
