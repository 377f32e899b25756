/** Finds a revision by its node or a prefix of it, with a trie that a kernel keeps. */
import { type Bytes, fromHex, NO_BYTES } from '../base/bytes';
import { RecentCache } from '../base/collections';
import type { ByteString, Rev } from '../base/types';
import { kernels, type Pointer, resultBytes, Scratch } from './instance';
import { OK } from './status';

export const NOT_FOUND = -1;
export const AMBIGUOUS = -2;
const DAMAGED = -3;
const MOST_RESIDENTS = 64;

export interface NodeSource {
  readonly length: number;
  /** The nodes from a revision on, `nodeStride` bytes apart. */
  nodesFrom(rev: Rev): Uint8Array;
  readonly nodeStride: number;
}

/** The blocks of a persistent nodemap file, which cover the first `count` revisions. */
export interface StoredTrie {
  data: Uint8Array;
  count: number;
}

/** A trie in linear memory, and how many revisions it covers. */
interface Resident {
  handle: Pointer;
  count: number;
}

/** Nothing tells when a revlog is no longer used, so only recent tries stay in linear memory. Others are rebuilt. */
const residents = new RecentCache<Nodemap, Resident>(MOST_RESIDENTS, undefined, ({ handle }) =>
  kernels().nodemapFree(handle),
);

export class Nodemap {
  constructor(
    private readonly source: NodeSource,
    private readStored?: () => StoredTrie | undefined,
  ) {}

  /** The revision whose node starts with the hex digits, else `NOT_FOUND` or `AMBIGUOUS`. */
  find(prefix: ByteString): Rev {
    const handle = this.upToDate();
    const found = Scratch.use((scratch) => kernels().nodemapFind(handle, scratch.copy(fromHex(prefix)), prefix.length));
    if (found !== DAMAGED) return found;
    this.reset();
    return this.find(prefix);
  }

  /** Starts again from the index alone, after it shrank or a stored trie proved wrong. */
  reset(): void {
    this.readStored = undefined;
    residents.delete(this);
  }

  serialize(): Bytes {
    if (this.readStored) this.reset();
    kernels().nodemapSerialize(this.upToDate());
    return resultBytes();
  }

  private upToDate(): Pointer {
    let firstUnmapped = 0;
    const resident = residents.getOrAdd(this, () => {
      const { data, count } = this.readStored?.() ?? { data: NO_BYTES, count: 0 };
      firstUnmapped = count;
      return { handle: Scratch.use((scratch) => kernels().nodemapCreate(scratch.copy(data), data.length)), count: 0 };
    });
    const added = this.source.length - resident.count;
    if (!added) return resident.handle;
    const nodes = this.source.nodesFrom(resident.count);
    const status = Scratch.use((scratch) =>
      kernels().nodemapAdd(resident.handle, scratch.copy(nodes), this.source.nodeStride, added, firstUnmapped),
    );
    resident.count += added;
    if (status === OK) return resident.handle;
    this.reset();
    return this.upToDate();
  }
}
