import fs from 'node:fs';
import { type Bytes, isAscii, randomHex } from '../base/bytes';
import { FileError, isFileErrorCode } from '../base/errors';
import { basename, dirname, joinPath } from '../base/paths';
import type { ByteString } from '../base/types';
import type { FileKind, FileStat, Vfs } from '../vfs/vfs';

const native = (path: ByteString) => (isAscii(path) ? path : Buffer.from(path, 'latin1'));

function kindOf(entry: Pick<fs.Stats, 'isFile' | 'isDirectory' | 'isSymbolicLink'>): FileKind {
  if (entry.isFile()) return 'file';
  return entry.isDirectory() ? 'directory' : entry.isSymbolicLink() ? 'symlink' : 'other';
}

function errorCode(error: unknown): unknown {
  return error instanceof Error && 'code' in error ? error.code : undefined;
}

function guarded<Result>(path: ByteString, work: (path: fs.PathLike) => Result): Result {
  try {
    return work(native(path));
  } catch (error) {
    const code = errorCode(error);
    if (code === undefined || error instanceof FileError) throw error;
    throw new FileError(isFileErrorCode(code) ? code : 'EIO', path);
  }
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

export class DiskVfs implements Vfs {
  stat(path: ByteString): FileStat | undefined {
    try {
      const stat = fs.lstatSync(native(path), { throwIfNoEntry: false });
      return stat && { kind: kindOf(stat), size: stat.size, mode: stat.mode & 0o7777, mtime: stat.mtimeMs };
    } catch {
      return undefined;
    }
  }

  list(path: ByteString): [ByteString, FileKind][] {
    const entries = guarded(path, (at) => fs.readdirSync(at, { encoding: 'latin1', withFileTypes: true }));
    return entries.map((entry) => [entry.name, kindOf(entry)]);
  }

  read(path: ByteString, offset = 0, length = Infinity): Bytes {
    if (offset || length !== Infinity) return guarded(path, (at) => readRange(at, offset, length));
    const { buffer, byteOffset, byteLength } = guarded(path, (at) => fs.readFileSync(at));
    return new Uint8Array(buffer, byteOffset, byteLength);
  }

  readLink(path: ByteString): ByteString {
    return guarded(path, (at) => fs.readlinkSync(at, 'latin1'));
  }

  realPath(path: ByteString): ByteString {
    return guarded(path, (at) => fs.realpathSync.native(at, 'latin1'));
  }

  private creating(path: ByteString, work: (path: fs.PathLike) => void): void {
    guarded(path, (at) => {
      try {
        work(at);
      } catch (error) {
        if (errorCode(error) !== 'ENOENT') throw error;
        this.mkdir(dirname(path));
        work(at);
      }
    });
  }

  /** Fills a new file beside `path`, and moves it there. */
  private swapIn(path: ByteString, fill: (temporary: fs.PathLike) => void): void {
    const temporary = native(joinPath(dirname(path), `.${basename(path).slice(0, 64)}-${randomHex(4)}~`));
    this.creating(path, (at) => {
      try {
        fill(temporary);
        fs.renameSync(temporary, at);
      } catch (error) {
        fs.rmSync(temporary, { force: true });
        throw error;
      }
    });
  }

  /** A local clone by `hg` shares its store through hard links, and a change must not reach the other repository. */
  private unshare(path: ByteString): void {
    const stat = guarded(path, (at) => fs.lstatSync(at, { throwIfNoEntry: false }));
    if (stat?.isFile() && stat.nlink > 1) this.copy(path, path);
  }

  write(path: ByteString, data: Bytes): void {
    this.unshare(path);
    this.creating(path, (at) => fs.writeFileSync(at, data));
  }

  replace(path: ByteString, data: Bytes): void {
    const before = this.stat(path);
    this.swapIn(path, (temporary) => {
      fs.writeFileSync(temporary, data);
      if (before?.kind === 'file') fs.chmodSync(temporary, before.mode);
    });
  }

  append(path: ByteString, data: Bytes): void {
    this.unshare(path);
    this.creating(path, (at) => fs.appendFileSync(at, data));
  }

  truncate(path: ByteString, size: number): void {
    this.unshare(path);
    guarded(path, (at) => fs.truncateSync(at, size));
  }

  copy(from: ByteString, to: ByteString): void {
    guarded(from, (at) => fs.accessSync(at));
    this.swapIn(to, (temporary) => fs.copyFileSync(native(from), temporary));
  }

  mkdir(path: ByteString): void {
    guarded(path, (at) => fs.mkdirSync(at, { recursive: true }));
  }

  remove(path: ByteString): void {
    guarded(path, this.stat(path)?.kind === 'directory' ? fs.rmdirSync : fs.unlinkSync);
  }

  rename(from: ByteString, to: ByteString): void {
    guarded(from, (at) => fs.lstatSync(at));
    this.creating(to, (at) => fs.renameSync(native(from), at));
  }

  chmod(path: ByteString, mode: number): void {
    this.unshare(path);
    guarded(path, (at) => fs.chmodSync(at, mode));
  }

  touch(path: ByteString, mtime: number): void {
    guarded(path, (at) => fs.utimesSync(at, mtime / 1000, mtime / 1000));
  }

  symlink(target: ByteString, path: ByteString): void {
    this.creating(path, (at) => fs.symlinkSync(native(target), at));
  }
}
