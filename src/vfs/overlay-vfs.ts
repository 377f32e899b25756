import { type Bytes, concatBytes } from '../base/bytes';
import { FileError } from '../base/errors';
import { basename, dirname, joinPath } from '../base/paths';
import type { ByteString } from '../base/types';
import { EXECUTABLE_MODE, FILE_MODE, type FileStat, type Listed, type Vfs } from './vfs';

/** A file system whose changes stay in memory. Without one below it, it starts empty. */
export class OverlayVfs implements Vfs {
  /** The first `kept` bytes are those of the file below. Undefined is a removal. */
  private readonly files = new Map<ByteString, { kept: number; added: Bytes[] } | undefined>();
  private readonly folders = new Map<ByteString, Set<ByteString>>([['/', new Set()]]);

  constructor(private readonly below?: Vfs) {}

  private belowOr(path: ByteString): Vfs {
    if (!this.below || this.files.has(path)) throw new FileError('ENOENT', path);
    return this.below;
  }

  stat(path: ByteString): FileStat | undefined {
    const file = this.files.get(path);
    if (file)
      return {
        kind: 'file',
        size: file.added.reduce((sum, { length }) => sum + length, file.kept),
        mode: FILE_MODE,
        mtime: 0,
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
    if (!file) return this.belowOr(path).read(path, offset, length);
    if (file.added.length !== 1) file.added = [concatBytes(file.added)];
    const own = file.added[0]!.subarray(Math.max(offset - file.kept, 0), Math.max(offset + length - file.kept, 0));
    return offset < file.kept
      ? concatBytes([this.below!.read(path, offset, Math.min(length, file.kept - offset)), own])
      : own;
  }

  readLink(path: ByteString): ByteString {
    return this.belowOr(path).readLink(path);
  }

  realPath(path: ByteString): ByteString {
    return this.files.get(path) || (this.folders.has(path) && !this.below?.stat(path))
      ? path
      : this.belowOr(path).realPath(path);
  }

  write(path: ByteString, data: Bytes): void {
    this.adopt(path, data.slice());
  }

  /** Writes bytes that nobody will change, without copying them. */
  adopt(path: ByteString, data: Bytes): void {
    this.enter(path);
    this.files.set(path, { kept: 0, added: [data] });
  }

  replace(path: ByteString, data: Bytes): void {
    this.write(path, data);
  }

  append(path: ByteString, data: Bytes): void {
    this.enter(path);
    const file = this.files.get(path) ?? { kept: this.stat(path)?.size ?? 0, added: [] };
    file.added.push(data.slice());
    this.files.set(path, file);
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
    this.folders.set(path, new Set());
  }

  private enter(path: ByteString): void {
    this.mkdir(dirname(path));
    this.folders.get(dirname(path))!.add(basename(path));
  }

  remove(path: ByteString): void {
    this.files.set(path, undefined);
  }

  rename(from: ByteString, to: ByteString): void {
    this.copy(from, to);
    this.remove(from);
  }

  /** Stores need no more than plain files. */
  private readonly refuse = (path: ByteString) => {
    throw new FileError('EROFS', path);
  };
  readonly chmod = this.refuse;
  readonly touch = this.refuse;
  readonly symlink = (_target: ByteString, path: ByteString) => this.refuse(path);
}
