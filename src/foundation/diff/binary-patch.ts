/** Writes Git's binary patches: a file's whole content, compressed with zlib, in base 85. */
import { type Bytes, NO_BYTES } from '../base/bytes';
import { type ByteString, NULL_NODE } from '../base/types';
import { sha1 } from '../kernel/hashes';
import { encodeBase85Lines } from './base85';

let deflate: ((data: Uint8Array) => Uint8Array) | undefined;

/** The patch shows the compressed bytes, so they must be zlib's own. pako gives those with `legacyHash`. */
export async function loadBinaryPatches(): Promise<void> {
  const pako = await import('pako/browser/deflate');
  deflate = (data) => pako.deflate(data, { legacyHash: true });
}

export function gitBlobId(data: Bytes | undefined): ByteString {
  return data ? sha1(`blob ${data.length}\0`, data) : NULL_NODE;
}

export function formatBinaryPatch(data: Bytes = NO_BYTES): ByteString {
  return `GIT binary patch\nliteral ${data.length}\n${encodeBase85Lines(deflate!(data))}\n`;
}
