import { type Bytes, toByteString } from '../../base/bytes';
import { HgError } from '../../base/errors';
import { ByteReader, piecesOf, type RandomAccess } from '../../codec/byte-reader';
import { inflateRaw } from '../../codec/inflate';
import { crc32 } from '../../kernel/hashes';
import type { ArchiveEntry } from './entry';
import {
  DIRECTORY_ENTRY,
  END,
  END_64,
  EXTRA_IDS,
  FLAGS,
  LOCAL_HEADER,
  LOCATOR_64,
  METHODS,
  OVERFLOW,
  parseDosTime,
  parseExtraFields,
  parseUnixTime,
  readNumber,
  SYSTEMS,
  UNIX_TYPES,
} from './zip-format';

type DirectoryFields = NonNullable<ReturnType<typeof DIRECTORY_ENTRY.parse>>;

interface DirectoryRecord {
  fields: DirectoryFields;
  name: string;
  extra: Map<number, Bytes>;
}

const END_SIGNATURE = 'PK\x05\x06';
const DOS_FOLDER = 0x10;
const UNIX_TYPE_BITS = 0o170000;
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

function readAt(source: RandomAccess, offset: number, length: number): Bytes {
  if (offset < 0 || offset + length > source.size) throw damaged('an offset points outside it');
  return source.read(offset, length);
}

function findEnd(source: RandomAccess): number {
  const tailStart = Math.max(0, source.size - END.size - LONGEST_COMMENT);
  const tail = toByteString(source.read(tailStart, source.size - tailStart));
  const found = tail.lastIndexOf(END_SIGNATURE, tail.length - END.size);
  if (found < 0) throw new HgError('BAD_ARCHIVE', 'the zip archive is truncated (its directory is missing)');
  return tailStart + found;
}

function findDirectory(source: RandomAccess): { directoryOffset: number; directorySize: number } {
  const endAt = findEnd(source);
  const locatorAt = endAt - LOCATOR_64.size;
  const locator = locatorAt < 0 ? undefined : LOCATOR_64.parse(readAt(source, locatorAt, LOCATOR_64.size));
  const end = locator
    ? END_64.parse(readAt(source, locator.offset, END_64.size))
    : END.parse(readAt(source, endAt, END.size));
  if (!end) throw damaged('its directory is misplaced');
  if (end.disk) throw new HgError('UNSUPPORTED', 'the zip archive is one part of several', 'join the parts first');
  return end;
}

function requireReadable(path: string, { flags, method }: DirectoryFields): void {
  const hint = 'unpack the archive and load the folder';
  if (flags & FLAGS.encrypted) throw new HgError('UNSUPPORTED', `${path} is encrypted`, hint);
  if (method === METHODS.stored || method === METHODS.deflated) return;
  throw new HgError('UNSUPPORTED', `${path} is compressed with ${METHOD_NAMES[method] ?? `method ${method}`}`, hint);
}

function storedPieces(source: RandomAccess, path: string, { offset, storedSize }: DirectoryFields): Iterable<Bytes> {
  const local = LOCAL_HEADER.parse(readAt(source, offset, LOCAL_HEADER.size));
  const start = local && offset + LOCAL_HEADER.size + local.nameLength + local.extraLength;
  if (start === undefined || start + storedSize > source.size) throw damaged(`${path} is misplaced`);
  return piecesOf(source, start, start + storedSize);
}

function* readContent(source: RandomAccess, path: string, fields: DirectoryFields): Generator<Bytes> {
  requireReadable(path, fields);
  const stored = storedPieces(source, path, fields);
  let crc = 0;
  let size = 0;
  for (const piece of fields.method === METHODS.deflated && fields.storedSize ? inflateRaw(stored) : stored) {
    size += piece.length;
    if (size > fields.size) throw damaged(`${path} is larger than its entry says`);
    crc = crc32(piece, crc);
    yield piece;
  }
  if (crc !== fields.crc) throw damaged(`the checksum of ${path} is wrong`);
}

/** The zip64 field has eight bytes for each of these numbers that overflowed, in this order. */
function applyZip64(fields: DirectoryFields, zip64: Bytes): void {
  let at = 0;
  for (const name of ['size', 'storedSize', 'offset'] as const) {
    if (fields[name] !== OVERFLOW || at + 8 > zip64.length) continue;
    fields[name] = readNumber(zip64, at, 8);
    at += 8;
  }
}

function* readRecords(source: RandomAccess): Generator<DirectoryRecord> {
  const { directoryOffset: start, directorySize } = findDirectory(source);
  const end = start + directorySize;
  if (end > source.size) throw damaged('its directory is misplaced');
  const directory = new ByteReader(piecesOf(source, start, end), () => damaged('its directory is cut short'));
  while (directory.peek(1).length) {
    const fields = DIRECTORY_ENTRY.parse(directory.read(DIRECTORY_ENTRY.size));
    if (!fields) throw damaged('its directory is unreadable');
    const name = toByteString(directory.read(fields.nameLength));
    const extra = parseExtraFields(directory.read(fields.extraLength));
    directory.skip(fields.commentLength);
    const zip64 = extra.get(EXTRA_IDS.zip64);
    if (zip64) applyZip64(fields, zip64);
    yield { fields, name, extra };
  }
}

function kindOf(path: string, { size, dosAttributes }: DirectoryFields, unixMode: number): ArchiveEntry['kind'] {
  if (path.endsWith('/') || (!size && dosAttributes & DOS_FOLDER)) return 'directory';
  return (unixMode & UNIX_TYPE_BITS) === UNIX_TYPES.symlink ? 'symlink' : 'file';
}

function entryOf(source: RandomAccess, { fields, name, extra }: DirectoryRecord, usesSlashes: boolean): ArchiveEntry {
  const hasModes = fields.makerSystem === SYSTEMS.unix || fields.makerSystem === SYSTEMS.macOs;
  const unixMode = hasModes ? fields.unixMode : 0;
  // Some Windows tools separate folders with backslashes. Elsewhere one may be part of a name.
  const hasBackslashFolders = !usesSlashes && (!unixMode || /(^|\\)\.hg\\/.test(name));
  const path = hasBackslashFolders ? name.replaceAll('\\', '/') : name;
  return {
    path,
    kind: kindOf(path, fields, unixMode),
    mode: unixMode ? unixMode & 0o777 : undefined,
    mtime: parseUnixTime(extra.get(EXTRA_IDS.unixTime)) ?? parseDosTime(fields.dosTime),
    size: fields.size,
    content: readContent(source, path, fields),
  };
}

/** Judged by the first path inside `.hg`, where no name has a backslash of its own. */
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
