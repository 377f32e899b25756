import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromBase64, inPieces, joinedText, textOf, withBitFlipped } from '../../../tests/support/bytes.js';
import { decodeZstdChunk, loadZstd, releaseZstdChunks, unzstd } from './zstd';
import { loadZstdEncoder } from './zstd-encoder';

await loadZstd();
const compress = await loadZstdEncoder();

// Made by the zstd program from a pipe, so that it has a checksum and does not say its length.
const FRAME = fromBase64(`
  KLUv/QRYfAAAOGFiY2RlZmcBAPb/yosRTAAACGUBAPz/ORACTAAACGIBAPz/ORACTAAACGYBAPz/ORACTAAACGMBAPz/ORACTAAACGcBAPz/ORAC
  TAAACGQBAPz/ORACTAAACGEBAPz/ORACTAAACGUBAPz/ORACTAAACGIBAPz/ORACTQAACGYBALxcORACqsz2tw==
`);
const CONTENT = 'abcdefg'.repeat(200_000);
const chunkText = ({ source, start, length }) => textOf(source.subarray(start, start + length));

test("the zstd program's output is read as a stream and as a chunk", () => {
  expect(joinedText(unzstd(inPieces(FRAME, 7))) === CONTENT).toBe(true);
  expect(chunkText(decodeZstdChunk(FRAME)) === CONTENT).toBe(true);
});

test('chunks stay valid together until they are released', () => {
  const check = (texts) => {
    releaseZstdChunks();
    const chunks = texts.map((data) => decodeZstdChunk(compress(data)));
    expect(chunks.map(chunkText)).toEqual(texts.map(textOf));
  };
  fc.assert(fc.property(fc.array(fc.uint8Array()), check), { numRuns: 30 });
});

test('a frame that is cut off or damaged is an error, and does not harm the next', () => {
  expect(() => joinedText(unzstd([FRAME.subarray(0, -1)]))).toThrow('truncated');
  expect(() => decodeZstdChunk(FRAME.subarray(0, 20))).toThrow('cut short');
  expect(() => decodeZstdChunk(withBitFlipped(FRAME, FRAME.length * 8 - 1))).toThrow('damaged');
  expect(chunkText(decodeZstdChunk(compress(Uint8Array.of(65))))).toBe('A');
});
