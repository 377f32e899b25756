/** `hg.fs`, on the worker's side. */
import { type Bytes, fromText, NO_BYTES, toBytes, toText } from '../../foundation/base/bytes';
import { FileError, HgError } from '../../foundation/base/errors';
import type { ByteString, Text } from '../../foundation/base/types';
import type { ArchiveEntry } from '../../foundation/vfs/archive/entry';
import { Folder } from '../../foundation/vfs/folder';
import type { Vfs } from '../../foundation/vfs/vfs';
import { BlobBuilder } from './blob-builder';
import { toVfsPath } from './browser-host';
import type { FileInfo, ListedFile } from './protocol';
import { isOriginFile } from './write-back/origin';

function describeFile(vfs: Vfs, path: ByteString): FileInfo {
  const stat = vfs.stat(path);
  if (!stat) throw new FileError('ENOENT', path);
  const { kind, size, mode, mtime } = stat;
  return {
    type: kind as FileInfo['type'],
    size,
    mode,
    mtime,
    ...(kind === 'symlink' && { target: toText(vfs.readLink(path)) }),
  };
}

export const FILE_READS = {
  readFile: (vfs: Vfs, path: Text): Bytes => vfs.read(toVfsPath(path)).slice(),
  readdir: (vfs: Vfs, path: Text): string[] =>
    vfs
      .list(toVfsPath(path))
      .map(([name]) => name)
      .sort()
      .map(toText),
  stat: (vfs: Vfs, path: Text): FileInfo => describeFile(vfs, toVfsPath(path)),
  walk(vfs: Vfs, path: Text): ListedFile[] {
    const folder = new Folder(vfs, toVfsPath(path));
    return Array.from(folder.walk(), ([name]) => ({ path: toText(name), ...describeFile(vfs, folder.join(name)) }));
  },
};

export const FILE_WRITES = {
  writeFile(vfs: Vfs, path: Text, data: string | Uint8Array): void {
    if (typeof data !== 'string' && !(data instanceof Uint8Array))
      throw new HgError('INPUT', "a file's content must be a string or a Uint8Array");
    vfs.write(toVfsPath(path), typeof data === 'string' ? toBytes(fromText(data)) : (data as Bytes));
  },
  mkdir: (vfs: Vfs, path: Text): void => vfs.mkdir(toVfsPath(path)),
  rm(vfs: Vfs, path: Text, { recursive = false, force = false } = {}): void {
    const target = toVfsPath(path);
    if (!vfs.stat(target)) {
      if (!force) throw new FileError('ENOENT', target);
    } else if (recursive) new Folder(vfs, target).remove('');
    else vfs.remove(target);
  },
  rename: (vfs: Vfs, from: Text, to: Text): void => vfs.rename(toVfsPath(from), toVfsPath(to)),
  chmod(vfs: Vfs, path: Text, mode: number): void {
    if (!Number.isInteger(mode) || mode < 0)
      throw new HgError('INPUT', `a mode must be a number such as 0o755, not ${mode}`);
    vfs.chmod(toVfsPath(path), mode);
  },
  symlink: (vfs: Vfs, target: Text, path: Text): void => vfs.symlink(fromText(target), toVfsPath(path)),
};

const ZIP_BLOB_SIZE = 16 << 20;

/** A symlink's content is its target. */
function contentOf(vfs: Vfs, path: ByteString, kind: string): Bytes {
  if (kind === 'file') return vfs.read(path);
  return kind === 'symlink' ? toBytes(vfs.readLink(path)) : NO_BYTES;
}

export async function zipFolder(vfs: Vfs, path: Text): Promise<Blob> {
  const { writeZip } = await import('../../foundation/vfs/archive/zip-writer');
  const folder = new Folder(vfs, toVfsPath(path));
  function* entries(): Generator<ArchiveEntry> {
    for (const [name, kind] of folder.walk()) {
      if (isOriginFile(folder.join(name))) continue;
      const { mode, mtime, size } = folder.stat(name)!;
      const data = contentOf(vfs, folder.join(name), kind);
      yield { path: name, kind: kind as ArchiveEntry['kind'], mode, mtime, size, content: [data] };
    }
  }
  // Revlogs are compressed already.
  const isWorthCompressing = ({ path: name }: ArchiveEntry) => !/(^|\/)\.hg\/.*\.[id]$/.test(name);
  const archive = new BlobBuilder(ZIP_BLOB_SIZE);
  for (const piece of writeZip(entries(), isWorthCompressing)) archive.add(piece);
  return archive.toBlob('application/zip');
}

export function requireFree(vfs: Vfs, path: ByteString): void {
  const kind = vfs.stat(path)?.kind;
  if (kind && (kind !== 'directory' || vfs.list(path).length)) {
    throw new HgError('EEXIST', `${path} already exists`, 'choose another path, or remove that one first');
  }
}
