import { getOrAdd } from '../../base/collections';
import { basename, dirname } from '../../base/paths';
import type { ByteString } from '../../base/types';
import type { Extent } from './packs';
import type { TableChange } from './storage';

export interface Entry {
  readonly kind: 'file' | 'directory' | 'symlink';
  readonly mode: number;
  readonly mtime: number;
  readonly extents: readonly Extent[];
  readonly target?: ByteString;
}

/** A kind's position is its stored number. 0 stands for a removed path. */
const KINDS = [undefined, 'file', 'directory', 'symlink'] as const;
/** An entry as the table holds it. */
export type SizedEntry = Entry & { readonly size: number };

function withSize({ kind, mode, mtime, extents, target }: Entry): SizedEntry {
  let size = target?.length ?? 0;
  for (let at = 0; at < extents.length; at++) size += extents[at]!.length;
  return { kind, mode, mtime, extents, target, size };
}

const ROOT = withSize({ kind: 'directory', mode: 0o755, mtime: 0, extents: [] });
const NO_EXTENTS: readonly Extent[] = [];
const NO_CHILDREN: ReadonlyMap<ByteString, SizedEntry> = new Map();

/** Every path's entry, and which paths changed since the table was last stored. */
export class FileTable {
  readonly entries = new Map<ByteString, SizedEntry>([['/', ROOT]]);
  private readonly children = new Map<ByteString, Map<ByteString, SizedEntry>>();
  private readonly touched = new Set<ByteString>();
  /** For each pack, how many of its bytes files refer to. An extent that files share counts once for each. */
  readonly liveBytes = new Map<number, number>();
  /** Grows with every change, so that caches can tell when they are stale. */
  version = 0;

  get touchedCount(): number {
    return this.touched.size;
  }

  childrenOf(folder: ByteString): ReadonlyMap<ByteString, SizedEntry> {
    return this.children.get(folder) ?? NO_CHILDREN;
  }

  /** Without an entry the path is removed. */
  set(path: ByteString, entry: Entry | undefined): void {
    this.put(path, entry);
    this.touched.add(path);
  }

  private put(path: ByteString, entry: Entry | undefined): void {
    const before = this.entries.get(path);
    this.version++;
    this.recount(before?.extents ?? NO_EXTENTS, entry?.extents ?? NO_EXTENTS);
    if (entry) {
      const sized = withSize(entry);
      this.entries.set(path, sized);
      if (path !== '/') getOrAdd(this.children, dirname(path), () => new Map()).set(basename(path), sized);
    } else if (before) {
      this.entries.delete(path);
      const siblings = this.children.get(dirname(path))!;
      if (siblings.delete(basename(path)) && !siblings.size) this.children.delete(dirname(path));
    }
  }

  private recount(before: readonly Extent[], after: readonly Extent[]): void {
    const { liveBytes } = this;
    // After an append all extents but the last are the same objects, and need no counting.
    let kept = 0;
    while (kept < before.length && before[kept] === after[kept]) kept++;
    for (let at = kept; at < before.length; at++)
      liveBytes.set(before[at]!.pack, liveBytes.get(before[at]!.pack)! - before[at]!.length);
    for (let at = kept; at < after.length; at++)
      liveBytes.set(after[at]!.pack, (liveBytes.get(after[at]!.pack) ?? 0) + after[at]!.length);
  }

  clear(): void {
    for (const collection of [this.entries, this.children, this.touched, this.liveBytes]) collection.clear();
    this.entries.set('/', ROOT);
    this.version++;
  }

  apply({ isCheckpoint, names, numbers }: TableChange): void {
    if (isCheckpoint) this.clear();
    const strings = names.split('\0');
    for (let at = 0, name = 0; at < numbers.length;) {
      const path = strings[name++]!;
      const kind = KINDS[numbers[at++]!];
      const mode = numbers[at++]!;
      const mtime = numbers[at++]!;
      const extents: Extent[] = [];
      for (let left = numbers[at++]!; left > 0; left--) {
        extents.push({ pack: numbers[at++]!, offset: numbers[at++]!, length: numbers[at++]! });
      }
      const target = kind === 'symlink' ? strings[name++] : undefined;
      this.put(path, kind && { kind, mode, mtime, extents, target });
    }
  }

  /** The packs that the touched paths have their content in. */
  touchedPacks(): Set<number> {
    const packs = new Set<number>();
    for (const path of this.touched)
      for (const { pack } of this.entries.get(path)?.extents ?? NO_EXTENTS) packs.add(pack);
    return packs;
  }

  /** Describes the touched paths, or all of them, and starts a new change. */
  takeChange(generation: number, isCheckpoint: boolean): TableChange {
    const names: string[] = [];
    const numbers: number[] = [];
    for (const path of isCheckpoint ? this.entries.keys() : this.touched) {
      const { kind, mode = 0, mtime = 0, extents = [], target } = this.entries.get(path) ?? {};
      names.push(path);
      if (target !== undefined) names.push(target);
      numbers.push(KINDS.indexOf(kind), mode, mtime, extents.length);
      for (const { pack, offset, length } of extents) numbers.push(pack, offset, length);
    }
    this.touched.clear();
    return { generation, isCheckpoint, names: names.join('\0'), numbers: Float64Array.from(numbers) };
  }
}
