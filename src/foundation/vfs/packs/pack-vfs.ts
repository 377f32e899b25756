import { type Bytes, concatBytes } from '../../base/bytes';
import { FileError } from '../../base/errors';
import { LONGEST_PATH } from '../../base/limits';
import { dirname, joinPath, pathBelow } from '../../base/paths';
import type { ByteString } from '../../base/types';
import { EXECUTABLE_MODE, FILE_MODE, type FileStat, type Listed, type Vfs } from '../vfs';
import { type Entry, FileTable } from './file-table';
import { type Extent, Packs } from './packs';

const MOST_SYMLINKS = 40;
/** A shorter read is usually of a header, and no sign that more of the file will be read. */
const SHORTEST_READ_AHEAD = 1024;

/** The last part comes first, so that `pop` gives the next. */
const partsToWalk = (path: ByteString) => path.split('/').filter(Boolean).reverse();

function stepFrom(folder: ByteString, part: ByteString): ByteString {
  if (part === '.') return folder;
  return part === '..' ? dirname(folder) : joinPath(folder, part);
}

function sliceExtents(extents: readonly Extent[], start: number, end: number): Extent[] {
  const sliced: Extent[] = [];
  let position = 0;
  for (const { pack, offset, length } of extents) {
    const from = Math.max(start - position, 0);
    const to = Math.min(end - position, length);
    if (from < to) sliced.push({ pack, offset: offset + from, length: to - from });
    position += length;
  }
  return sliced;
}

/** Adds an extent to a list, as part of the last one if they touch. */
export function pushExtent(extents: Extent[], added: Extent): Extent[] {
  const last = extents.at(-1);
  const touches = last?.pack === added.pack && last.offset + last.length === added.offset;
  if (touches) extents[extents.length - 1] = { ...last, length: last.length + added.length };
  else if (added.length) extents.push(added);
  return extents;
}

/** A file system whose files are extents of packs. `Database` loads and stores it. */
export class PackVfs implements Vfs {
  readonly table = new FileTable();
  readonly packs = new Packs();

  /** Where a path leads once symlinks are followed; one at its end only with `followLast`. */
  private resolve(path: ByteString, followLast: boolean): ByteString {
    const { entries } = this.table;
    const direct = entries.get(path);
    if (direct && (direct.kind !== 'symlink' || !followLast)) return path;
    if (path.includes('\0')) throw new FileError('EINVAL', path);
    if (path.length > 2 * LONGEST_PATH) throw new FileError('ENAMETOOLONG', path);
    // A new name in a real folder is the usual case.
    if (!direct && entries.get(dirname(path))?.kind === 'directory' && !/\/\.{0,2}$/.test(path)) return path;
    return this.walk(path, followLast);
  }

  private walk(path: ByteString, followLast: boolean): ByteString {
    const { entries } = this.table;
    const pending = partsToWalk(path);
    let current = '/';
    for (let followed = 0; pending.length;) {
      const next = stepFrom(current, pending.pop()!);
      const entry = entries.get(next);
      if (entry?.kind === 'file' && pending.length) throw new FileError('ENOTDIR', path);
      if (entry?.target === undefined || (!pending.length && !followLast)) {
        current = next;
        continue;
      }
      if (++followed > MOST_SYMLINKS) throw new FileError('ELOOP', path);
      if (entry.target.startsWith('/')) current = '/';
      pending.push(...partsToWalk(entry.target));
    }
    return current;
  }

  private existing(path: ByteString, followLast: boolean): [real: ByteString, entry: Entry] {
    const real = this.resolve(path, followLast);
    const entry = this.table.entries.get(real);
    if (!entry) throw new FileError('ENOENT', path);
    return [real, entry];
  }

  /**
   * Like `resolve`, for a change. A loaded `.hg` folder may hold symlinks to anywhere, and what a command writes
   * through them must not land outside its repository.
   */
  private resolveChanged(path: ByteString, followLast: boolean): ByteString {
    const real = this.resolve(path, followLast);
    const hgFolder = real === path ? undefined : /^.*?\/\.hg(?=\/)/s.exec(path)?.[0];
    if (hgFolder === undefined) return real;
    const homes = [hgFolder, dirname(hgFolder)].map((folder) => this.resolve(folder, true));
    if (homes.some((home) => pathBelow(home, real) !== undefined)) return real;
    throw new FileError('EPERM', path, 'A symbolic link leads out of the repository');
  }

  private existingToChange(path: ByteString, followLast: boolean): [real: ByteString, entry: Entry] {
    this.resolveChanged(path, followLast);
    return this.existing(path, followLast);
  }

  private existingFile(path: ByteString): [real: ByteString, entry: Entry] {
    const found = this.existing(path, true);
    if (found[1].kind === 'directory') throw new FileError('EISDIR', path);
    return found;
  }

  stat(path: ByteString): FileStat | undefined {
    try {
      return this.table.entries.get(path) ?? this.table.entries.get(this.resolve(path, false));
    } catch (error) {
      if (error instanceof FileError) return undefined;
      throw error;
    }
  }

  list(path: ByteString): Listed[] {
    const [real, entry] = this.existing(path, true);
    if (entry.kind !== 'directory') throw new FileError('ENOTDIR', path);
    const listing: Listed[] = [];
    this.table.childrenOf(real).forEach((child, name) => listing.push([name, child.kind, child]));
    return listing;
  }

  read(path: ByteString, offset = 0, length = Infinity): Bytes {
    const { extents } = this.existingFile(path)[1];
    const wholeOf = (part: Extent) =>
      extents.find(
        (whole) => whole.pack === part.pack && whole.offset <= part.offset && part.offset < whole.offset + whole.length,
      );
    const parts = sliceExtents(extents, offset, offset + length).map((part) =>
      this.packs.read(part, length === Infinity || length < SHORTEST_READ_AHEAD ? undefined : wholeOf(part)),
    );
    return parts.length === 1 ? parts[0]! : concatBytes(parts);
  }

  readLink(path: ByteString): ByteString {
    const { target } = this.existing(path, false)[1];
    if (target === undefined) throw new FileError('EINVAL', path);
    return target;
  }

  realPath(path: ByteString): ByteString {
    return this.existing(path, true)[0];
  }

  private store(
    path: ByteString,
    followLast: boolean,
    extentsFor: (before: readonly Extent[]) => readonly Extent[],
  ): void {
    const real = this.resolveChanged(path, followLast);
    const before = this.table.entries.get(real);
    if (before?.kind === 'directory') throw new FileError('EISDIR', path);
    if (!before) this.mkdir(dirname(real));
    const { mode = FILE_MODE, extents = [] } = before?.kind === 'file' ? before : {};
    this.table.set(real, { kind: 'file', mode, mtime: Date.now(), extents: extentsFor(extents) });
  }

  write(path: ByteString, data: Bytes): void {
    this.store(path, true, () => pushExtent([], this.packs.add(data)));
  }

  replace(path: ByteString, data: Bytes): void {
    this.store(path, false, () => pushExtent([], this.packs.add(data)));
  }

  append(path: ByteString, data: Bytes): void {
    this.store(path, true, (before) => pushExtent([...before], this.packs.add(data)));
  }

  truncate(path: ByteString, size: number): void {
    this.existingFile(path);
    this.store(path, true, (before) => sliceExtents(before, 0, size));
  }

  copy(from: ByteString, to: ByteString): void {
    const [, source] = this.existingFile(from);
    this.store(to, false, () => source.extents);
    this.table.set(this.resolveChanged(to, false), { ...source, mtime: Date.now() });
  }

  mkdir(path: ByteString): void {
    const real = this.resolveChanged(path, true);
    const kind = this.table.entries.get(real)?.kind;
    if (kind === 'directory') return;
    if (kind) throw new FileError('EEXIST', path);
    this.mkdir(dirname(real));
    this.table.set(real, { kind: 'directory', mode: EXECUTABLE_MODE, mtime: Date.now(), extents: [] });
  }

  remove(path: ByteString): void {
    const [real] = this.existingToChange(path, false);
    if (this.table.childrenOf(real).size) throw new FileError('ENOTEMPTY', path);
    if (real === '/') throw new FileError('EPERM', path);
    this.table.set(real, undefined);
  }

  rename(from: ByteString, to: ByteString): void {
    const [source, entry] = this.existingToChange(from, false);
    const target = this.resolveChanged(to, false);
    if (source === target) return;
    if (pathBelow(source, target) !== undefined) throw new FileError('EINVAL', to);
    const replaced = this.table.entries.get(target);
    if (replaced && (replaced.kind === 'directory') !== (entry.kind === 'directory')) {
      throw new FileError(replaced.kind === 'directory' ? 'EISDIR' : 'ENOTDIR', to);
    }
    if (this.table.childrenOf(target).size) throw new FileError('ENOTEMPTY', to);
    this.mkdir(dirname(target));
    this.table.set(target, entry);
    for (const name of Array.from(this.table.childrenOf(source).keys()))
      this.rename(joinPath(source, name), joinPath(target, name));
    this.table.set(source, undefined);
  }

  chmod(path: ByteString, mode: number): void {
    const [real, entry] = this.existingToChange(path, true);
    this.table.set(real, { ...entry, mode: mode & 0o7777 });
  }

  touch(path: ByteString, mtime: number): void {
    const [real, entry] = this.existingToChange(path, true);
    this.table.set(real, { ...entry, mtime });
  }

  symlink(target: ByteString, path: ByteString): void {
    if (!target || target.includes('\0')) throw new FileError('EINVAL', path);
    this.add(path, { kind: 'symlink', mode: 0o777, mtime: Date.now(), extents: [], target });
  }

  /** Adds an entry whose content, if any, is in a pack already. */
  add(path: ByteString, entry: Entry): void {
    const real = this.resolveChanged(path, false);
    if (this.table.entries.has(real)) throw new FileError('EEXIST', path);
    this.mkdir(dirname(real));
    this.table.set(real, entry);
  }
}
