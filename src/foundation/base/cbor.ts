/**
 * The part of CBOR (RFC 8949) that Mercurial's state files and output use: integers, byte strings, lists, maps and
 * constants. Each item has a head of a type and a count: three bits and five bits of one byte, which a longer big-endian
 * count may follow. The count is an integer's value, a string's length, or the number of items or pairs that follow.
 */
import { byKey } from './collections';
import { HgError } from './errors';
import type { ByteString } from './types';

export type CborValue = ByteString | number | boolean | null | CborValue[] | { [key: ByteString]: CborValue };

const TYPE = { unsigned: 0, negative: 1, bytes: 2, text: 3, array: 4, map: 5, constant: 7 };
const TYPE_SHIFT = 5;
const SHORT_COUNT_MASK = 0x1f;
/** A short count from here on says that the real count follows: 24 in one byte, 25 in two, 26 in four, 27 in eight. */
const FIRST_LONG_COUNT = 24;
const COUNT_SIZES = [1, 2, 4, 8];
const CONSTANTS = [false, true, null];
const FIRST_CONSTANT = 20;

function head(type: number, count: number): ByteString {
  const firstByte = (shortCount: number) => String.fromCharCode((type << TYPE_SHIFT) | shortCount);
  if (count < FIRST_LONG_COUNT) return firstByte(count);
  const size = COUNT_SIZES.find((bytes) => count < 256 ** bytes) ?? 8;
  const digits = Array.from({ length: size }, (_, index) => Math.floor(count / 256 ** (size - 1 - index)) % 256);
  return firstByte(FIRST_LONG_COUNT + COUNT_SIZES.indexOf(size)) + String.fromCharCode(...digits);
}

export function encodeCbor(value: CborValue): ByteString {
  if (typeof value === 'string') return head(TYPE.bytes, value.length) + value;
  if (typeof value === 'number') return value < 0 ? head(TYPE.negative, -1 - value) : head(TYPE.unsigned, value);
  if (value === null || typeof value === 'boolean')
    return head(TYPE.constant, FIRST_CONSTANT + CONSTANTS.indexOf(value));
  if (Array.isArray(value)) return head(TYPE.array, value.length) + value.map(encodeCbor).join('');
  const entries = Object.entries(value).sort(byKey);
  return head(TYPE.map, entries.length) + entries.flat().map(encodeCbor).join('');
}

class CborReader {
  private at = 0;

  constructor(private readonly data: ByteString) {}

  readValue(): CborValue {
    const { type, count } = this.readHead();
    switch (type) {
      case TYPE.unsigned:
        return count;
      case TYPE.negative:
        return -1 - count;
      case TYPE.bytes:
      case TYPE.text:
        return this.take(count);
      case TYPE.array:
        return this.readItems(count, () => this.readValue());
      case TYPE.map:
        return Object.fromEntries(this.readItems(count, () => [this.readValue() as ByteString, this.readValue()]));
      default:
        return CONSTANTS[count - FIRST_CONSTANT] ?? null;
    }
  }

  private readHead(): { type: number; count: number } {
    const first = this.take(1).charCodeAt(0);
    const type = first >> TYPE_SHIFT;
    const shortCount = first & SHORT_COUNT_MASK;
    if (shortCount < FIRST_LONG_COUNT) return { type, count: shortCount };
    let count = 0;
    for (const byte of this.take(2 ** (shortCount - FIRST_LONG_COUNT))) count = count * 256 + byte.charCodeAt(0);
    return { type, count };
  }

  /** Allocates nothing ahead, so a damaged count only runs into the end of the data. */
  private readItems<Item>(count: number, readItem: () => Item): Item[] {
    const items: Item[] = [];
    while (items.length < count) items.push(readItem());
    return items;
  }

  private take(length: number): ByteString {
    const start = this.at;
    if (start + length > this.data.length) throw new HgError('CORRUPT', 'a state file is cut short');
    this.at += length;
    return this.data.slice(start, this.at);
  }
}

export function decodeCbor(data: ByteString): CborValue {
  return new CborReader(data).readValue();
}
