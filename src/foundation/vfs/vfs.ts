import type { Bytes } from '../base/bytes';
import type { ByteString } from '../base/types';
import type { RandomAccess } from '../codec/byte-reader';
import type { Disk } from './disk';

export type FileKind = 'file' | 'directory' | 'symlink' | 'other';

export interface FileStat {
  kind: FileKind;
  size: number;
  /** Permission bits. */
  mode: number;
  /** Milliseconds since 1970. */
  mtime: number;
}

/** An item of a folder. `stat` is there only if the file system has it at no extra cost. */
export type Listed = [name: ByteString, kind: FileKind, stat?: FileStat];

export const FILE_MODE = 0o644;
export const EXECUTABLE_MODE = 0o755;

/**
 * A synchronous file system with POSIX behaviour. Paths are absolute, and failures are `FileError`s.
 * Bytes that are returned may be shared, and must not be changed. Bytes that are given are copied.
 */
export interface Vfs {
  /** Missing in a browser. */
  readonly disk?: Disk;
  /** Whether reading there takes requests to a server. */
  isRemote?(path: ByteString): boolean;
  /** Does not follow a symlink at the end of the path. Undefined if nothing is there. If two calls return the same object, the file has not changed. */
  stat(path: ByteString): FileStat | undefined;
  list(path: ByteString): Listed[];
  /** Returns less than `length` where the file ends. */
  read(path: ByteString, offset?: number, length?: number): Bytes;
  readLink(path: ByteString): ByteString;
  /** The path with every symlink resolved. */
  realPath(path: ByteString): ByteString;
  /** Creates missing folders, as `append`, `copy` and `symlink` also do. An existing file keeps its mode. */
  write(path: ByteString, data: Bytes): void;
  /** Like `write`, but a crash leaves either the old file or the new one, and other hard links keep the old. */
  replace(path: ByteString, data: Bytes): void;
  append(path: ByteString, data: Bytes): void;
  truncate(path: ByteString, size: number): void;
  copy(from: ByteString, to: ByteString): void;
  mkdir(path: ByteString): void;
  /** Removes a file, a symlink or an empty folder. */
  remove(path: ByteString): void;
  rename(from: ByteString, to: ByteString): void;
  chmod(path: ByteString, mode: number): void;
  touch(path: ByteString, mtime: number): void;
  symlink(target: ByteString, path: ByteString): void;
}

/** A file as content that is read piece by piece. */
export function openFile(vfs: Vfs, path: ByteString): RandomAccess {
  const size = vfs.stat(vfs.realPath(path))!.size;
  return { size, read: (offset, length) => vfs.read(path, offset, length) };
}
