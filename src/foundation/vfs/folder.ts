import { type Bytes, toBytes, toByteString } from '../base/bytes';
import { attempt } from '../base/errors';
import { joinPath } from '../base/paths';
import type { ByteString } from '../base/types';
import type { FileKind, FileStat, Vfs } from './vfs';

/** A folder of a file system, whose files are named from it. */
export class Folder {
  constructor(
    readonly vfs: Vfs,
    readonly path: ByteString,
  ) {}

  join(name: ByteString): ByteString {
    return joinPath(this.path, name);
  }

  folder(name: ByteString): Folder {
    return new Folder(this.vfs, this.join(name));
  }

  stat(name: ByteString): FileStat | undefined {
    return this.vfs.stat(this.join(name));
  }

  has(name: ByteString): boolean {
    return this.stat(name) !== undefined;
  }

  /** Follows symlinks. */
  hasFolder(name: ByteString): boolean {
    const kind = this.stat(name)?.kind;
    if (kind !== 'symlink') return kind === 'directory';
    const real = attempt(() => this.vfs.realPath(this.join(name)), 'ENOENT', 'ENOTDIR', 'ELOOP');
    return real !== undefined && this.vfs.stat(real)?.kind === 'directory';
  }

  /** Undefined if the file does not exist. */
  read(name: ByteString): Bytes | undefined {
    return this.has(name) ? attempt(() => this.vfs.read(this.join(name)), 'ENOENT') : undefined;
  }

  /** Empty if the file does not exist. */
  readString(name: ByteString): ByteString {
    const bytes = this.read(name);
    return bytes ? toByteString(bytes) : '';
  }

  write(name: ByteString, data: Bytes | ByteString): void {
    this.vfs.replace(this.join(name), toBytes(data));
  }

  /** Removes a file or a whole folder, if it exists. */
  remove(name: ByteString): void {
    const kind = this.stat(name)?.kind;
    if (kind === 'directory') for (const [child] of this.vfs.list(this.join(name))) this.remove(joinPath(name, child));
    if (kind) this.vfs.remove(this.join(name));
  }

  /** Everything below a folder in name order, each folder before its content. Symlinks are not followed. */
  *walk(below: ByteString = ''): Generator<[name: ByteString, kind: FileKind]> {
    for (const [name, kind] of this.vfs.list(this.join(below)).sort(([left], [right]) => (left < right ? -1 : 1))) {
      yield [joinPath(below, name), kind];
      if (kind === 'directory') yield* this.walk(joinPath(below, name));
    }
  }
}
