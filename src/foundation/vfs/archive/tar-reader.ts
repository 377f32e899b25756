/**
 * A tar file is 512-byte headers, each followed by its content padded to 512. GNU (`L`, `K`) and pax (`x`) records
 * give the next entry a longer name or a larger size. Libraries decode names as UTF-8, which loses legacy bytes.
 */
import { type Bytes, toBytes, toByteString } from '../../base/bytes';
import { HgError } from '../../base/errors';
import { splitOnce } from '../../base/strings';
import type { ByteString } from '../../base/types';
import type { ByteReader } from '../../codec/byte-reader';
import type { ArchiveEntry } from './entry';

export const TAR_BLOCK = 512;
const LARGEST_RECORD = 1 << 24;

function field(header: Bytes, start: number, length: number): ByteString {
  return splitOnce(toByteString(header.subarray(start, start + length)), '\0')[0];
}

function numberField(header: Bytes, start: number, length: number): number {
  if (header[start]! < 0x80) return parseInt(field(header, start, length), 8) || 0;
  return header.subarray(start + 1, start + length).reduce((value, byte) => value * 256 + byte, 0);
}

/** The sum of a header's bytes, with its checksum field taken as spaces. */
export function tarChecksum(header: Bytes): number {
  return header.reduce((sum, byte, at) => sum + (at >= 148 && at < 156 ? 0x20 : byte), 0);
}

export function isTarHeader(header: Bytes): boolean {
  return header.length === TAR_BLOCK && numberField(header, 148, 8) === tarChecksum(header);
}

function readPaxRecords(text: ByteString, into: Map<string, ByteString>): void {
  for (let at = 0, length; (length = parseInt(text.slice(at, at + 20), 10)) > 0; at += length) {
    const [key, value = ''] = splitOnce(text.slice(text.indexOf(' ', at) + 1, at + length - 1), '=');
    into.set(key, value);
  }
}

export function* readTar(reader: ByteReader): Generator<ArchiveEntry> {
  const overrides = new Map<string, ByteString>();
  for (let header; (header = reader.read(TAR_BLOCK)).some(Boolean);) {
    if (!isTarHeader(header))
      throw new HgError('BAD_ARCHIVE', "the tar archive is damaged (a header's checksum is wrong)");
    const type = field(header, 156, 1) || '0';
    const isRecord = 'LKxXg'.includes(type);
    const size = Number((!isRecord && overrides.get('size')) || numberField(header, 124, 12));
    if (!Number.isSafeInteger(size) || size < 0)
      throw new HgError('BAD_ARCHIVE', 'the tar archive is damaged (a size is no number)');
    const padding = (TAR_BLOCK - (size % TAR_BLOCK)) % TAR_BLOCK;
    if (isRecord) {
      if (size > LARGEST_RECORD) throw new HgError('BAD_ARCHIVE', 'the tar archive is damaged (a name is too long)');
      const text = toByteString(reader.read(size));
      if (type === 'L' || type === 'K') overrides.set(type === 'L' ? 'path' : 'linkpath', splitOnce(text, '\0')[0]);
      else if (type !== 'g') readPaxRecords(text, overrides);
      reader.skip(padding);
      continue;
    }
    const prefix = field(header, 257, 6) === 'ustar' ? field(header, 345, 155) : '';
    const path = overrides.get('path') ?? (prefix && `${prefix}/`) + field(header, 0, 100);
    if (type === 'S' || [...overrides.keys()].some((key) => key.startsWith('GNU.sparse'))) {
      throw new HgError('UNSUPPORTED', `${path} is stored as a sparse file`, "make the archive without tar's --sparse");
    }
    const mtime = Number(overrides.get('mtime') ?? numberField(header, 136, 12)) * 1000;
    const entry = { path, mode: numberField(header, 100, 8) & 0o777, mtime, size };
    const content = reader.stream(size);
    if (type === '1' || type === '2') {
      const target = toBytes(overrides.get('linkpath') ?? field(header, 157, 100));
      yield { ...entry, kind: type === '1' ? 'hardlink' : 'symlink', content: [target] };
    } else if (type === '5' || path.endsWith('/')) {
      yield { ...entry, kind: 'directory', content: [] };
    } else if (type === '0' || type === '7') {
      yield { ...entry, kind: 'file', content };
    }
    while (!content.next().done);
    reader.skip(padding);
    overrides.clear();
  }
  // Reading to the end lets a decompressor check its checksum.
  reader.skip(Infinity);
}
