/** The content that a Git binary patch gives. */
import { type Bytes, concatBytes } from '../base/bytes';
import { messageOf } from '../base/errors';
import type { ByteString } from '../base/types';
import { unzlib } from '../codec/inflate';
import { decodeBase85Line } from './base85';
import { applyGitDelta } from './git-delta';
import { malformedPatch } from './hunk-parser';
import type { BinaryPatch } from './patch-parser';

function decoding(path: ByteString, decode: () => Bytes): Bytes {
  try {
    return decode();
  } catch (error) {
    throw malformedPatch(`could not decode "${path}" binary patch: ${messageOf(error)}`);
  }
}

export function applyBinaryPatch(path: ByteString, base: Bytes, { isDelta, size, lines }: BinaryPatch): Bytes {
  const data = decoding(path, () => concatBytes([...unzlib([concatBytes(lines.map(decodeBase85Line))])]));
  if (data.length !== size) throw malformedPatch(`"${path}" length is ${data.length} bytes, should be ${size}`);
  return isDelta ? decoding(path, () => applyGitDelta(base, data)) : data;
}
