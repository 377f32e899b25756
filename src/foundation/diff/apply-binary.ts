/** The content that a Git binary patch gives. */
import { type Bytes, concatBytes, viewOf } from '../base/bytes';
import { HgError, messageOf } from '../base/errors';
import type { ByteString } from '../base/types';
import { unzlib } from '../codec/inflate';
import { BASE85, LINE_LENGTHS } from './binary-patch';
import type { ParsedPatch } from './patch-parser';

function decodeLine(line: ByteString): Bytes {
  const length = LINE_LENGTHS.indexOf(line[0]!) + 1;
  const bytes = new Uint8Array(Math.ceil(length / 4) * 4);
  for (let at = 0; at < bytes.length; at += 4) {
    const digits = Array.from(line.slice(1 + (at / 4) * 5).slice(0, 5), (digit) => BASE85.indexOf(digit));
    if (digits.length < 5 || digits.includes(-1)) throw new Error('bad base85 character');
    viewOf(bytes).setUint32(
      at,
      digits.reduce((value, digit) => value * 85 + digit),
    );
  }
  return bytes.subarray(0, length);
}

/** Two sizes, then commands: a byte under 128 inserts that many bytes; any other copies a range, whose set bits say which of its bytes follow. */
function applyGitDelta(base: Bytes, delta: Bytes): Bytes {
  let at = 0;
  for (let sizes = 0; sizes < 2 && at < delta.length;) if (delta[at++]! < 0x80) sizes++;
  const parts: Bytes[] = [];
  while (at < delta.length) {
    const command = delta[at++]!;
    const number = (firstBit: number, count: number) =>
      Array.from({ length: count }, (_, byte) =>
        command & (1 << (firstBit + byte)) ? delta[at++]! * 256 ** byte : 0,
      ).reduce((sum, part) => sum + part);
    if (command < 0x80) parts.push(delta.subarray(at, (at += command)));
    else {
      const [offset, size] = [number(0, 4), number(4, 3) || 0x10000];
      if (offset + size > base.length) throw new Error('the delta does not fit the file');
      parts.push(base.subarray(offset, offset + size));
    }
  }
  return concatBytes(parts);
}

export function applyBinaryPatch(
  path: ByteString,
  base: Bytes,
  { isDelta, size, lines }: NonNullable<ParsedPatch['binary']>,
): Bytes {
  try {
    const data = concatBytes([...unzlib([concatBytes(lines.map(decodeLine))])]);
    if (data.length !== size) throw new Error(`length is ${data.length} bytes, should be ${size}`);
    return isDelta ? applyGitDelta(base, data) : data;
  } catch (error) {
    throw new HgError('INPUT', `could not decode "${path}" binary patch: ${messageOf(error)}`);
  }
}
