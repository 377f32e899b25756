import { type Bytes, toBytes, toByteString } from '../../base/bytes';
import { HgError } from '../../base/errors';
import { splitOnce } from '../../base/strings';
import type { ByteString } from '../../base/types';
import type { ByteReader } from '../../codec/byte-reader';
import type { ArchiveEntry } from './entry';
import { FIELDS, isTarHeader, paddingSize, readNumber, readText, TAR_BLOCK, TAR_MAGIC, TYPES } from './tar-format';

/** What records say about the next entry, by the keys of pax. */
type Overrides = Map<string, ByteString>;

const RECORD_TYPES = new Set([TYPES.longName, TYPES.longTarget, TYPES.pax, TYPES.solarisPax, TYPES.globalPax]);
const LARGEST_RECORD = 1 << 24;
const MOST_LENGTH_DIGITS = 20;

const damaged = (detail: string) => new HgError('BAD_ARCHIVE', `the tar archive is damaged (${detail})`);

/** Lines of `LENGTH key=value`. The length counts the whole line. */
function parsePaxLines(text: ByteString, into: Overrides): void {
  for (let at = 0; at < text.length;) {
    const length = parseInt(text.slice(at, at + MOST_LENGTH_DIGITS), 10) || 0;
    if (length <= 0) return;
    const [key, value = ''] = splitOnce(text.slice(text.indexOf(' ', at) + 1, at + length - 1), '=');
    into.set(key, value);
    at += length;
  }
}

function sizeOf(header: Bytes, override?: ByteString): number {
  const size = override ? Number(override) : readNumber(header, FIELDS.size);
  if (!Number.isSafeInteger(size) || size < 0) throw damaged('a size is no number');
  return size;
}

function readRecord(reader: ByteReader, type: string, size: number, into: Overrides): void {
  if (size > LARGEST_RECORD) throw damaged('a name is too long');
  const text = toByteString(reader.read(size));
  if (type === TYPES.longName) into.set('path', splitOnce(text, '\0')[0]);
  else if (type === TYPES.longTarget) into.set('linkpath', splitOnce(text, '\0')[0]);
  else if (type !== TYPES.globalPax) parsePaxLines(text, into);
  reader.skip(paddingSize(size));
}

function pathOf(header: Bytes): ByteString {
  const name = readText(header, FIELDS.name);
  const prefix = readText(header, FIELDS.magic) === TAR_MAGIC ? readText(header, FIELDS.prefix) : '';
  return prefix ? `${prefix}/${name}` : name;
}

/** Undefined for what a repository cannot hold, such as a device or a pipe. */
function kindOf(type: string, path: ByteString): ArchiveEntry['kind'] | undefined {
  if (type === TYPES.hardlink) return 'hardlink';
  if (type === TYPES.symlink) return 'symlink';
  if (type === TYPES.directory || path.endsWith('/')) return 'directory';
  return type === TYPES.file || type === TYPES.contiguousFile ? 'file' : undefined;
}

function* readEntry(reader: ByteReader, header: Bytes, type: string, overrides: Overrides): Generator<ArchiveEntry> {
  const size = sizeOf(header, overrides.get('size'));
  const path = overrides.get('path') ?? pathOf(header);
  if (type === TYPES.sparseFile || [...overrides.keys()].some((key) => key.startsWith('GNU.sparse')))
    throw new HgError('UNSUPPORTED', `${path} is stored as a sparse file`, "make the archive without tar's --sparse");
  const mtime = Number(overrides.get('mtime') ?? readNumber(header, FIELDS.seconds)) * 1000;
  const entry = { path, mode: readNumber(header, FIELDS.mode) & 0o777, mtime, size };
  const kind = kindOf(type, path);
  const content = reader.stream(size);
  if (kind === 'file') yield { ...entry, kind, content };
  else if (kind === 'directory') yield { ...entry, kind, content: [] };
  else if (kind)
    yield { ...entry, kind, content: [toBytes(overrides.get('linkpath') ?? readText(header, FIELDS.target))] };
  // Skips whatever the caller left unread.
  while (!content.next().done);
  reader.skip(paddingSize(size));
}

export function* readTar(reader: ByteReader): Generator<ArchiveEntry> {
  const overrides: Overrides = new Map();
  // A block of zeros ends the archive.
  for (let header = reader.read(TAR_BLOCK); header.some(Boolean); header = reader.read(TAR_BLOCK)) {
    if (!isTarHeader(header)) throw damaged("a header's checksum is wrong");
    const type = readText(header, FIELDS.type) || TYPES.file;
    if (RECORD_TYPES.has(type)) {
      readRecord(reader, type, sizeOf(header), overrides);
    } else {
      yield* readEntry(reader, header, type, overrides);
      overrides.clear();
    }
  }
  // Reading to the end lets a decompressor check its checksum.
  reader.skip(Infinity);
}
