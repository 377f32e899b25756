// Bytes for the unit tests of formats.
import fc from 'fast-check';

export const fromBase64 = (text) => new Uint8Array(Buffer.from(text, 'base64'));
export const bytesOf = (text) => new Uint8Array(Buffer.from(text, 'latin1'));
export const textOf = (bytes) => Buffer.from(bytes).toString('latin1');

/** Copies each piece as it comes, since a stream may reuse its memory. */
export const joinedText = (pieces) => Array.from(pieces, textOf).join('');

/** Gives the bytes in pieces that all share one buffer, as the engine's own streams do. */
export function* inPieces(bytes, size) {
  const shared = new Uint8Array(size);
  for (let at = 0; at < bytes.length; at += size) {
    const piece = bytes.subarray(at, at + size);
    shared.set(piece);
    yield shared.subarray(0, piece.length);
  }
}

export function withBitFlipped(bytes, bit) {
  const copy = bytes.slice();
  copy[bit >> 3] ^= 0x80 >> (bit & 7);
  return copy;
}

export const anyByteString = (limits) => fc.uint8Array(limits).map(textOf);
export const anyNode = fc
  .uint8Array({ minLength: 20, maxLength: 20 })
  .map((bytes) => Buffer.from(bytes).toString('hex'));
