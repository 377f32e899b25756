/**
 * A zip file ends with a directory of its entries, little-endian, which alone holds their modes. fflate's reader gives
 * neither modes nor the bytes of names, so the directory is read here and fflate inflates the content.
 */
import { type Bytes, toByteString, viewOf } from '../../base/bytes';
import { HgError } from '../../base/errors';
import { ByteReader, piecesOf, type RandomAccess } from '../../codec/byte-reader';
import { inflateRaw } from '../../codec/inflate';
import { crc32 } from '../../kernel/hashes';
import type { ArchiveEntry } from './entry';

export const ZIP = {
  localHeader: 0x04034b50,
  directoryEntry: 0x02014b50,
  end: 0x06054b50,
  end64: 0x06064b50,
  locator64: 0x07064b50,
  zip64Field: 0x0001,
  unixTimeField: 0x5455,
  overflow: 0xffffffff,
  stored: 0,
  deflated: 8,
  unix: 3,
};

const END_SIZE = 22;
const LONGEST_COMMENT = 0xffff;
const METHOD_NAMES: Record<number, string> = {
  9: 'Deflate64',
  12: 'bzip2',
  14: 'LZMA',
  93: 'zstd',
  95: 'xz',
  98: 'PPMd',
};

const damaged = (detail: string) => new HgError('BAD_ARCHIVE', `the zip archive is damaged (${detail})`);
const uint64 = (view: DataView, at: number) => Number(view.getBigUint64(at, true));

function viewAt(source: RandomAccess, offset: number, length: number): DataView {
  if (offset < 0 || offset + length > source.size) throw damaged('an offset points outside it');
  return viewOf(source.read(offset, length));
}

function findDirectory(source: RandomAccess): { start: number; end: number } {
  const tailStart = Math.max(0, source.size - END_SIZE - LONGEST_COMMENT);
  const tail = toByteString(source.read(tailStart, source.size - tailStart));
  const found = tail.lastIndexOf('PK\x05\x06', tail.length - END_SIZE);
  if (found < 0) throw new HgError('BAD_ARCHIVE', 'the zip archive is truncated (its directory is missing)');
  const endAt = tailStart + found;
  const locator = endAt >= 20 ? viewAt(source, endAt - 20, 20) : undefined;
  if (locator?.getUint32(0, true) === ZIP.locator64) {
    const end = viewAt(source, uint64(locator, 8), 56);
    return { start: uint64(end, 48), end: uint64(end, 48) + uint64(end, 40) };
  }
  const end = viewAt(source, endAt, END_SIZE);
  if (end.getUint16(4, true))
    throw new HgError('UNSUPPORTED', 'the zip archive is one part of several', 'join the parts first');
  return { start: end.getUint32(16, true), end: end.getUint32(16, true) + end.getUint32(12, true) };
}

function extraFields(extra: Bytes): Map<number, DataView> {
  const fields = new Map<number, DataView>();
  const view = viewOf(extra);
  for (let at = 0; at + 4 <= extra.length; at += 4 + view.getUint16(at + 2, true)) {
    fields.set(view.getUint16(at, true), viewOf(extra.subarray(at + 4, at + 4 + view.getUint16(at + 2, true))));
  }
  return fields;
}

function dosTime(packed: number): number {
  const bits = (shift: number, count: number) => (packed >>> shift) & ((1 << count) - 1);
  return new Date(1980 + bits(25, 7), bits(21, 4) - 1, bits(16, 5), bits(11, 5), bits(5, 6), bits(0, 5) * 2).getTime();
}

function* readContent(
  source: RandomAccess,
  path: string,
  record: DataView,
  offset: number,
  storedSize: number,
  size: number,
): Generator<Bytes> {
  const method = record.getUint16(10, true);
  if (record.getUint16(8, true) & 1)
    throw new HgError('UNSUPPORTED', `${path} is encrypted`, 'unpack the archive and load the folder');
  if (method !== ZIP.stored && method !== ZIP.deflated) {
    const name = METHOD_NAMES[method] ?? `method ${method}`;
    throw new HgError('UNSUPPORTED', `${path} is compressed with ${name}`, 'unpack the archive and load the folder');
  }
  const local = viewAt(source, offset, 30);
  const start = offset + 30 + local.getUint16(26, true) + local.getUint16(28, true);
  if (local.getUint32(0, true) !== ZIP.localHeader || start + storedSize > source.size)
    throw damaged(`${path} is misplaced`);
  const stored = piecesOf(source, start, start + storedSize);
  let [crc, left] = [0, size];
  for (const piece of method === ZIP.deflated && storedSize ? inflateRaw(stored) : stored) {
    if ((left -= piece.length) < 0) throw damaged(`${path} is larger than its entry says`);
    crc = crc32(piece, crc);
    yield piece;
  }
  if (crc !== record.getUint32(16, true)) throw damaged(`the checksum of ${path} is wrong`);
}

interface DirectoryRecord {
  record: DataView;
  name: string;
  fields: Map<number, DataView>;
}

function* readRecords(source: RandomAccess): Generator<DirectoryRecord> {
  const { start, end } = findDirectory(source);
  if (end > source.size) throw damaged('its directory is misplaced');
  const directory = new ByteReader(piecesOf(source, start, end), () => damaged('its directory is cut short'));
  while (directory.peek(1).length) {
    const record = viewOf(directory.read(46));
    if (record.getUint32(0, true) !== ZIP.directoryEntry) throw damaged('its directory is unreadable');
    const name = toByteString(directory.read(record.getUint16(28, true)));
    const fields = extraFields(directory.read(record.getUint16(30, true)));
    directory.skip(record.getUint16(32, true));
    yield { record, name, fields };
  }
}

function entryOf(source: RandomAccess, { record, name, fields }: DirectoryRecord, usesSlashes: boolean): ArchiveEntry {
  const wide = fields.get(ZIP.zip64Field);
  let wideAt = 0;
  const number = (at: number) => {
    const narrow = record.getUint32(at, true);
    return narrow === ZIP.overflow && wide && wideAt + 8 <= wide.byteLength ? uint64(wide, (wideAt += 8) - 8) : narrow;
  };
  const [size, storedSize, offset] = [number(24), number(20), number(42)];

  const unixMode = record.getUint8(5) === ZIP.unix || record.getUint8(5) === 19 ? record.getUint16(40, true) : 0;
  // Some Windows tools separate folders with backslashes. Elsewhere one may be part of a name.
  const hasBackslashFolders = !usesSlashes && (!unixMode || /(^|\\)\.hg\\/.test(name));
  const path = hasBackslashFolders ? name.replaceAll('\\', '/') : name;
  const isFolder = path.endsWith('/') || (!size && (record.getUint8(38) & 0x10) !== 0);
  const time = fields.get(ZIP.unixTimeField);
  return {
    path,
    kind: isFolder ? 'directory' : unixMode >> 12 === 0o12 ? 'symlink' : 'file',
    mode: unixMode ? unixMode & 0o777 : undefined,
    mtime: time && time.byteLength >= 5 ? time.getInt32(1, true) * 1000 : dosTime(record.getUint32(12, true)),
    size,
    content: readContent(source, path, record, offset, storedSize, size),
  };
}

/** The names inside `.hg` tell, as none of them has a backslash of its own. */
function separatesWithSlashes(source: RandomAccess): boolean {
  for (const { name } of readRecords(source)) {
    const separator = /(?:^|[\\/])\.hg([\\/])./.exec(name)?.[1];
    if (separator) return separator === '/';
  }
  return false;
}

export function* readZip(source: RandomAccess): Generator<ArchiveEntry> {
  const usesSlashes = separatesWithSlashes(source);
  for (const record of readRecords(source)) yield entryOf(source, record, usesSlashes);
}
