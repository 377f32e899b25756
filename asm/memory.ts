/** Blocks of linear memory, and ways to read, search and grow them. */

export const NEWLINE: u8 = 10;

/** Kernels may read this far past the end of a block, so that inner loops can load whole words. */
const SLACK: usize = 32;

/** The allocator's own limit is 1 GiB. */
export const MAX_BLOCK: u32 = 0x3f000000;

export function allocate(size: usize): usize {
  return heap.alloc(size + SLACK);
}

export function allocateZeroed(size: usize): usize {
  const pointer = allocate(size);
  memory.fill(pointer, 0, size);
  return pointer;
}

export function release(pointer: usize): void {
  heap.free(pointer);
}

/** An element of an array of i32. */
export function wordAt(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2));
}

export function setWord(array: usize, index: i32, value: i32): void {
  store<i32>(array + ((<usize>index) << 2), value);
}

/** Big-endian, as are `readU16` and `writeU32`. */
export function readU32(pointer: usize): u32 {
  return bswap<u32>(load<u32>(pointer));
}

export function readU16(pointer: usize): u32 {
  return ((<u32>load<u8>(pointer)) << 8) | load<u8>(pointer, 1);
}

export function writeU32(pointer: usize, value: u32): void {
  store<u32>(pointer, bswap<u32>(value));
}

/** The address of the first `byte` in `[from, end)`, or `end`. */
export function findByte(from: usize, end: usize, byte: u8): usize {
  const wanted = i8x16.splat(byte);
  for (let at = from; at < end; at += 16) {
    const hits = i8x16.bitmask(i8x16.eq(v128.load(at), wanted));
    if (hits) return min<usize>(at + ctz(hits), end);
  }
  return end;
}

/** How many leading bytes two ranges share, up to `limit`. */
export function commonPrefix(left: usize, right: usize, limit: usize): usize {
  for (let at: usize = 0; at < limit; at += 16) {
    const differing = i8x16.bitmask(i8x16.ne(v128.load(left + at), v128.load(right + at)));
    if (differing) return min<usize>(at + ctz(differing), limit);
  }
  return limit;
}

/** How many bytes are the same just before two addresses, up to `limit`. It may read 15 bytes before that. */
export function commonSuffix(leftEnd: usize, rightEnd: usize, limit: usize): usize {
  for (let size: usize = 0; size < limit; size += 16) {
    const differing = i8x16.bitmask(i8x16.ne(v128.load(leftEnd - size - 16), v128.load(rightEnd - size - 16)));
    if (differing) return min<usize>(size + clz(differing << 16), limit);
  }
  return limit;
}

/** A growing run of bytes. */
@unmanaged
export class Buffer {
  start: usize;
  length: usize;
  capacity: usize;

  static create(capacity: usize): Buffer {
    const buffer = changetype<Buffer>(allocate(offsetof<Buffer>()));
    buffer.start = allocate(capacity);
    buffer.length = 0;
    buffer.capacity = capacity;
    return buffer;
  }

  /** Makes room for `extra` more bytes. This may move `start`. */
  reserve(extra: usize): void {
    const needed = this.length + extra;
    if (needed <= this.capacity) return;
    this.capacity = max<usize>(needed, min<usize>(this.capacity * 2, MAX_BLOCK));
    this.start = heap.realloc(this.start, this.capacity + SLACK);
  }

  /** Adds `size` unset bytes and returns their address. */
  extend(size: usize): usize {
    this.reserve(size);
    this.length += size;
    return this.start + this.length - size;
  }

  push(value: i32): void {
    store<i32>(this.extend(4), value);
  }

  append(source: usize, size: usize): void {
    memory.copy(this.extend(size), source, size);
  }

  free(): void {
    release(this.start);
    release(changetype<usize>(this));
  }
}

let result: Buffer = Buffer.create(0);

/** Starts the result of a kernel whose output has no known size. It lives until the next such kernel runs. */
export function newResult(capacity: usize): Buffer {
  result.free();
  result = Buffer.create(capacity);
  return result;
}

export function resultPointer(): usize {
  return result.start;
}

export function resultLength(): usize {
  return result.length;
}
