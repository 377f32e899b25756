/** Git's binary patches: zlib data in base 85, in lines that start with a letter for their length. */
import { type Bytes, NO_BYTES, viewOf } from '../base/bytes';
import { type ByteString, NULL_NODE } from '../base/types';
import { sha1 } from '../kernel/hashes';

export const BASE85 = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%&()*+-;<=>?@^_`{|}~';
/** The letter for a line of 1 to 52 bytes. */
export const LINE_LENGTHS = BASE85.slice(10, 62);

let deflate: ((data: Uint8Array) => Uint8Array) | undefined;

/** The patch shows the compressed bytes, so they must be zlib's own. pako gives those; fflate does not. */
export async function loadBinaryPatches(): Promise<void> {
  const pako = await import('pako/browser/deflate');
  deflate = (data) => pako.deflate(data, { legacyHash: true });
}

export function gitBlobId(data: Bytes | undefined): ByteString {
  return data ? sha1(`blob ${data.length}\0`, data) : NULL_NODE;
}

export function formatBinaryPatch(data: Bytes = NO_BYTES): ByteString {
  const compressed = deflate!(data);
  const padded = new Uint8Array(compressed.length + 3);
  padded.set(compressed);
  const view = viewOf(padded);
  let text = `GIT binary patch\nliteral ${data.length}\n`;
  for (let start = 0; start < compressed.length; start += LINE_LENGTHS.length) {
    const length = Math.min(LINE_LENGTHS.length, compressed.length - start);
    text += LINE_LENGTHS[length - 1];
    for (let at = start; at < start + length; at += 4) {
      for (let unit = 85 ** 4; unit >= 1; unit /= 85) text += BASE85[Math.floor(view.getUint32(at) / unit) % 85];
    }
    text += '\n';
  }
  return `${text}\n`;
}
