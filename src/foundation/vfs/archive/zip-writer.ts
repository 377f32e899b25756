/** Writes names as the bytes they are, and zip64 where it is needed. fflate's writer does neither. */
import { type Bytes, concatBytes, decodeUtf8, isAscii, NO_BYTES, toBytes, viewOf } from '../../base/bytes';
import { compressRaw } from '../../codec/deflate';
import { crc32 } from '../../kernel/hashes';
import { FILE_MODE } from '../vfs';
import type { ArchiveEntry } from './entry';
import { ZIP } from './zip-reader';

const UTF8_NAME = 1 << 11;
const FILE_TYPES = { file: 0o100000, hardlink: 0o100000, directory: 0o040000, symlink: 0o120000 };
const EARLIEST_TIME = Date.UTC(1980, 0);
const MOST_PLAIN_ENTRIES = 0xffff;

/** Little-endian numbers; `sizes` has a digit for the bytes of each. */
function pack(sizes: string, ...values: number[]): Bytes {
  const fields = values.map((value, index) => {
    const field = new Uint8Array(8);
    viewOf(field).setBigInt64(0, BigInt(value), true);
    return field.subarray(0, Number(sizes[index]));
  });
  return concatBytes(fields);
}

function dosTime(mtime: number): number {
  const date = new Date(Math.max(mtime, EARLIEST_TIME));
  const day = ((date.getUTCFullYear() - 1980) << 9) | ((date.getUTCMonth() + 1) << 5) | date.getUTCDate();
  return day * 0x10000 + ((date.getUTCHours() << 11) | (date.getUTCMinutes() << 5) | (date.getUTCSeconds() >> 1));
}

const narrow = (value: number) => Math.min(value, ZIP.overflow);

export function* writeZip(
  entries: Iterable<ArchiveEntry>,
  shouldCompress: (entry: ArchiveEntry) => boolean,
): Generator<Bytes> {
  const directory: Bytes[] = [];
  let offset = 0;
  for (const entry of entries) {
    const { path, kind, mode = FILE_MODE, mtime } = entry;
    const name = toBytes(kind === 'directory' ? `${path}/` : path);
    const data = concatBytes([...entry.content]);
    const isDeflated = data.length > 0 && shouldCompress(entry);
    const stored = isDeflated ? compressRaw(data) : data;
    const flags = !isAscii(path) && decodeUtf8(path) !== undefined ? UTF8_NAME : 0;
    const method = isDeflated ? ZIP.deflated : ZIP.stored;
    const shared = pack(
      '22244442',
      20,
      flags,
      method,
      dosTime(mtime),
      crc32(data),
      stored.length,
      data.length,
      name.length,
    );
    const time = pack('2214', ZIP.unixTimeField, 5, 1, Math.floor(mtime / 1000));
    const wide = offset >= ZIP.overflow ? pack('228', ZIP.zip64Field, 8, offset) : NO_BYTES;
    const placement = pack(
      '222244',
      time.length + wide.length,
      0,
      0,
      0,
      (FILE_TYPES[kind] | mode) * 0x10000,
      narrow(offset),
    );
    directory.push(concatBytes([pack('411', ZIP.directoryEntry, 20, ZIP.unix), shared, placement, name, time, wide]));
    const header = concatBytes([pack('4', ZIP.localHeader), shared, pack('2', time.length), name, time]);
    yield* [header, stored];
    offset += header.length + stored.length;
  }
  const listing = concatBytes(directory);
  const count = directory.length;
  yield listing;
  if (count >= MOST_PLAIN_ENTRIES || offset >= ZIP.overflow) {
    yield pack('4822448888', ZIP.end64, 44, 45, 45, 0, 0, count, count, listing.length, offset);
    yield pack('4484', ZIP.locator64, 0, offset + listing.length, 1);
  }
  const plainCount = Math.min(count, MOST_PLAIN_ENTRIES);
  yield pack('42222442', ZIP.end, 0, 0, plainCount, plainCount, listing.length, narrow(offset), 0);
}
