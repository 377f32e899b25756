import { type Bytes, equalBytes, NO_BYTES, randomHex } from '../../foundation/base/bytes';
import { foldersOf } from '../../foundation/base/paths';
import { trim } from '../../foundation/base/strings';
import { type ByteString, type NodeId, NULL_NODE, type RepoPath } from '../../foundation/base/types';
import type { Layout } from '../layout';
import type { Repository } from '../repository';
import { DEFAULT_BRANCH } from '../store/changelog';
import type { FileStat } from '../../foundation/vfs/vfs';
import { type DirstateData, type DirstateEntry, LOW_31_BITS, REGULAR_FILE, SYMLINK } from './dirstate-entry';
import { isDocket } from './dirstate-header';
import { formatDirstateV1, parseDirstateV1, patchDirstateV1 } from './dirstate-v1';
import { dataFileName, parseDirstateV2, writeDirstateV2 } from './dirstate-v2';

export function shapeOf({ kind, mode, size }: FileStat): NonNullable<DirstateEntry['shape']> {
  return { mode: (kind === 'symlink' ? SYMLINK : REGULAR_FILE) | mode, size: size & LOW_31_BITS };
}

export function secondsOf({ mtime }: FileStat): number {
  return Math.floor(mtime / 1000) & LOW_31_BITS;
}

/** Whether an entry is that of a plain tracked file of that size, without a time. */
function recordsOnlySize(entry: DirstateEntry | undefined, size: number): boolean {
  if (entry?.shape?.size !== size) return false;
  return entry.isTracked && !entry.time && !entry.isMerged && entry.copySource === undefined;
}

/** The working directory's parents and tracked files. Changes stay in memory until `save`. */
export class Dirstate implements DirstateData {
  parents: [NodeId, NodeId] = [NULL_NODE, NULL_NODE];
  readonly entries: Map<RepoPath, DirstateEntry> = new Map();
  isChanged = false;
  /** The content of `.hg/dirstate` as it was last read or written. */
  private stored: Bytes;
  /** Changed entries by their offsets in a version 1 file. Undefined once a change needs the file formatted anew. */
  private patches: Map<number, DirstateEntry> | undefined;
  private folders: Set<RepoPath> | undefined;
  /** Files that proved clean too soon after a write for their time to be recorded. */
  private readonly provenClean = new Map<RepoPath, FileStat>();

  constructor(private readonly layout: Layout) {
    const stored = layout.hg.read('dirstate') ?? NO_BYTES;
    this.stored = stored;
    if (!stored.length) return;
    const { parents, entries } = isDocket(stored) ? parseDirstateV2(layout.hg, stored) : parseDirstateV1(stored);
    this.parents = parents;
    this.entries = entries;
    if (!isDocket(stored)) this.patches = new Map();
  }

  /** Whether nobody else has written the file since it was read. */
  get isCurrent(): boolean {
    return equalBytes(this.stored, this.layout.hg.read('dirstate') ?? NO_BYTES);
  }

  isTracked(path: RepoPath): boolean {
    return this.entries.get(path)?.isTracked ?? false;
  }

  /** Whether any entry lies in the folder, removed files included. */
  hasFolder(folder: RepoPath): boolean {
    this.folders ??= foldersOf(this.entries.keys());
    return this.folders.has(folder);
  }

  /** Without an entry the file is forgotten. */
  set(path: RepoPath, entry: DirstateEntry | undefined): void {
    const before = this.entries.get(path);
    this.provenClean.delete(path);
    if (this.patches && entry && before?.offset !== undefined && before.copySource === entry.copySource) {
      entry.offset = before.offset;
      this.patches.set(entry.offset, entry);
    } else this.patches = undefined;
    if (!entry) this.folders = undefined;
    else if (this.folders && !this.entries.has(path)) for (const folder of foldersOf([path])) this.folders.add(folder);
    if (entry) this.entries.set(path, entry);
    else this.entries.delete(path);
    this.isChanged = true;
  }

  clear(): void {
    this.entries.clear();
    this.provenClean.clear();
    this.patches = undefined;
    this.folders = undefined;
    this.isChanged = true;
  }

  /** Records that a file equals the first parent's version, as of `now` in seconds. */
  markClean(path: RepoPath, stat: FileStat, now: number): void {
    // An edit later in the same second could leave size and time as they are, so such a time proves nothing.
    const isSettled = stat.mtime / 1000 < Math.floor(now);
    const time = isSettled ? { seconds: secondsOf(stat), nanoseconds: 0 } : undefined;
    if (time || !recordsOnlySize(this.entries.get(path), stat.size))
      this.set(path, { isTracked: true, inFirstParent: true, isMerged: false, shape: shapeOf(stat), time });
    if (!time) this.proveClean(path, stat);
  }

  proveClean(path: RepoPath, stat: FileStat): void {
    this.provenClean.set(path, stat);
  }

  /** Spares a long command from comparing the files that it wrote, over and over. */
  isProvenClean(path: RepoPath, stat: FileStat): boolean {
    return this.provenClean.get(path) === stat;
  }

  private formatV1(): Bytes {
    return this.patches ? patchDirstateV1(this.stored, this.parents, this.patches) : formatDirstateV1(this);
  }

  save(): void {
    const { hg, requirements } = this.layout;
    const oldData = dataFileName(this.stored);
    this.stored = requirements.has('dirstate-v2') ? writeDirstateV2(hg, this) : this.formatV1();
    hg.write('dirstate', this.stored);
    if (oldData) hg.remove(oldData);
    if (requirements.has('dirstate-tracked-key-v1')) hg.write('dirstate-tracked-hint', `1\n${randomHex(16)}\n`);
    this.isChanged = false;
  }
}

const open = new WeakMap<Layout, Dirstate>();

export function dirstateOf({ layout }: Repository): Dirstate {
  if (!open.has(layout)) open.set(layout, new Dirstate(layout));
  return open.get(layout)!;
}

export function openedDirstate({ layout }: Repository): Dirstate | undefined {
  return open.get(layout);
}

/** Drops unsaved changes, so that the next use reads the file again. */
export function forgetDirstate(repo: Repository): void {
  open.delete(repo.layout);
  repo.invalidate();
}

/** If `work` fails before it changes the parents, the tracked files are again as they are now, even if it has saved others. */
export async function keepingTrackedOnFailure<Result>(repo: Repository, work: () => Promise<Result>): Promise<Result> {
  const [parent] = dirstateOf(repo).parents;
  const entries = new Map(dirstateOf(repo).entries);
  try {
    return await work();
  } catch (error) {
    const dirstate = dirstateOf(repo);
    if (dirstate.parents[0] !== parent) throw error;
    dirstate.clear();
    for (const [path, entry] of entries) dirstate.set(path, { ...entry, offset: undefined });
    repo.invalidateWorkingDirectory();
    throw error;
  }
}

/** The branch that the next commit goes on, in UTF-8. */
export function storedWorkingBranch(repo: Repository): ByteString {
  return trim(repo.hg.readString('branch')) || DEFAULT_BRANCH;
}
