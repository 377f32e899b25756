/** Makes each kind of archive file. */
import { type Bytes, concatBytes, toBytes } from '../../../foundation/base/bytes';
import { basename } from '../../../foundation/base/paths';
import type { ByteString } from '../../../foundation/base/types';
import { compressGzip } from '../../../foundation/codec/deflate';
import type { ArchiveEntry } from '../../../foundation/vfs/archive/entry';
import { writeTar, writeTarEntry } from '../../../foundation/vfs/archive/tar-writer';
import { writeZip } from '../../../foundation/vfs/archive/zip-writer';

export interface ArchiveContent {
  entries: Iterable<ArchiveEntry>;
  mtime: number;
  /** As it was typed. */
  destination: ByteString;
  /** Set if the command is going to fail. A tar file then lacks its end, and cannot be taken for a whole one. */
  isUnfinished: boolean;
}

const tar = ({ entries, isUnfinished }: ArchiveContent) =>
  concatBytes(isUnfinished ? [...entries].flatMap((entry) => [...writeTarEntry(entry)]) : [...writeTar(entries)]);

/** The start of 1980, before which a zip file has no dates. */
const EARLIEST_IN_ZIP = 315_532_800_000;

function* datedForZip(entries: Iterable<ArchiveEntry>): Generator<ArchiveEntry> {
  for (const entry of entries) yield { ...entry, mtime: Math.max(entry.mtime, EARLIEST_IN_ZIP) };
}

const zip = ({ entries, destination }: ArchiveContent, compresses: boolean) =>
  concatBytes([...writeZip(datedForZip(entries), () => compresses, destination === '-')]);

const GZIP = { flagsOffset: 3, systemOffset: 9, headerSize: 10, hasName: 8, unknownSystem: 255 };

/** The header has the name that the file gets when it is unpacked. */
function gzip(content: ArchiveContent): Bytes {
  const { mtime, destination } = content;
  const file = compressGzip(tar(content), mtime);
  file[GZIP.systemOffset] = GZIP.unknownSystem;
  if (destination === '-') return file;
  file[GZIP.flagsOffset] = GZIP.hasName;
  const name = toBytes(`${basename(destination).replace(/\.gz$/, '')}\0`);
  return concatBytes([file.subarray(0, GZIP.headerSize), name, file.subarray(GZIP.headerSize)]);
}

export const PACKERS: Record<string, (content: ArchiveContent) => Bytes | Promise<Bytes>> = {
  tar,
  tgz: gzip,
  tbz2: async (content) => (await import('../../../foundation/codec/bzip2')).compressBzip2(tar(content)),
  zip: (content) => zip(content, true),
  uzip: (content) => zip(content, false),
};
