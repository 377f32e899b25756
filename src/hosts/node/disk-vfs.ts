/** The disk as a command uses it: each step may be interrupted, and some changes are held back from other processes. */
import type { Bytes } from '../../foundation/base/bytes';
import type { ByteString } from '../../foundation/base/types';
import type { Disk, HeldFiles, StandIns } from '../../foundation/vfs/disk';
import type { Vfs } from '../../foundation/vfs/vfs';
import { DiskFiles } from './disk-files';
import type { Interruptions } from './interruptions';
import { isWindows, pathStyle } from './platform';

export class DiskVfs implements Vfs, Disk {
  readonly disk = this;
  readonly paths = pathStyle;
  readonly keepsFlags = !isWindows;
  private readonly files = new DiskFiles();
  /** The stand-ins of the files that are held back, and of those among them that have changed. */
  private readonly held = new Map<ByteString, ByteString>();
  private readonly diverted = new Map<ByteString, ByteString>();

  constructor(private readonly interruptions: Interruptions) {}

  private toRead(path: ByteString): ByteString {
    this.interruptions.check();
    return this.diverted.get(path) ?? path;
  }

  private toChange(path: ByteString, startsAsCopy = true): ByteString {
    this.interruptions.check();
    this.interruptions.noteWrite();
    const standIn = this.held.get(path);
    if (standIn === undefined) return path;
    if (!this.diverted.has(path)) {
      if (startsAsCopy && this.files.stat(path)) this.files.copy(path, standIn);
      this.diverted.set(path, standIn);
    }
    return standIn;
  }

  stat = (path: ByteString) => this.files.stat(this.toRead(path));
  list = (path: ByteString) => this.files.list(this.toRead(path));
  read = (path: ByteString, offset?: number, length?: number) => this.files.read(this.toRead(path), offset, length);
  readLink = (path: ByteString) => this.files.readLink(this.toRead(path));
  realPath = (path: ByteString) => this.files.realPath(path);
  write = (path: ByteString, data: Bytes) => this.files.write(this.toChange(path), data);
  replace = (path: ByteString, data: Bytes) => this.files.replace(this.toChange(path), data);
  append = (path: ByteString, data: Bytes) => this.files.append(this.toChange(path), data);
  copy = (from: ByteString, to: ByteString) => this.files.copy(this.toRead(from), this.toChange(to));
  mkdir = (path: ByteString) => this.files.mkdir(this.toChange(path));
  rename = (from: ByteString, to: ByteString) => this.files.rename(this.toChange(from), this.toChange(to));
  chmod = (path: ByteString, mode: number) => this.files.chmod(this.toChange(path), mode);
  touch = (path: ByteString, mtime: number) => this.files.touch(this.toChange(path), mtime);
  symlink = (target: ByteString, path: ByteString) => this.files.symlink(target, this.toChange(path));
  createLock = (path: ByteString, owner: ByteString) => this.files.createLock(this.toChange(path), owner);
  createPrivate: Disk['createPrivate'] = (path, kind) => this.files.createPrivate(this.toChange(path), kind);
  inheritMode = (folder: ByteString, mode: number) => this.files.inheritMode(folder, mode);

  /** Cutting an index is not held back, or it would point past the end of its data file, which is cut at once. */
  truncate(path: ByteString, size: number): void {
    if (!this.diverted.has(path)) this.held.delete(path);
    this.files.truncate(this.toChange(path), size);
  }

  remove(path: ByteString): void {
    const target = this.toChange(path, false);
    if (target === path || this.files.stat(target)) this.files.remove(target);
  }

  private removeIfThere(path: ByteString): void {
    if (this.files.stat(path)) this.files.remove(path);
  }

  holdBack(standIns: StandIns): HeldFiles {
    const { diverted, held, files } = this;
    for (const [path, standIn] of standIns) {
      this.removeIfThere(standIn);
      diverted.delete(path);
      held.set(path, standIn);
    }
    const settle = (finish: (path: ByteString, standIn: ByteString) => void) => {
      for (const [path, standIn] of standIns) {
        if (diverted.has(path)) finish(path, standIn);
        diverted.delete(path);
        held.delete(path);
      }
    };
    return {
      get hasChanges() {
        return standIns.some(([path]) => diverted.has(path));
      },
      release: () =>
        settle((path, standIn) => (files.stat(standIn) ? files.rename(standIn, path) : this.removeIfThere(path))),
      drop: () => settle((_, standIn) => this.removeIfThere(standIn)),
    };
  }

  readHeldBack(standIns: StandIns): void {
    for (const [path, standIn] of standIns) if (this.files.stat(standIn)) this.diverted.set(path, standIn);
  }
}
