import { ascending, getOrAdd } from '../../base/collections';
import { pushExtent, type PackVfs } from './pack-vfs';
import type { Extent } from './packs';

const MOST_SMALL_PACKS = 64;
const SMALL_PACK = 1 << 20;
/** A pack is wasteful if files use less than this share of it. */
const LEAST_LIVE_SHARE = 0.6;
/** Dead bytes below this are not worth a rewrite. */
const TOLERATED_WASTE = 1 << 18;
/** Bounds the time and memory that one command spends on compaction. The next command goes on with it. */
const MOST_MOVED_BYTES = 64 << 20;

function choosePacks({ packs, table }: PackVfs): Set<number> {
  const live = (id: number) => table.liveBytes.get(id) ?? 0;
  const sizes = [...packs.sizes()].filter(([id]) => live(id) > 0);
  const wasteful = sizes.filter(([id, size]) => live(id) < size * LEAST_LIVE_SHARE);
  const waste = wasteful.reduce((sum, [id, size]) => sum + size - live(id), 0);
  const small = sizes.filter(([, size]) => size < SMALL_PACK);
  const candidates = [...(waste > TOLERATED_WASTE ? wasteful : []), ...(small.length > MOST_SMALL_PACKS ? small : [])];
  const chosen = new Set<number>();
  let moved = 0;
  for (const id of candidates.map(([id]) => id).sort((left, right) => ascending(live(left), live(right)))) {
    if (moved > MOST_MOVED_BYTES) break;
    if (!chosen.has(id)) moved += live(id);
    chosen.add(id);
  }
  return chosen;
}

/** Moves live content out of packs that are mostly dead, and out of small ones once there are many. */
export function compact(vfs: PackVfs): void {
  const chosen = choosePacks(vfs);
  if (!chosen.size) return;
  // Copies of a file go on sharing its content.
  const moved = new Map<string, Extent>();
  const move = (extent: Extent) =>
    getOrAdd(moved, `${extent.pack} ${extent.offset} ${extent.length}`, () => vfs.packs.add(vfs.packs.read(extent)));
  for (const [path, entry] of vfs.table.entries) {
    if (!entry.extents.some(({ pack }) => chosen.has(pack))) continue;
    const extents = entry.extents.map((extent) => (chosen.has(extent.pack) ? move(extent) : extent));
    vfs.table.set(path, { ...entry, extents: extents.reduce(pushExtent, []) });
  }
}
