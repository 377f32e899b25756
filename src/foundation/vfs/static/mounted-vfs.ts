import type { Bytes } from '../../base/bytes';
import { FileError } from '../../base/errors';
import { joinPath, pathBelow } from '../../base/paths';
import type { ByteString } from '../../base/types';
import type { RandomAccess } from '../../codec/byte-reader';
import { GuardedChanges } from '../guarded-vfs';
import type { FileStat, Listed, Vfs } from '../vfs';
import type { Impatient } from './not-here-yet';

/** What is about to read a tree. */
export interface ReadingHint {
  command?: ByteString[];
  query?: [name: string, argument: unknown];
}

/** The files of a `.hg` folder somewhere else, by their names in it. */
export interface RemoteTree {
  open(name: ByteString): RandomAccess | undefined;
  /** Reads without opening, for a tree that would need a request to learn the size. Undefined for a missing file. */
  readPart?(name: ByteString, offset: number, length: number): Bytes | undefined;
  /** With this, the parts that a query or a command will read are fetched ahead, side by side. */
  readonly impatient?: Impatient;
  /** Fetches ahead what most reading needs. It is called before each command, and each query of this tree. */
  prepare?(hint?: ReadingHint): Promise<unknown>;
  /** The result of a query, or a promise of it. Undefined leaves the query to the engine. */
  answer?(name: string, argument: unknown): unknown;
}

interface Location {
  tree: RemoteTree;
  isFolder: boolean;
  /** Within `.hg`, where all of a mount's files are. */
  name: ByteString | undefined;
}

function readFrom(tree: RemoteTree, name: ByteString, offset: number, length: number): Bytes | undefined {
  if (tree.readPart) return tree.readPart(name, offset, length);
  const file = tree.open(name);
  return file?.read(offset, Math.max(Math.min(length, file.size - offset), 0));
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
  private locate(path: ByteString): Location | undefined {
    for (const [root, tree] of this.trees) {
      const name = pathBelow(root, path);
      if (name === undefined) continue;
      const isFolder = FOLDERS.includes(name);
      return { tree, isFolder, name: !isFolder && name.startsWith('.hg/') ? name.slice(4) : undefined };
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
    if (found.isFolder) return FOLDER;
    const file = found.name ? found.tree.open(found.name) : undefined;
    return file && { kind: 'file', size: file.size, mode: 0o444, mtime: 0 };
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
    const data = found.name ? readFrom(found.tree, found.name, offset, length) : undefined;
    if (!data) throw new FileError(found.isFolder ? 'EISDIR' : 'ENOENT', path);
    return data;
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
