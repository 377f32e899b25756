import type { Bytes } from '../../base/bytes';
import { FileError } from '../../base/errors';
import { joinPath, pathBelow } from '../../base/paths';
import type { ByteString } from '../../base/types';
import type { RandomAccess } from '../../codec/byte-reader';
import { GuardedChanges } from '../guarded-vfs';
import type { FileStat, Listed, Vfs } from '../vfs';

/** What is about to read a tree. */
export interface ReadingHint {
  command?: ByteString[];
  query?: [name: string, argument: unknown];
}

/** The files of a `.hg` folder somewhere else, by their names in it. */
export interface RemoteTree {
  open(name: ByteString): RandomAccess | undefined;
  /** Fetches ahead what most reading needs. It is called before each command, and each query of this tree. */
  prepare?(hint?: ReadingHint): Promise<unknown>;
  /** The result of a query, or a promise of it. Undefined leaves the query to the engine. */
  answer?(name: string, argument: unknown): unknown;
}

const FOLDER: FileStat = { kind: 'directory', size: 0, mode: 0o555, mtime: 0 };
const FOLDERS = ['', '.hg', '.hg/store'];

/** A file system with read-only repositories at some of its paths. */
export class MountedVfs extends GuardedChanges implements Vfs {
  readonly trees = new Map<ByteString, RemoteTree>();

  constructor(private readonly own: Vfs) {
    super();
  }

  /** Undefined outside the mounts. */
  private locate(path: ByteString): { isFolder: boolean; file?: RandomAccess } | undefined {
    for (const [root, tree] of this.trees) {
      const name = pathBelow(root, path);
      if (name === undefined) continue;
      return FOLDERS.includes(name)
        ? { isFolder: true }
        : { isFolder: false, file: name.startsWith('.hg/') ? tree.open(name.slice(4)) : undefined };
    }
    return undefined;
  }

  isRemote(path: ByteString): boolean {
    return [...this.trees.keys()].some((root) => pathBelow(root, path) !== undefined);
  }

  private namesLeadingToMounts(folder: ByteString): ByteString[] {
    return [...this.trees.keys()].flatMap((root) =>
      FOLDERS.flatMap((name) => pathBelow(folder, joinPath(root, name))?.split('/')[0] || []),
    );
  }

  stat(path: ByteString): FileStat | undefined {
    const found = this.locate(path);
    if (!found) return this.own.stat(path) ?? (this.namesLeadingToMounts(path).length ? FOLDER : undefined);
    return found.isFolder ? FOLDER : found.file && { kind: 'file', size: found.file.size, mode: 0o444, mtime: 0 };
  }

  /** A static host does not list its folders, so a mount's files are missing here. */
  list(path: ByteString): Listed[] {
    const leading = new Set(this.namesLeadingToMounts(path));
    const own = this.locate(path) || (leading.size && !this.own.stat(path)) ? [] : this.own.list(path);
    return [
      ...own.filter(([name]) => !leading.has(name)),
      ...Array.from(leading, (name): Listed => [name, 'directory']),
    ];
  }

  read(path: ByteString, offset = 0, length = Infinity): Bytes {
    const found = this.locate(path);
    if (!found) return this.own.read(path, offset, length);
    if (!found.file) throw new FileError(found.isFolder ? 'EISDIR' : 'ENOENT', path);
    return found.file.read(offset, Math.max(Math.min(length, found.file.size - offset), 0));
  }

  readLink(path: ByteString): ByteString {
    return this.own.readLink(path);
  }

  realPath(path: ByteString): ByteString {
    return !this.own.stat(path) && this.stat(path) ? path : this.own.realPath(path);
  }

  protected writable(...paths: ByteString[]): Vfs {
    const mounted = paths.find((path) => this.isRemote(path));
    if (mounted !== undefined) throw new FileError('EROFS', mounted);
    return this.own;
  }

  override copy = (from: ByteString, to: ByteString) =>
    this.locate(from) ? this.write(to, this.read(from)) : this.writable(to).copy(from, to);
}
