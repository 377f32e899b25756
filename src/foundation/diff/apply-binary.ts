/** The content that a Git binary patch gives. */
import { type Bytes, concatBytes } from '../base/bytes';
import { HgError, messageOf } from '../base/errors';
import type { ByteString } from '../base/types';
import { unzlib } from '../codec/inflate';
import { decodeBase85Line } from './base85';
import { applyGitDelta } from './git-delta';
import type { BinaryPatch } from './patch-parser';

export function applyBinaryPatch(path: ByteString, base: Bytes, { isDelta, size, lines }: BinaryPatch): Bytes {
  try {
    const compressed = concatBytes(lines.map(decodeBase85Line));
    const data = concatBytes([...unzlib([compressed])]);
    if (data.length !== size) throw new Error(`length is ${data.length} bytes, should be ${size}`);
    return isDelta ? applyGitDelta(base, data) : data;
  } catch (error) {
    throw new HgError('INPUT', `could not decode "${path}" binary patch: ${messageOf(error)}`);
  }
}
