import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  asciiLower,
  escapeBytes,
  parseBoolean,
  parseInteger,
  parseSize,
  percentDecode,
  percentEncode,
  quote,
  shellQuote,
  shellSplit,
  splitAtNewlines,
  splitKeepingEnds,
  splitLines,
  trim,
  unescapeBytes,
  words,
} from './strings';

const byteString = fc.uint8Array().map((bytes) => String.fromCharCode(...bytes));

test('bytes beyond ASCII are neither spaces nor letters', () => {
  expect(trim(' \xa0a\x85\n')).toBe('\xa0a\x85');
  expect(words('a\xa0b\tc')).toEqual(['a\xa0b', 'c']);
  expect(asciiLower('A\xc9')).toBe('a\xc9');
});

test('a lone CR ends a line, except in a diff', () => {
  expect(splitLines('a\rb\r\n\nc\n')).toEqual(['a', 'b', '', 'c']);
  expect(splitAtNewlines('a\rb\r\n\nc')).toEqual(['a\rb\r\n', '\n', 'c']);
});

test('lines with their ends add up to the text', () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom('a', '\r', '\n') }), (text) => {
      expect(splitKeepingEnds(text).join('')).toBe(text);
      expect(splitAtNewlines(text).join('')).toBe(text);
      expect(splitKeepingEnds(text).map((line) => trim(line))).toEqual(splitLines(text));
    }),
  );
});

test('backslash and percent escapes are printable, and can be undone', () => {
  fc.assert(
    fc.property(byteString, (text) => {
      expect(escapeBytes(text) + percentEncode(text)).toMatch(/^[ -~]*$/);
      expect(unescapeBytes(escapeBytes(text))).toBe(text);
      expect(percentDecode(percentEncode(text))).toBe(text);
    }),
  );
});

test('an unknown escape stays as it is', () => {
  expect(unescapeBytes(String.raw`\101\x42\q`)).toBe(String.raw`AB\q`);
});

test('a value is quoted as Python shows bytes', () => {
  expect(['a\n\xe9', "it's", `'"`].map(quote)).toEqual([String.raw`'a\n\xe9'`, `"it's"`, String.raw`'\'"'`]);
});

test('quoted words come through a shell line unchanged', () => {
  fc.assert(
    fc.property(fc.array(fc.oneof(fc.string(), byteString), { maxLength: 4 }), (args) => {
      expect(shellSplit(args.map(shellQuote).join(' '))).toEqual(args);
    }),
  );
});

test('a shell line splits as in POSIX, unless a quote is left open', () => {
  expect(shellSplit(String.raw` a\ b "c\"\d"'e' '' `)).toEqual(['a b', String.raw`c"\de`, '']);
  expect(shellSplit('a "b')).toBeUndefined();
});

test('numbers, sizes and booleans are read only if the whole text is one', () => {
  expect([' -12 ', '1_000', '-0', '1.5', '0x1', ''].map(parseInteger)).toEqual([
    -12,
    1000,
    0,
    undefined,
    undefined,
    undefined,
  ]);
  expect(['12', '1.5k', '3 MB', '1g', '2t'].map(parseSize)).toEqual([12, 1536, 3 * 2 ** 20, 2 ** 30, undefined]);
  expect(['Yes', 'never', 'yess'].map(parseBoolean)).toEqual([true, false, undefined]);
});
