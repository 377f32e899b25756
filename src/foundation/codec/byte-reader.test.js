import fc from 'fast-check';
import { expect, test } from 'vitest';
import { anyByteString, bytesOf, inPieces, textOf } from '../../../tests/support/bytes.js';
import { ByteReader, readPairs, readString, readUint } from './byte-reader';

const readerOf = (text, size) =>
  new ByteReader(inPieces(bytesOf(text), size), (got, wanted) => new Error(`${got} of ${wanted}`));

test('peeking and reading give the same bytes, wherever the pieces end', () => {
  fc.assert(
    fc.property(fc.array(anyByteString()), fc.integer({ min: 1, max: 9 }), (texts, size) => {
      const reader = readerOf(texts.join(''), size);
      const seen = texts.map(({ length }) => [textOf(reader.peek(length)), readString(reader, length)]);
      expect(seen).toEqual(texts.map((text) => [text, text]));
      expect(reader.peek(1)).toHaveLength(0);
    }),
  );
});

test('numbers are big-endian, and pairs come after their lengths', () => {
  const reader = readerOf('\xff\0\0\x01\x01\x02\x03\0abckey', 3);
  expect(readUint(reader, 4)).toBe(0xff000001);
  expect(readPairs(reader, 2)).toEqual([
    ['a', 'bc'],
    ['key', ''],
  ]);
});

test('reading past the end says how much was there', () => {
  expect(() => readerOf('abc', 2).read(5)).toThrow('3 of 5');
});
