import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromHex, toByteString } from './bytes';
import { decodeCbor, encodeCbor } from './cbor';

const unhex = (hex) => toByteString(fromHex(hex));
const value = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    fc.maxSafeInteger(),
    fc.string(),
    fc.constantFrom(true, false, null),
    fc.array(tie('value'), { maxLength: 4 }),
    fc.dictionary(fc.string(), tie('value'), { maxKeys: 4 }),
  ),
})).value;

// The encodings follow from section 3 of RFC 8949.
test.for([
  [0, '00'],
  [23, '17'],
  [24, '1818'],
  [256, '190100'],
  [65536, '1a00010000'],
  [2 ** 32, '1b0000000100000000'],
  [-1, '20'],
  [-257, '390100'],
  [false, 'f4'],
  [true, 'f5'],
  [null, 'f6'],
  ['hg', '426867'],
  [[1, [2]], '82018102'],
  [{ b: 2, a: 1 }, 'a2416101416202'],
])('%j is written and read as %s', ([plain, hex]) => {
  expect(encodeCbor(plain)).toBe(unhex(hex));
  expect(decodeCbor(unhex(hex))).toEqual(plain);
});

test('a text string is read as its bytes', () => {
  expect(decodeCbor(unhex('62c3a9'))).toBe('\xc3\xa9');
});

test('every value survives a round trip', () => {
  fc.assert(
    fc.property(value, (plain) => {
      expect(decodeCbor(encodeCbor(plain))).toEqual(plain);
    }),
  );
});

test('data that ends early is reported as cut short', () => {
  fc.assert(
    fc.property(value.map(encodeCbor), fc.nat(), (data, cut) => {
      expect(() => decodeCbor(data.slice(0, cut % data.length))).toThrow('cut short');
    }),
  );
  expect(() => decodeCbor(unhex('9bffffffffffffffff00'))).toThrow('cut short');
});
