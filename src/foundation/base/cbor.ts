/** The part of CBOR that Mercurial's state files and output use: integers, byte strings, lists, maps and constants. */
import { byKey } from './collections';
import { HgError } from './errors';
import type { ByteString } from './types';

export type CborValue = ByteString | number | boolean | null | CborValue[] | { [key: ByteString]: CborValue };

const TYPE = { unsigned: 0, negative: 1, bytes: 2, text: 3, array: 4, map: 5, constant: 7 };
const CONSTANTS = [false, true, null];
const FIRST_CONSTANT = 20;

function head(type: number, count: number): ByteString {
  if (count < 24) return String.fromCharCode((type << 5) | count);
  const size = [1, 2, 4].findIndex((bytes) => count < 256 ** bytes) & 3;
  const digits = Array.from(
    { length: 2 ** size },
    (_, index) => Math.floor(count / 256 ** (2 ** size - 1 - index)) % 256,
  );
  return String.fromCharCode((type << 5) | (24 + size), ...digits);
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

export function decodeCbor(data: ByteString): CborValue {
  let at = 0;
  const take = (length: number) => {
    if (at + length > data.length) throw new HgError('CORRUPT', 'a state file is cut short');
    return data.slice(at, (at += length));
  };
  const read = (): CborValue => {
    const first = take(1).charCodeAt(0);
    const [type, small] = [first >> 5, first & 31];
    const count =
      small < 24
        ? small
        : Array.from(take(2 ** (small - 24)), (byte) => byte.charCodeAt(0)).reduce((sum, byte) => sum * 256 + byte);
    const many = <Item>(item: () => Item) => Array.from({ length: Math.min(count, data.length) }, item);
    if (type <= TYPE.negative) return type ? -1 - count : count;
    if (type <= TYPE.text) return take(count);
    if (type === TYPE.array) return many(read);
    return type === TYPE.map
      ? Object.fromEntries(many(() => [read() as ByteString, read()]))
      : (CONSTANTS[count - FIRST_CONSTANT] ?? null);
  };
  return read();
}
