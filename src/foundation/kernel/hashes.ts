import { type Bytes, toBytes, toHex } from '../base/bytes';
import type { ByteString } from '../base/types';
import { heap, kernels, Scratch } from './instance';

const SHA1_SIZE = 20;
/** The kernel pads the message in place, and needs this much room after it. */
const SHA1_PADDING = 72;
const CRC_STEP = 1 << 22;

/** The SHA-1 of the parts joined, in hex. */
export function sha1(...parts: (Bytes | ByteString)[]): ByteString {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  return Scratch.use((scratch) => {
    const digest = scratch.allocate(SHA1_SIZE + length + SHA1_PADDING);
    let at = digest + SHA1_SIZE;
    for (const part of parts) {
      heap().set(toBytes(part), at);
      at += part.length;
    }
    kernels().sha1(digest + SHA1_SIZE, length, digest);
    return toHex(heap(), digest, digest + SHA1_SIZE);
  });
}

export function crc32(data: Uint8Array, previous = 0): number {
  let crc = previous;
  for (let at = 0; at < data.length; at += CRC_STEP) {
    const part = data.subarray(at, at + CRC_STEP);
    crc = Scratch.use((scratch) => kernels().crc32(scratch.copy(part), part.length, crc));
  }
  return crc >>> 0;
}
