import { type Bytes, concatBytes, decodeUtf8, isAscii, toBytes, toByteString } from '../../base/bytes';
import type { ByteString } from '../../base/types';
import { FILE_MODE } from '../vfs';
import type { ArchiveEntry } from './entry';
import { FIELDS, paddingSize, TAR_BLOCK, TAR_MAGIC, tarChecksum, type TarField, TYPES } from './tar-format';

/** `tar` pads an archive to a multiple of this. */
const ARCHIVE_UNIT = 20 * TAR_BLOCK;

const octal = (value: number, digits: number) => Math.floor(value).toString(8).padStart(digits, '0');

/** A character of UTF-8, or one byte that starts none. */
const NOT_ASCII = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/** The plain header has only ASCII. The real name is in the record before it. */
const asAscii = (name: ByteString) => name.replace(NOT_ASCII, '?');

function header(name: ByteString, type: string, size: number, mode = 0, seconds = 0, target = ''): Bytes {
  const block = new Uint8Array(TAR_BLOCK);
  const putText = ({ start, length }: TarField, text: ByteString) => block.set(toBytes(text.slice(0, length)), start);
  const putNumber = (field: TarField, value: number) => putText(field, octal(value, field.length - 1));
  putText(FIELDS.name, asAscii(name));
  putNumber(FIELDS.mode, mode);
  putNumber(FIELDS.user, 0);
  putNumber(FIELDS.group, 0);
  putNumber(FIELDS.size, size);
  putNumber(FIELDS.seconds, Math.max(seconds, 0));
  putText(FIELDS.type, type);
  putText(FIELDS.target, asAscii(target));
  putText(FIELDS.magic, TAR_MAGIC);
  putText(FIELDS.version, '00');
  putText(FIELDS.checksum, `${octal(tarChecksum(block), 6)}\0 `);
  return block;
}

/** A record starts with its own length, digits included. */
function paxRecord(key: string, value: ByteString): ByteString {
  const body = ` ${key}=${value}\n`;
  return `${body.length + String(body.length + String(body.length).length).length}${body}`;
}

const paddingFor = (size: number, unit?: number) => new Uint8Array(paddingSize(size, unit));

export function* writeTarEntry({ path, kind, mode = FILE_MODE, mtime, size, content }: ArchiveEntry): Generator<Bytes> {
  const target = kind === 'file' ? '' : toByteString(concatBytes([...content]));
  const overflow = (key: string, value: ByteString) =>
    value.length > FIELDS.name.length || !isAscii(value) ? paxRecord(key, value) : '';
  const isText = decodeUtf8(path + target) !== undefined;
  const records = [
    isText ? '' : paxRecord('hdrcharset', 'BINARY'),
    overflow('path', path),
    overflow('linkpath', target),
    paxRecord('mtime', (mtime / 1000).toFixed(1)),
  ].join('');
  yield* [header('././@PaxHeader', TYPES.pax, records.length), toBytes(records), paddingFor(records.length)];
  yield header(path, TYPES[kind], kind === 'file' ? size : 0, mode, mtime / 1000, target);
  if (kind === 'file') yield* [...content, paddingFor(size)];
}

export function* writeTar(entries: Iterable<ArchiveEntry>): Generator<Bytes> {
  let written = 2 * TAR_BLOCK;
  for (const entry of entries) {
    for (const piece of writeTarEntry(entry)) {
      written += piece.length;
      yield piece;
    }
  }
  yield* [new Uint8Array(2 * TAR_BLOCK), paddingFor(written, ARCHIVE_UNIT)];
}
