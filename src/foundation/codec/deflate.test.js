import { createHash } from 'node:crypto';
import zlib from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bytesOf, inPieces, joinedText, textOf, withBitFlipped } from '../../../tests/support/bytes.js';
import { compressGzip, compressRaw, compressZlib, compressZlibChunk } from './deflate';
import { gunzip, inflateRaw, unzlib } from './inflate';

const NUMBERS = bytesOf(Array.from({ length: 2000 }, (_, at) => `${at + 1}\n`).join(''));
const anyData = fc.uint8Array({ maxLength: 200, size: 'max' });
const anyPieceSize = fc.integer({ min: 5, max: 100 });

test("the output is zlib's own", () => {
  // From Python's zlib.compress. Node has a fork of zlib, which writes other bytes.
  expect(createHash('sha1').update(compressZlib(NUMBERS)).digest('hex')).toBe(
    '6c50101fc5ba198791910ce9cf34a330122b8bd9',
  );
});

test('zlib reads chunks of any length, one after another', () => {
  for (const length of [0, 1, 4096, 50, 4097, 300]) {
    const data = crypto.getRandomValues(new Uint8Array(length));
    expect(textOf(zlib.inflateSync(compressZlibChunk(data)))).toBe(textOf(data));
  }
});

test('zlib reads a raw stream and a gzip file, which records its time', () => {
  expect(textOf(zlib.inflateRawSync(compressRaw(NUMBERS)))).toBe(textOf(NUMBERS));
  const file = Buffer.from(compressGzip(NUMBERS, 1_000_000_500));
  expect(textOf(zlib.gunzipSync(file))).toBe(textOf(NUMBERS));
  expect(file.readUInt32LE(4)).toBe(1_000_000);
});

test.each([
  ['raw', zlib.deflateRawSync, inflateRaw],
  ['zlib', zlib.deflateSync, unzlib],
  ['gzip', zlib.gzipSync, gunzip],
])('a %s stream is read in pieces of any size, and refused if it is cut off', (_, compress, decompress) => {
  const check = (data, size) => {
    const packed = compress(data);
    expect(joinedText(decompress(inPieces(packed, size)))).toBe(textOf(data));
    expect(() => joinedText(decompress(inPieces(packed.subarray(0, -1), size)))).toThrow('truncated');
  };
  fc.assert(fc.property(anyData, anyPieceSize, check), { numRuns: 8 });
});

test('gzip members and zeros may follow each other, wherever a piece ends', () => {
  const file = Buffer.concat([
    zlib.gzipSync('one '),
    zlib.gzipSync('two '),
    Buffer.alloc(9),
    zlib.gzipSync('three'),
    Buffer.alloc(30),
  ]);
  for (const size of [1, 7, 24, 25, 1000]) expect(joinedText(gunzip(inPieces(file, size)))).toBe('one two three');
});

test('a wrong checksum is reported', () => {
  const stream = new Uint8Array(zlib.deflateSync(NUMBERS));
  const file = new Uint8Array(zlib.gzipSync(NUMBERS));
  expect(() => joinedText(unzlib([withBitFlipped(stream, stream.length * 8 - 1)]))).toThrow('incorrect data check');
  expect(() => joinedText(gunzip([withBitFlipped(file, (file.length - 6) * 8)]))).toThrow('incorrect data check');
});
