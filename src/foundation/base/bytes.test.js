import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  concatBytes,
  decodeUtf8,
  fromHex,
  fromText,
  packUint,
  toBytes,
  toByteString,
  toHex,
  toReadableText,
  toText,
} from './bytes';

/** Long enough to reach the native decoders, which short inputs bypass. */
const bytes = fc.oneof(...[127, 255].map((max) => fc.uint8Array({ max, maxLength: 90, size: 'max' })));

test('a byte string has one character for each byte, and gives the bytes back', () => {
  fc.assert(
    fc.property(bytes, (data) => {
      const string = toByteString(data);
      expect(string).toBe(Buffer.from(data).toString('latin1'));
      expect(toBytes(string).join()).toBe(data.join());
    }),
  );
});

test('any bytes survive a round trip through text', () => {
  fc.assert(fc.property(bytes.map(toByteString), (string) => fromText(toText(string)) === string));
  expect(toText('caf\xe9 \xc3\xa9')).toBe('caf\udce9 é');
});

test('text is encoded as UTF-8', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary' }), (text) => {
      expect(fromText(text)).toBe(Buffer.from(text).toString('latin1'));
    }),
  );
});

test.for([
  ['an overlong form', '\xc0\x80'],
  ['a surrogate', '\xed\xa0\x80'],
  ['a cut character', '\xe2\x82'],
])('%s is not UTF-8, and reads as Latin-1', ([, string]) => {
  expect(decodeUtf8(string)).toBeUndefined();
  expect(toReadableText(string)).toBe(string);
});

test('a byte-order mark is content', () => {
  expect(decodeUtf8('\xef\xbb\xbfa')).toBe('\ufeffa');
});

test('hex is written in lower case, and read in either', () => {
  fc.assert(
    fc.property(bytes, (data) => {
      const hex = toHex(data);
      expect(hex).toBe(Buffer.from(data).toString('hex'));
      expect(toHex(fromHex(hex))).toBe(hex);
      expect(toHex(fromHex(hex.toUpperCase()))).toBe(hex);
    }),
  );
});

test('an odd hex digit fills the high half of the last byte', () => {
  expect([...fromHex('abc')]).toEqual([0xab, 0xc0]);
});

test('joined bytes are the parts in order', () => {
  fc.assert(
    fc.property(fc.array(fc.uint8Array()), (parts) => {
      expect(toHex(concatBytes(parts))).toBe(Buffer.concat(parts).toString('hex'));
    }),
  );
});

test('numbers are packed big-endian', () => {
  expect(packUint(0xfedcba98)).toBe('\xfe\xdc\xba\x98');
  expect(packUint(0x0102, 2)).toBe('\x01\x02');
});
