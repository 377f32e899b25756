/**
 * Reads a Blob synchronously, which only a worker can. Each call has a fixed cost, about that of reading 256 KB. So the
 * first reads are small, and they grow for a file or a Blob that is read often.
 */
import { type Bytes, concatBytes } from '../../base/bytes';
import { RecentCache } from '../../base/collections';
import { HgError } from '../../base/errors';
import type { RandomAccess } from '../../codec/byte-reader';

declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

const PAGE_SIZE = 1 << 14;
const BLOCK_SIZE = 4 << 20;
/** After so many calls within one file, a call reads up to a block of that file. */
const CALLS_BEFORE_FILE = 2;
/** After so many calls in the whole Blob, each call reads a block. */
const CALLS_BEFORE_BLOCKS = 8;
/** A cached region of this size is not read again as part of a larger one. */
const LARGE_REGION = BLOCK_SIZE / 16;
const CACHE_SIZE = 64 << 20;
/** Longer reads come from streams, which never read the same bytes twice. */
const LONGEST_CACHED_READ = (1 << 20) - 1;

interface Span {
  start: number;
  end: number;
}

/** The part of the Blob that one file takes. */
interface FilePart {
  offset: number;
  length: number;
}

interface Region extends Span {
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
  read(offset: number, length: number, file?: FilePart): Bytes {
    const end = Math.min(offset + length, this.size);
    if (length > LONGEST_CACHED_READ && !this.find(offset)) return readBlob(this.content, offset, end);
    const parts: Bytes[] = [];
    for (let at = offset; at < end; at += parts.at(-1)!.length) {
      const { start, bytes } = this.find(at) ?? this.fetch(this.chooseSpan(at, end, file));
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

  /** How much is worth reading around a request, by how often the Blob and the file have been read. */
  private readAheadSpan(start: number, end: number, file?: FilePart): Span {
    const callsInBlob = this.calls++;
    const callsInFile = (file && this.callsInFile.get(file.offset)) ?? 0;
    if (file) this.callsInFile.set(file.offset, callsInFile + 1);
    if (callsInBlob >= CALLS_BEFORE_BLOCKS) {
      const blockStart = start - (start % BLOCK_SIZE);
      return { start: blockStart, end: blockStart + BLOCK_SIZE };
    }
    if (!file || callsInFile < CALLS_BEFORE_FILE)
      return { start: start - (start % PAGE_SIZE), end: Math.ceil(end / PAGE_SIZE) * PAGE_SIZE };
    return {
      start: Math.max(file.offset, start - BLOCK_SIZE / 2),
      end: Math.min(file.offset + file.length, start + BLOCK_SIZE / 2),
    };
  }

  private chooseSpan(start: number, end: number, file?: FilePart): Span {
    const span = this.readAheadSpan(start, end, file);
    span.end = Math.min(Math.max(span.end, end), this.size);
    for (const region of this.cached) {
      if (region.bytes.length < LARGE_REGION) continue;
      if (region.end <= start) span.start = Math.max(span.start, region.end);
      if (region.start > start) span.end = Math.min(span.end, region.start);
    }
    return span;
  }

  private fetch({ start, end }: Span): Region {
    const region = { start, end, bytes: readBlob(this.content, start, end), siblings: this.cached };
    if (region.bytes.length < end - start) throw new HgError('EIO', 'a file became shorter while it was read');
    for (const other of this.cached) if (start <= other.start && other.end <= end) regions.delete(other);
    this.cached.add(region);
    return regions.set(region, region);
  }
}
