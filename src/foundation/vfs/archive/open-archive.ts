import { type Bytes, toByteString } from '../../base/bytes';
import { HgError } from '../../base/errors';
import { withinExpansion } from '../../base/limits';
import { ByteReader, piecesOf, type RandomAccess } from '../../codec/byte-reader';
import { gunzip } from '../../codec/inflate';
import type { ArchiveEntry } from './entry';
import { FIELDS, isTarHeader, TAR_BLOCK, TAR_MAGIC } from './tar-format';
import { readTar } from './tar-reader';
import { readZip } from './zip-reader';

const ACCEPTED = 'load a folder, a bundle, or a zip, tar, tar.gz or tar.bz2 archive';

/** Files that are often loaded by mistake, so that the error can say what the file is. */
const OTHER_CONTENT: [signature: RegExp, name: string][] = [
  [/^$/, 'empty'],
  [/^HG[12]0|^HGS1/, 'a bundle that was compressed again'],
  [/^\xfd7zXZ/, 'compressed with xz'],
  [/^\x28\xb5\x2f\xfd/, 'compressed with zstd'],
  [/^7z\xbc\xaf/, 'a 7-Zip archive'],
  [/^Rar!/, 'a RAR archive'],
  [/^# v\d git bundle/, 'a Git bundle'],
  [/^\s*<(!doctype html|html)/i, 'a web page'],
];

function openTar(pieces: Iterable<Bytes>): Iterable<ArchiveEntry> {
  const reader = new ByteReader(pieces, () => new HgError('BAD_ARCHIVE', 'the tar archive is truncated'));
  const head = reader.peek(TAR_BLOCK);
  const text = toByteString(head);
  if (isTarHeader(head) || text.startsWith(TAR_MAGIC, FIELDS.magic.start)) return readTar(reader);
  const known = OTHER_CONTENT.find(([signature]) => signature.test(text));
  throw new HgError('BAD_ARCHIVE', `the file is ${known?.[1] ?? 'not an archive'}`, ACCEPTED);
}

/** Tells an archive's kind by its content. */
export async function openArchive(source: RandomAccess): Promise<Iterable<ArchiveEntry>> {
  const head = source.read(0, Math.min(source.size, TAR_BLOCK));
  const signature = isTarHeader(head) ? '' : toByteString(head);
  if (/^PK(\x03\x04|\x05\x06|\x07\x08)/.test(signature)) return readZip(source);
  if (signature.startsWith('\x1f\x8b')) return openTar(withinExpansion(gunzip(piecesOf(source)), () => source.size));
  if (!/^BZh[1-9]/.test(signature)) return openTar(piecesOf(source));
  const { loadBunzip2 } = await import('../../codec/bunzip2');
  const bunzip2 = await loadBunzip2();
  return openTar(withinExpansion(bunzip2(piecesOf(source)), () => source.size));
}
