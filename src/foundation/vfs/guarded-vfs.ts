import type { Bytes } from '../base/bytes';
import type { ByteString } from '../base/types';
import type { Vfs } from './vfs';

/** The ways to change a file system. Each first asks `writable`, which may refuse by throwing. */
export abstract class GuardedChanges {
  protected abstract writable(...paths: ByteString[]): Vfs;

  write = (path: ByteString, data: Bytes) => this.writable(path).write(path, data);
  replace = (path: ByteString, data: Bytes) => this.writable(path).replace(path, data);
  append = (path: ByteString, data: Bytes) => this.writable(path).append(path, data);
  truncate = (path: ByteString, size: number) => this.writable(path).truncate(path, size);
  mkdir = (path: ByteString) => this.writable(path).mkdir(path);
  remove = (path: ByteString) => this.writable(path).remove(path);
  rename = (from: ByteString, to: ByteString) => this.writable(from, to).rename(from, to);
  chmod = (path: ByteString, mode: number) => this.writable(path).chmod(path, mode);
  touch = (path: ByteString, mtime: number) => this.writable(path).touch(path, mtime);
  symlink = (target: ByteString, path: ByteString) => this.writable(path).symlink(target, path);
  copy = (from: ByteString, to: ByteString) => this.writable(to).copy(from, to);
}

/** Reads another file system, and calls `refuse` in place of any change. */
export class ReadOnlyVfs extends GuardedChanges implements Vfs {
  constructor(
    private readonly below: Vfs,
    private readonly refuse: () => never,
  ) {
    super();
  }

  protected writable(): never {
    return this.refuse();
  }

  stat = (path: ByteString) => this.below.stat(path);
  list = (path: ByteString) => this.below.list(path);
  read = (path: ByteString, offset?: number, length?: number) => this.below.read(path, offset, length);
  readLink = (path: ByteString) => this.below.readLink(path);
  realPath = (path: ByteString) => this.below.realPath(path);
}
