import { type Bytes, concatBytes, toBytes } from '../base/bytes';
import { FileError } from '../base/errors';
import { basename, dirname, joinPath } from '../base/paths';
import type { ByteString } from '../base/types';
import { EXECUTABLE_MODE, FILE_MODE, type FileStat, type Listed, type Vfs } from './vfs';

interface ChangedFile {
  /** The file starts with so many bytes of the file below, and goes on with `added`. */
  kept: number;
  added: Bytes[];
  mode: number;
  mtime: number;
  target?: ByteString;
}

/** A file system whose changes stay in memory. Without one below it, it starts empty. */
export class OverlayVfs implements Vfs {
  /** A path that maps to undefined was removed. */
  private readonly files = new Map<ByteString, ChangedFile | undefined>();
  private readonly folders = new Map<ByteString, Set<ByteString>>([['/', new Set()]]);

  constructor(private readonly below?: Vfs) {}

  /** For a path that has no changed file. Fails if it was removed, or there is nothing below. */
  private belowFor(path: ByteString): Vfs {
    if (!this.below || this.files.has(path)) throw new FileError('ENOENT', path);
    return this.below;
  }

  stat(path: ByteString): FileStat | undefined {
    const file = this.files.get(path);
    if (file)
      return {
        kind: file.target === undefined ? 'file' : 'symlink',
        size: file.added.reduce((sum, { length }) => sum + length, file.kept),
        mode: file.mode,
        mtime: file.mtime,
      };
    if (this.files.has(path)) return undefined;
    return (
      this.below?.stat(path) ??
      (this.folders.has(path) ? { kind: 'directory', size: 0, mode: EXECUTABLE_MODE, mtime: 0 } : undefined)
    );
  }

  list(path: ByteString): Listed[] {
    const own = this.folders.get(path) ?? [];
    const names = new Set([...own, ...(this.below?.stat(path) ? this.below.list(path).map(([name]) => name) : [])]);
    return [...names].flatMap((name): Listed[] => {
      const stat = this.stat(joinPath(path, name));
      return stat ? [[name, stat.kind]] : [];
    });
  }

  read(path: ByteString, offset = 0, length = Infinity): Bytes {
    const file = this.files.get(path);
    if (!file) return this.belowFor(path).read(path, offset, length);
    if (file.added.length !== 1) file.added = [concatBytes(file.added)];
    const own = file.added[0]!.subarray(Math.max(offset - file.kept, 0), Math.max(offset + length - file.kept, 0));
    return offset < file.kept
      ? concatBytes([this.below!.read(path, offset, Math.min(length, file.kept - offset)), own])
      : own;
  }

  readLink(path: ByteString): ByteString {
    return this.files.get(path)?.target ?? this.belowFor(path).readLink(path);
  }

  realPath(path: ByteString): ByteString {
    return this.files.get(path) || (this.folders.has(path) && !this.below?.stat(path))
      ? path
      : this.belowFor(path).realPath(path);
  }

  write(path: ByteString, data: Bytes): void {
    this.adopt(path, data.slice());
  }

  /** Writes bytes that nobody will change, without copying them. */
  adopt(path: ByteString, data: Bytes): void {
    this.enter(path);
    this.files.set(path, { kept: 0, added: [data], mode: this.stat(path)?.mode ?? FILE_MODE, mtime: Date.now() });
  }

  replace(path: ByteString, data: Bytes): void {
    this.write(path, data);
  }

  append(path: ByteString, data: Bytes): void {
    this.change(path).added.push(data.slice());
  }

  private change(path: ByteString): ChangedFile {
    this.enter(path);
    const { size = 0, mode = FILE_MODE } = this.stat(path) ?? {};
    const file = this.files.get(path) ?? { kept: size, added: [], mode, mtime: Date.now() };
    this.files.set(path, file);
    return file;
  }

  truncate(path: ByteString, size: number): void {
    this.write(path, this.read(path, 0, size));
  }

  copy(from: ByteString, to: ByteString): void {
    this.write(to, this.read(from));
  }

  mkdir(path: ByteString): void {
    if (this.folders.has(path)) return;
    this.enter(path);
    this.files.delete(path);
    this.folders.set(path, new Set());
  }

  /** Lists a path in its folder, which is made if it is missing. */
  private enter(path: ByteString): void {
    this.mkdir(dirname(path));
    this.folders.get(dirname(path))!.add(basename(path));
  }

  remove(path: ByteString): void {
    if (this.stat(path)?.kind === 'directory' && this.list(path).length) throw new FileError('ENOTEMPTY', path);
    this.folders.delete(path);
    this.files.set(path, undefined);
  }

  rename(from: ByteString, to: ByteString): void {
    this.copy(from, to);
    this.remove(from);
  }

  chmod(path: ByteString, mode: number): void {
    this.change(path).mode = mode;
  }

  touch(path: ByteString, mtime: number): void {
    this.change(path).mtime = mtime;
  }

  /** The link is only recorded: paths that lead through it are not resolved. */
  symlink(target: ByteString, path: ByteString): void {
    this.write(path, toBytes(target));
    this.change(path).target = target;
  }
}
