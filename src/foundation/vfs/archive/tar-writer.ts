import { type Bytes, concatBytes, isAscii, toBytes, toByteString } from '../../base/bytes';
import type { ByteString } from '../../base/types';
import { FILE_MODE } from '../vfs';
import type { ArchiveEntry } from './entry';
import { TAR_BLOCK, tarChecksum } from './tar-reader';

const RECORD_SIZE = 20 * TAR_BLOCK;
const NAME_SIZE = 100;
const TYPES = { file: '0', hardlink: '1', symlink: '2', directory: '5' };

const octal = (value: number, digits: number) => Math.floor(value).toString(8).padStart(digits, '0');

function header(name: ByteString, type: string, size: number, mode = 0, seconds = 0, target = ''): Bytes {
  const block = new Uint8Array(TAR_BLOCK);
  const put = (at: number, text: ByteString) => block.set(toBytes(text.slice(0, NAME_SIZE)), at);
  put(0, name);
  put(100, [octal(mode, 7), octal(0, 7), octal(0, 7), octal(size, 11), octal(Math.max(seconds, 0), 11)].join('\0'));
  put(156, type);
  put(157, target);
  put(257, 'ustar\x0000');
  put(148, `${octal(tarChecksum(block), 6)}\0 `);
  return block;
}

/** A record starts with its own length, digits included. */
function paxRecord(key: string, value: ByteString): ByteString {
  const body = ` ${key}=${value}\n`;
  return `${body.length + String(body.length + String(body.length).length).length}${body}`;
}

const paddingFor = (size: number, unit = TAR_BLOCK) => new Uint8Array((unit - (size % unit)) % unit);

function* writeEntry({ path, kind, mode = FILE_MODE, mtime, size, content }: ArchiveEntry): Generator<Bytes> {
  const target = kind === 'file' ? '' : toByteString(concatBytes([...content]));
  const overflow = (key: string, value: ByteString) =>
    value.length > NAME_SIZE || !isAscii(value) ? paxRecord(key, value) : '';
  const records = overflow('path', path) + overflow('linkpath', target);
  if (records) yield* [header('././@PaxHeader', 'x', records.length), toBytes(records), paddingFor(records.length)];
  yield header(path, TYPES[kind], kind === 'file' ? size : 0, mode, mtime / 1000, target);
  if (kind === 'file') yield* [...content, paddingFor(size)];
}

export function* writeTar(entries: Iterable<ArchiveEntry>): Generator<Bytes> {
  let written = 2 * TAR_BLOCK;
  for (const entry of entries) {
    for (const piece of writeEntry(entry)) {
      written += piece.length;
      yield piece;
    }
  }
  yield* [new Uint8Array(2 * TAR_BLOCK), paddingFor(written, RECORD_SIZE)];
}
