/**
 * Reads a Blob synchronously, which only a worker can. A call costs as much as 256 KB of content, so this reads little
 * at first, and more where it has been asked often.
 */
import { type Bytes, concatBytes } from '../../base/bytes';
import { RecentCache } from '../../base/collections';
import { HgError } from '../../base/errors';
import type { RandomAccess } from '../../codec/byte-reader';

declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

const [PAGE_SIZE, BLOCK_SIZE] = [1 << 14, 4 << 20];
/** After so many calls in a file, all of that is read; after so many in the Blob, whole blocks. */
const [CALLS_BEFORE_FILE, CALLS_BEFORE_BLOCKS] = [2, 8];
const CACHE_SIZE = 64 << 20;
/** A longer read is a stream's, which does not come back. */
const LONGEST_CACHED_READ = (1 << 20) - 1;

interface Region {
  start: number;
  end: number;
  bytes: Bytes;
  siblings: Set<Region>;
}

const regions = new RecentCache<Region, Region>(
  CACHE_SIZE,
  ({ bytes }) => bytes.length + 8 * PAGE_SIZE,
  (region) => region.siblings.delete(region),
);

function readBlob(blob: Blob, start: number, end: number): Bytes {
  return new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob.slice(start, end)));
}

export class BlobReader implements RandomAccess {
  private readonly cached = new Set<Region>();
  /** By where each file starts. */
  private readonly callsInFile = new Map<number, number>();
  private calls = 0;
  readonly size: number;

  constructor(public content: Blob) {
    this.size = content.size;
  }

  /** `file` is the part of the Blob that the bytes belong to. */
  read(offset: number, length: number, file?: { offset: number; length: number }): Bytes {
    const end = Math.min(offset + length, this.size);
    if (length > LONGEST_CACHED_READ && !this.find(offset)) return readBlob(this.content, offset, end);
    const parts: Bytes[] = [];
    for (let at = offset; at < end; at += parts.at(-1)!.length) {
      const { start, bytes } = this.find(at) ?? this.fetch(...this.chooseRange(at, end, file));
      parts.push(bytes.subarray(at - start, end - start));
    }
    return parts.length === 1 ? parts[0]! : concatBytes(parts);
  }

  /** The region that reaches furthest from an offset. */
  private find(offset: number): Region | undefined {
    let found: Region | undefined;
    for (const region of this.cached) if (region.start <= offset && region.end > (found?.end ?? offset)) found = region;
    return found && regions.get(found);
  }

  private chooseRange(start: number, end: number, file?: { offset: number; length: number }): [number, number] {
    const block = Math.floor(start / BLOCK_SIZE);
    let [low, high] = [start - (start % PAGE_SIZE), Math.ceil(end / PAGE_SIZE) * PAGE_SIZE];
    const inFile = file && (this.callsInFile.get(file.offset) ?? 0);
    if (this.calls++ >= CALLS_BEFORE_BLOCKS) {
      [low, high] = [block * BLOCK_SIZE, (block + 1) * BLOCK_SIZE];
    } else if (file && inFile! >= CALLS_BEFORE_FILE) {
      [low, high] = [
        Math.max(file.offset, start - BLOCK_SIZE / 2),
        Math.min(file.offset + file.length, start + BLOCK_SIZE / 2),
      ];
    }
    if (file) this.callsInFile.set(file.offset, inFile! + 1);
    high = Math.min(Math.max(high, end), this.size);
    for (const region of this.cached) {
      if (region.bytes.length < BLOCK_SIZE / 16) continue;
      if (region.end <= start) low = Math.max(low, region.end);
      if (region.start > start) high = Math.min(high, region.start);
    }
    return [low, high];
  }

  private fetch(start: number, end: number): Region {
    const region = { start, end, bytes: readBlob(this.content, start, end), siblings: this.cached };
    if (region.bytes.length < end - start) throw new HgError('EIO', 'a file became shorter while it was read');
    for (const other of this.cached) if (start <= other.start && other.end <= end) regions.delete(other);
    this.cached.add(region);
    return regions.set(region, region);
  }
}
