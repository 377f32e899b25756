/** The files of the real disk. */
import fs from 'node:fs';
import { type Bytes, isAscii, NO_BYTES, randomHex, toBytes } from '../../foundation/base/bytes';
import { attempt, hasCode } from '../../foundation/base/errors';
import { basename, dirname, joinPath, normalizePath, pathBelow } from '../../foundation/base/paths';
import type { ByteString } from '../../foundation/base/types';
import type { FileKind, FileStat, Vfs } from '../../foundation/vfs/vfs';
import { isWindows, pathStyle } from './platform';
import { asFileError, codeOf } from './system-errors';

const PERMISSIONS = 0o7777;
const FILE_PERMISSIONS = 0o666;

function native(path: ByteString): fs.PathLike {
  const written = pathStyle.toNative(path);
  return isAscii(written) ? written : Buffer.from(written, 'latin1');
}

/** Makes a system call on a path. Its failure becomes a `FileError`. */
export function onDisk<Result>(path: ByteString, work: (path: fs.PathLike) => Result): Result {
  try {
    return work(native(path));
  } catch (error) {
    throw asFileError(error, pathStyle.toNative(path));
  }
}

/** Undefined only if no file can be there. One that cannot be looked at is an error. */
function lookAt(path: ByteString): fs.Stats | undefined {
  const look = () => onDisk(path, (at) => fs.lstatSync(at, { throwIfNoEntry: false }));
  return attempt(look, 'ENOENT', 'ENOTDIR', 'ENAMETOOLONG', 'ELOOP');
}

function kindOf(entry: Pick<fs.Stats, 'isFile' | 'isDirectory' | 'isSymbolicLink'>): FileKind {
  if (entry.isFile()) return 'file';
  if (entry.isDirectory()) return 'directory';
  return entry.isSymbolicLink() ? 'symlink' : 'other';
}

function readRange(path: fs.PathLike, offset: number, length: number): Bytes {
  const descriptor = fs.openSync(path, 'r');
  try {
    const data = new Uint8Array(Math.max(0, Math.min(length, fs.fstatSync(descriptor).size - offset)));
    let filled = 0;
    for (let count = 1; count && filled < data.length; filled += count) {
      count = fs.readSync(descriptor, data, filled, data.length - filled, offset + filled);
    }
    return data.subarray(0, filled);
  } finally {
    fs.closeSync(descriptor);
  }
}

export class DiskFiles implements Vfs {
  /** By folder, where it is not what the umask gives. */
  private readonly inheritedModes = new Map<ByteString, number>();

  stat(path: ByteString): FileStat | undefined {
    const stat = lookAt(path);
    return stat && { kind: kindOf(stat), size: stat.size, mode: stat.mode & PERMISSIONS, mtime: stat.mtimeMs };
  }

  list(path: ByteString): [ByteString, FileKind][] {
    const entries = onDisk(path, (at) => fs.readdirSync(at, { encoding: 'latin1', withFileTypes: true }));
    return entries.map((entry) => [entry.name, kindOf(entry)]);
  }

  read(path: ByteString, offset = 0, length = Infinity): Bytes {
    if (offset || length !== Infinity) return onDisk(path, (at) => readRange(at, offset, length));
    const { buffer, byteOffset, byteLength } = onDisk(path, (at) => fs.readFileSync(at));
    return new Uint8Array(buffer, byteOffset, byteLength);
  }

  readLink(path: ByteString): ByteString {
    return onDisk(path, (at) => fs.readlinkSync(at, 'latin1'));
  }

  realPath(path: ByteString): ByteString {
    const real = onDisk(path, (at) => fs.realpathSync.native(at, 'latin1'));
    return normalizePath(pathStyle.fromNative(real, '/'));
  }

  inheritMode(folder: ByteString, mode: number): void {
    if (!isWindows && (mode & 0o777) !== (0o777 & ~process.umask())) this.inheritedModes.set(folder, mode);
  }

  private inheritedMode(path: ByteString): number | undefined {
    for (const [folder, mode] of this.inheritedModes) if (pathBelow(folder, path)) return mode;
    return undefined;
  }

  private modeOfNewFile(path: ByteString): number | undefined {
    const mode = this.inheritedMode(path);
    return mode === undefined ? undefined : mode & FILE_PERMISSIONS;
  }

  private creating(path: ByteString, work: (path: fs.PathLike) => void): void {
    onDisk(path, (at) => {
      try {
        work(at);
      } catch (error) {
        if (codeOf(error) !== 'ENOENT') throw error;
        this.mkdir(dirname(path));
        work(at);
      }
    });
  }

  /** Fills a new file beside `path`, and moves it there. */
  private swapIn(path: ByteString, mode: number | undefined, fill: (temporary: fs.PathLike) => void): void {
    const temporary = native(joinPath(dirname(path), `.${basename(path).slice(0, 64)}-${randomHex(4)}~`));
    this.creating(path, (at) => {
      try {
        fill(temporary);
        if (mode !== undefined) fs.chmodSync(temporary, mode);
        fs.renameSync(temporary, at);
      } catch (error) {
        fs.rmSync(temporary, { force: true });
        throw error;
      }
    });
  }

  /** A local clone by `hg` shares its store through hard links, and a change must not reach the other repository. */
  private unshare(path: ByteString): fs.Stats | undefined {
    const stat = lookAt(path);
    if (stat?.isFile() && stat.nlink > 1) this.copy(path, path);
    return stat;
  }

  private writeInPlace(path: ByteString, data: Bytes, flag: 'w' | 'a'): void {
    const mode = this.unshare(path) ? undefined : this.modeOfNewFile(path);
    this.creating(path, (at) => {
      fs.writeFileSync(at, data, { flag, mode });
      if (mode !== undefined) fs.chmodSync(at, mode);
    });
  }

  write(path: ByteString, data: Bytes): void {
    this.writeInPlace(path, data, 'w');
  }

  append(path: ByteString, data: Bytes): void {
    this.writeInPlace(path, data, 'a');
  }

  replace(path: ByteString, data: Bytes): void {
    const before = this.stat(path);
    const mode = before?.kind === 'file' ? before.mode : this.modeOfNewFile(path);
    this.swapIn(path, mode, (temporary) => fs.writeFileSync(temporary, data, { flag: 'wx', mode }));
  }

  truncate(path: ByteString, size: number): void {
    this.unshare(path);
    onDisk(path, (at) => fs.truncateSync(at, size));
  }

  copy(from: ByteString, to: ByteString): void {
    onDisk(from, (at) => fs.accessSync(at, fs.constants.R_OK));
    const flags = fs.constants.COPYFILE_EXCL | fs.constants.COPYFILE_FICLONE;
    // A copy inside such a folder is a backup, or will take its original's place.
    const mode = this.inheritedMode(from) === undefined ? this.modeOfNewFile(to) : undefined;
    this.swapIn(to, mode, (temporary) => fs.copyFileSync(native(from), temporary, flags));
  }

  mkdir(path: ByteString): void {
    const mode = this.inheritedMode(path);
    if (mode === undefined || lookAt(path)) return void onDisk(path, (at) => fs.mkdirSync(at, { recursive: true }));
    this.mkdir(dirname(path));
    onDisk(path, (at) => fs.mkdirSync(at, { recursive: true, mode }));
    onDisk(path, (at) => fs.chmodSync(at, mode));
  }

  remove(path: ByteString): void {
    onDisk(path, lookAt(path)?.isDirectory() ? fs.rmdirSync : fs.unlinkSync);
  }

  rename(from: ByteString, to: ByteString): void {
    onDisk(from, (at) => fs.lstatSync(at));
    try {
      this.creating(to, (at) => fs.renameSync(native(from), at));
    } catch (error) {
      if (!hasCode(error, 'EXDEV') || !lookAt(from)?.isFile()) throw error;
      this.copy(from, to);
      this.remove(from);
    }
  }

  chmod(path: ByteString, mode: number): void {
    this.unshare(path);
    onDisk(path, (at) => fs.chmodSync(at, mode));
  }

  touch(path: ByteString, mtime: number): void {
    onDisk(path, (at) => fs.utimesSync(at, mtime / 1000, mtime / 1000));
  }

  symlink(target: ByteString, path: ByteString): void {
    this.creating(path, (at) => fs.symlinkSync(Buffer.from(target, 'latin1'), at));
  }

  /** A symlink is made with its content in one step. Where there are none, a file serves, as in `hg`. */
  createLock(path: ByteString, owner: ByteString): void {
    try {
      if (!isWindows) return onDisk(path, (at) => fs.symlinkSync(Buffer.from(owner, 'latin1'), at));
    } catch (error) {
      if (!hasCode(error, 'EPERM', 'ENOTSUP', 'ENOSYS', 'EINVAL', 'EIO')) throw error;
    }
    try {
      onDisk(path, (at) => fs.writeFileSync(at, toBytes(owner), { flag: 'wx' }));
    } catch (error) {
      // A lock without its holder's name could never be broken.
      if (hasCode(error, 'ENOSPC', 'EDQUOT') && lookAt(path)) this.remove(path);
      throw error;
    }
  }

  createPrivate(path: ByteString, kind: 'file' | 'directory'): void {
    if (kind === 'directory') this.creating(path, (at) => fs.mkdirSync(at, 0o700));
    else this.creating(path, (at) => fs.writeFileSync(at, NO_BYTES, { flag: 'wx', mode: 0o600 }));
  }
}
