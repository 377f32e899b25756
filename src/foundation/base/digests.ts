/** Hashes that load on first use. The SHA-1 of revisions is not among them: the WebAssembly kernels compute that. */
import { type Bytes, toHex } from './bytes';
import type { ByteString } from './types';

const ALGORITHMS = {
  md5: async () => (await import('@noble/hashes/legacy.js')).md5,
  sha1: async () => (await import('@noble/hashes/legacy.js')).sha1,
  sha256: async () => (await import('@noble/hashes/sha2.js')).sha256,
  sha512: async () => (await import('@noble/hashes/sha2.js')).sha512,
  'sha512-256': async () => (await import('@noble/hashes/sha2.js')).sha512_256,
};

export type DigestName = keyof typeof ALGORITHMS;

export async function hexDigest(name: DigestName, pieces: Iterable<Bytes>): Promise<ByteString> {
  const hash = (await ALGORITHMS[name]()).create();
  for (const piece of pieces) hash.update(piece);
  return toHex(hash.digest());
}

/** `crypto.subtle` is the quickest, but exists only on secure origins. */
export async function sha256(data: Bytes): Promise<ByteString> {
  if (!('subtle' in crypto)) return hexDigest('sha256', [data]);
  return toHex(new Uint8Array(await crypto.subtle.digest('SHA-256', data)));
}
