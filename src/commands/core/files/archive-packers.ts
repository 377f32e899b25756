/** Makes each kind of archive file. */
import { type Bytes, concatBytes, toBytes } from '../../../foundation/base/bytes';
import { basename } from '../../../foundation/base/paths';
import type { ByteString } from '../../../foundation/base/types';
import { compressGzip } from '../../../foundation/codec/deflate';
import type { ArchiveEntry } from '../../../foundation/vfs/archive/entry';
import { writeTar } from '../../../foundation/vfs/archive/tar-writer';
import { writeZip } from '../../../foundation/vfs/archive/zip-writer';

const tar = (entries: Iterable<ArchiveEntry>) => concatBytes([...writeTar(entries)]);

/** The start of 1980, before which a zip file has no dates. */
const EARLIEST_IN_ZIP = 315_532_800_000;

function* datedForZip(entries: Iterable<ArchiveEntry>): Generator<ArchiveEntry> {
  for (const entry of entries) yield { ...entry, mtime: Math.max(entry.mtime, EARLIEST_IN_ZIP) };
}

const zip = (entries: Iterable<ArchiveEntry>, compresses: boolean, destination: ByteString) =>
  concatBytes([...writeZip(datedForZip(entries), () => compresses, destination === '-')]);

const GZIP = { flagsOffset: 3, systemOffset: 9, headerSize: 10, hasName: 8, unknownSystem: 255 };

/** The header has the name that the file gets when it is unpacked. */
function gzip(data: Bytes, mtime: number, destination: ByteString): Bytes {
  const file = compressGzip(data, mtime);
  file[GZIP.systemOffset] = GZIP.unknownSystem;
  if (destination === '-') return file;
  file[GZIP.flagsOffset] = GZIP.hasName;
  const name = toBytes(`${basename(destination).replace(/\.gz$/, '')}\0`);
  return concatBytes([file.subarray(0, GZIP.headerSize), name, file.subarray(GZIP.headerSize)]);
}

export const PACKERS: Record<
  string,
  (entries: Iterable<ArchiveEntry>, mtime: number, destination: ByteString) => Bytes | Promise<Bytes>
> = {
  tar,
  tgz: (entries, mtime, destination) => gzip(tar(entries), mtime, destination),
  tbz2: async (entries) => (await import('../../../foundation/codec/bzip2')).compressBzip2(tar(entries)),
  zip: (entries, _, destination) => zip(entries, true, destination),
  uzip: (entries, _, destination) => zip(entries, false, destination),
};
