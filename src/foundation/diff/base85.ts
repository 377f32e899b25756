/**
 * The base 85 of Git's binary patches. A line starts with a letter for its length, `A` to `z` for 1 to 52 bytes. Each
 * four bytes follow as five digits, most significant first, with zeros to fill the last four.
 */
import { type Bytes, viewOf } from '../base/bytes';
import type { ByteString } from '../base/types';

const LENGTH_LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz';
const DIGITS = `0123456789${LENGTH_LETTERS}!#$%&()*+-;<=>?@^_\`{|}~`;
const BASE = 85;
const GROUP_BYTES = 4;
const GROUP_DIGITS = 5;

export function encodeBase85Lines(data: Uint8Array): ByteString {
  const padded = new Uint8Array(data.length + GROUP_BYTES - 1);
  padded.set(data);
  const view = viewOf(padded);
  let text = '';
  for (let start = 0; start < data.length; start += LENGTH_LETTERS.length) {
    const length = Math.min(LENGTH_LETTERS.length, data.length - start);
    text += LENGTH_LETTERS[length - 1];
    for (let at = start; at < start + length; at += GROUP_BYTES) {
      const group = view.getUint32(at);
      for (let unit = BASE ** (GROUP_DIGITS - 1); unit >= 1; unit /= BASE)
        text += DIGITS[Math.floor(group / unit) % BASE];
    }
    text += '\n';
  }
  return text;
}

function decodeGroup(line: ByteString, start: number): number {
  let value = 0;
  for (let at = start; at < start + GROUP_DIGITS; at++) {
    const digit = at < line.length ? DIGITS.indexOf(line[at]!) : -1;
    if (digit < 0) throw new Error(`bad base85 character at position ${at - 1}`);
    value = value * BASE + digit;
  }
  return value;
}

export function decodeBase85Line(line: ByteString): Bytes {
  const length = LENGTH_LETTERS.indexOf(line[0]!) + 1;
  const groups = Math.ceil(length / GROUP_BYTES);
  const bytes = new Uint8Array(groups * GROUP_BYTES);
  const view = viewOf(bytes);
  for (let group = 0; group < groups; group++)
    view.setUint32(group * GROUP_BYTES, decodeGroup(line, 1 + group * GROUP_DIGITS));
  return bytes.subarray(0, length);
}
