import { type Bytes, concatBytes, NO_BYTES } from '../../base/bytes';
import { RecentCache } from '../../base/collections';
import { HgError } from '../../base/errors';
import type { RandomAccess } from '../../codec/byte-reader';

export interface Extent {
  readonly pack: number;
  readonly offset: number;
  readonly length: number;
}

declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

const PAGE_SIZE = 1 << 18;
const PAGES_AHEAD = 4;
const CACHE_SIZE = 64 << 20;
/** Longer reads cost one call anyway, and would push everything else out of the cache. */
const LONGEST_CACHED_READ = PAGE_SIZE;
/** The open pack becomes a Blob at this size, which lets the browser move it out of the worker's memory. */
const SEAL_SIZE = 32 << 20;

function readBlob(blob: Blob, offset: number, length: number): Bytes {
  return new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob.slice(offset, offset + length)));
}

const pages = new RecentCache<string, Bytes>(CACHE_SIZE, (page) => page.length);
let blobCount = 0;

/** Reads a Blob synchronously, through a cache of pages that all Blobs share. Works only in a worker. */
export class BlobReader implements RandomAccess {
  private readonly key = blobCount++;
  readonly size: number;

  constructor(public blob: Blob) {
    this.size = blob.size;
  }

  read(offset: number, length: number): Bytes {
    if (length >= LONGEST_CACHED_READ) return readBlob(this.blob, offset, length);
    const parts: Bytes[] = [];
    for (let start = offset - (offset % PAGE_SIZE); start < offset + length; start += PAGE_SIZE) {
      const page = pages.get(`${this.key}:${start}`) ?? this.fetch(start);
      parts.push(page.subarray(Math.max(offset - start, 0), offset + length - start));
    }
    return parts.length === 1 ? parts[0]! : concatBytes(parts);
  }

  /** A call costs more than its bytes do, so a reader that comes from a neighbouring page gets the next ones too. */
  private fetch(start: number): Bytes {
    const has = (distance: number) => !!pages.peek(`${this.key}:${start + distance * PAGE_SIZE}`);
    const [isAfter, isBefore] = [has(-1), has(1)];
    const count = isAfter === isBefore ? 1 : PAGES_AHEAD;
    const first = isBefore ? Math.max(start - (count - 1) * PAGE_SIZE, 0) : start;
    const bytes = readBlob(this.blob, first, count * PAGE_SIZE);
    for (let at = 0; at < bytes.length; at += PAGE_SIZE)
      pages.set(`${this.key}:${first + at}`, bytes.subarray(at, at + PAGE_SIZE));
    return bytes.subarray(start - first, start - first + PAGE_SIZE);
  }
}

function newPackId(): number {
  const [high, low] = crypto.getRandomValues(new Uint32Array(2));
  return (high! >>> 12) * 2 ** 32 + low!;
}

/** The stored packs, and the ones that the running command is filling. */
export class Packs {
  private readers = new Map<number, BlobReader>();
  private readonly unstored = new Set<number>();
  private open = { id: newPackId(), data: NO_BYTES, length: 0 };

  add(data: Bytes): Extent {
    if (this.open.length + data.length > SEAL_SIZE) this.seal();
    const { open } = this;
    if (open.length + data.length > open.data.length) {
      const grown = new Uint8Array(
        Math.max(open.length + data.length, Math.min(open.data.length * 4, SEAL_SIZE), 1 << 16),
      );
      grown.set(open.data.subarray(0, open.length));
      open.data = grown;
    }
    open.data.set(data, open.length);
    open.length += data.length;
    return { pack: open.id, offset: open.length - data.length, length: data.length };
  }

  read({ pack, offset, length }: Extent): Bytes {
    if (pack === this.open.id) return this.open.data.subarray(offset, offset + length);
    try {
      return this.readers.get(pack)!.read(offset, length);
    } catch {
      throw new HgError(
        'STORAGE',
        "stored data can no longer be read; the browser may have cleared this site's storage",
      );
    }
  }

  private seal(): void {
    const { id, data, length } = this.open;
    if (!length) return;
    this.readers.set(id, new BlobReader(new Blob([data.subarray(0, length)])));
    this.unstored.add(id);
    this.open = { id: newPackId(), data: NO_BYTES, length: 0 };
  }

  /** The packs that storage does not have yet. With `includeOpen` the open pack ends here and is among them. */
  waiting(includeOpen: boolean): Map<number, Blob> {
    if (includeOpen) this.seal();
    return new Map([...this.unstored].map((id) => [id, this.readers.get(id)!.blob]));
  }

  markStored(stored: Map<number, Blob>): void {
    for (const [id, blob] of stored) {
      this.readers.get(id)!.blob = blob;
      this.unstored.delete(id);
    }
  }

  /** Takes over the list of packs in storage, and forgets all others. */
  reset(stored: Map<number, Blob>): void {
    this.readers = new Map([...stored].map(([id, blob]) => [id, this.readers.get(id) ?? new BlobReader(blob)]));
    this.unstored.clear();
    this.open = { id: newPackId(), data: NO_BYTES, length: 0 };
  }

  /** Returns whether storage has the pack. */
  forget(id: number): boolean {
    this.readers.delete(id);
    return !this.unstored.delete(id);
  }

  sizes(): Map<number, number> {
    this.seal();
    return new Map([...this.readers].map(([id, reader]) => [id, reader.size]));
  }
}
