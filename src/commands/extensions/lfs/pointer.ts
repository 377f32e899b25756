/**
 * A Git LFS pointer has lines of `key value`: `version`, `oid sha256:HASH` and `size`. Mercurial adds `x-hg-copy` and
 * `x-hg-copyrev` for a copy, and `x-is-binary 0` for text.
 */
import { type Bytes, toBytes, toByteString } from '../../../foundation/base/bytes';
import { splitLines, splitOnce } from '../../../foundation/base/strings';
import { asNode, type ByteString } from '../../../foundation/base/types';
import type { CopySource } from '../../../repository/store/filelog';

export interface Pointer {
  /** The SHA-256 of the content, in hex. Undefined if the pointer has no valid one. */
  oid?: ByteString;
  source?: CopySource;
}

export const pointerFields = (pointer: Bytes) =>
  new Map(splitLines(toByteString(pointer)).map((line) => splitOnce(line, ' ') as [ByteString, ByteString]));

export function parsePointer(pointer: Bytes): Pointer {
  const fields = pointerFields(pointer);
  const path = fields.get('x-hg-copy');
  const node = fields.get('x-hg-copyrev');
  return {
    oid: /^sha256:([\da-f]{64})$/.exec(fields.get('oid') ?? '')?.[1],
    source: path && node ? { path, node: asNode(node) } : undefined,
  };
}

export function formatPointer(oid: ByteString, data: Bytes, source: CopySource | undefined): Bytes {
  const lines = ['version https://git-lfs.github.com/spec/v1', `oid sha256:${oid}`, `size ${data.length}`];
  if (source) lines.push(`x-hg-copy ${source.path}`, `x-hg-copyrev ${source.node}`);
  if (!data.includes(0)) lines.push('x-is-binary 0');
  return toBytes(`${lines.join('\n')}\n`);
}
