/**
 * Decodes bzip2 in bounded memory. The library decodes only whole streams, so each block is cut out and given to it as
 * a stream of its own.
 *
 * A stream is `BZh`, a digit for its block size, the blocks, an end marker and a checksum of all blocks. A block starts
 * with a marker and its own checksum. Markers have 48 bits and checksums 32. Only a stream starts at a whole byte.
 */
import { type Bytes, concatBytes, NO_BYTES, toByteString } from '../base/bytes';
import { Libbzip2 } from './libbzip2';
import { damagedStream, truncatedStream } from './stream-errors';

const HEADER_SIZE = 4;
const BLOCK_MARKER = 0x314159265359;
const END_MARKER = 0x177245385090;
const MARKER_BITS = 48;
const CHECKSUM_BITS = 32;
const TRAILER_BITS = MARKER_BITS + CHECKSUM_BITS;
/** A block has up to 900,000 symbols of up to 20 bits, and some tables. */
const LONGEST_BLOCK_BITS = 20_000_000;
/** Five symbols can stand for a run of 259 bytes. */
const LARGEST_BLOCK_CONTENT = (900_000 / 5) * 259;
/** A block's content can look like a marker by chance, which is then skipped. This bounds the work on damaged input. */
const MOST_FALSE_MARKERS = 8;
const OUTPUT_STEP = 1 << 20;

function readBits(bytes: Bytes, position: number, count: number): number {
  let value = 0;
  for (let at = position; at < position + count; at++) value = value * 2 + ((bytes[at >> 3]! >> (7 - (at & 7))) & 1);
  return value;
}

function writeBits(bytes: Bytes, position: number, count: number, value: number): void {
  for (let at = position; at < position + count; at++) {
    const bitsAfter = position + count - 1 - at;
    const mask = 0x80 >> (at & 7);
    if (Math.floor(value / 2 ** bitsAfter) % 2) bytes[at >> 3]! |= mask;
    else bytes[at >> 3]! &= ~mask;
  }
}

/** Has a 1 for each pair of bytes that can follow the byte in which a marker starts. */
function markerHints(): Uint8Array {
  const hints = new Uint8Array(1 << 16);
  for (const marker of [BLOCK_MARKER, END_MARKER])
    for (let shift = 0; shift < 8; shift++) hints[Math.floor(marker / 2 ** (24 + shift)) % hints.length] = 1;
  return hints;
}

/** The input that is not decoded yet. Positions count bits. */
class BitWindow {
  private bytes = NO_BYTES;
  /** How many bits of the first byte are used up. */
  private shift = 0;
  private readonly pieces: Iterator<Bytes>;
  private readonly hints = markerHints();

  constructor(pieces: Iterable<Bytes>) {
    this.pieces = pieces[Symbol.iterator]();
  }

  /** Reads on until the window has so many bits. Returns false if the input ends first. */
  fill(bitCount: number): boolean {
    while (this.bytes.length * 8 - this.shift < bitCount) {
      const next = this.pieces.next();
      if (next.done) return false;
      this.bytes = concatBytes([this.bytes, next.value]);
    }
    return true;
  }

  read(position: number, count: number): number {
    if (!this.fill(position + count)) throw truncatedStream();
    return readBits(this.bytes, this.shift + position, count);
  }

  drop(bitCount: number): void {
    const end = this.shift + bitCount;
    this.bytes = this.bytes.subarray(end >> 3);
    this.shift = end & 7;
  }

  dropToWholeByte(): void {
    if (this.shift) this.drop(8 - this.shift);
  }

  /** The position of the first marker from `start` on. Undefined if the input ends first. */
  findMarker(start: number): number | undefined {
    // A checksum follows every marker, so a whole byte's worth of positions can be tried at once.
    for (let byte = (this.shift + start) >> 3; this.fill(byte * 8 + 8 + MARKER_BITS); byte++) {
      if (byte * 8 > LONGEST_BLOCK_BITS) throw damagedStream();
      if (!this.hints[(this.bytes[byte + 1]! << 8) | this.bytes[byte + 2]!]) continue;
      const first = byte * 8 - this.shift;
      for (let position = Math.max(first, start); position < first + 8; position++) {
        const bits = this.read(position, MARKER_BITS);
        if (bits === BLOCK_MARKER || bits === END_MARKER) return position;
      }
    }
    return undefined;
  }

  /** Copies the first bits so that they start at a whole byte. The last byte is filled up with the bits that follow. */
  copyTo(target: Bytes, bitCount: number): void {
    const { bytes, shift } = this;
    for (let at = 0; at * 8 < bitCount; at++) target[at] = (bytes[at]! << shift) | (bytes[at + 1]! >> (8 - shift));
  }
}

function readHeader(input: BitWindow): Bytes {
  const header = new Uint8Array(HEADER_SIZE).map((_, at) => input.read(at * 8, 8));
  if (!/^BZh[1-9]$/.test(toByteString(header))) throw damagedStream();
  input.drop(HEADER_SIZE * 8);
  return header;
}

/** The window's first block as a whole stream. With one block, the stream's checksum is that block's. */
function streamOfBlock(header: Bytes, input: BitWindow, blockBits: number): Bytes {
  const stream = new Uint8Array(HEADER_SIZE + Math.ceil((blockBits + TRAILER_BITS) / 8));
  const body = stream.subarray(HEADER_SIZE);
  stream.set(header);
  input.copyTo(body, blockBits);
  writeBits(body, blockBits, MARKER_BITS, END_MARKER);
  writeBits(body, blockBits + MARKER_BITS, CHECKSUM_BITS, input.read(MARKER_BITS, CHECKSUM_BITS));
  return stream;
}

function decodeBlock(library: Libbzip2, header: Bytes, input: BitWindow): Bytes {
  let end = input.findMarker(MARKER_BITS + CHECKSUM_BITS);
  if (end === undefined) throw truncatedStream();
  for (let skipped = 0; end !== undefined && skipped <= MOST_FALSE_MARKERS; skipped++) {
    const content = library.decompress(streamOfBlock(header, input, end), LARGEST_BLOCK_CONTENT);
    if (content) {
      input.drop(end);
      return content;
    }
    end = input.findMarker(end + 1);
  }
  throw damagedStream();
}

function* decodeStream(library: Libbzip2, input: BitWindow): Generator<Bytes> {
  const header = readHeader(input);
  let checksum = 0;
  while (input.read(0, MARKER_BITS) === BLOCK_MARKER) {
    const rotated = (checksum << 1) | (checksum >>> 31);
    checksum = (rotated ^ input.read(MARKER_BITS, CHECKSUM_BITS)) >>> 0;
    const content = decodeBlock(library, header, input);
    for (let at = 0; at < content.length; at += OUTPUT_STEP) yield content.slice(at, at + OUTPUT_STEP);
  }
  if (input.read(0, MARKER_BITS) !== END_MARKER) throw damagedStream();
  if (input.read(MARKER_BITS, CHECKSUM_BITS) !== checksum) throw damagedStream();
  input.drop(TRAILER_BITS);
  input.dropToWholeByte();
}

function startsAnotherStream(input: BitWindow): boolean {
  return input.fill(8) && String.fromCharCode(input.read(0, 8)) === 'B';
}

/** Streams may follow each other, as parallel compressors write them. The decoder that this gives is for one input. */
export async function loadBunzip2(): Promise<(pieces: Iterable<Bytes>) => Generator<Bytes>> {
  const library = await Libbzip2.load();
  return function* bunzip2(pieces) {
    const input = new BitWindow(pieces);
    do yield* decodeStream(library, input);
    while (startsAnotherStream(input));
  };
}
