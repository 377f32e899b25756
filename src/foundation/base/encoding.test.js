import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromText, toBytes } from './bytes';
import { decodeUserFile, Encoding } from './encoding';

// The bytes are those of each character set's own table.
test.for([
  ['latin-1', 'é', '\xe9'],
  ['koi8-r', 'да', '\xc4\xc1'],
  ['cp932', '日本', '\x93\xfa\x96\x7b'],
  ['utf8', '€', '\xe2\x82\xac'],
])('in %s, %s is shown and typed as its own bytes', ([name, text, local]) => {
  expect(new Encoding(name).toLocal(fromText(text))).toBe(local);
  expect(new Encoding(name).fromLocal(local)).toBe(fromText(text));
});

test('a name that was shown with question marks can still be looked up', () => {
  const ascii = new Encoding('ascii');
  expect(ascii.toLocal(fromText('café'))).toBe('caf?');
  expect(ascii.fromLocal('caf?')).toBe(fromText('café'));
});

test('stored text that is not UTF-8 is read as Latin-1', () => {
  expect(new Encoding().toLocal('caf\xe9')).toBe(fromText('café'));
});

test('an invalid byte is refused, replaced or ignored, by the mode', () => {
  expect(() => new Encoding('ascii').fromLocal('caf\xe9')).toThrow("can't decode byte 0xe9 in position 3");
  expect(new Encoding('utf-8', 'replace').fromLocal('a\xffb')).toBe(fromText('a\ufffdb'));
  expect(new Encoding('utf-8', 'ignore').fromLocal('a\xffb')).toBe('ab');
});

test('an unknown character set is named once it is needed', () => {
  expect(new Encoding('klingon').toLocal('plain')).toBe('plain');
  expect(() => new Encoding('klingon').fromLocal('\xe9')).toThrow('unknown encoding: klingon');
});

test('case changes beyond ASCII only in text that decodes', () => {
  expect(new Encoding().lower(fromText('CAFÉ'))).toBe(fromText('café'));
  expect(new Encoding().upper('caf\xe9')).toBe('CAF\xe9');
});

test('wide characters take two columns, and are never cut in half', () => {
  const utf8 = new Encoding();
  const text = fromText('日本語ab');
  expect(utf8.width(text)).toBe(8);
  expect(utf8.truncate(text, 6, '...')).toBe(fromText('日...'));
  expect(utf8.truncate(text, 5, '', true)).toBe(fromText('語ab'));
});

test('a file with a byte-order mark reads as its text in UTF-8', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'grapheme' }), (text) => {
      const marked = `\ufeff${text}`;
      const utf16 = () => Buffer.from(marked, 'utf16le');
      const utf32 = () => Buffer.from(Uint32Array.from(marked, (character) => character.codePointAt(0)).buffer);
      const files = [Buffer.from(marked), utf16(), utf16().swap16(), utf32(), utf32().swap32()];
      expect(files.map(decodeUserFile)).toEqual(files.map(() => fromText(text)));
    }),
  );
});

test('UTF-16 is known without a mark, and other bytes stay as they are', () => {
  expect(decodeUserFile(Buffer.from('[ui]\n', 'utf16le'))).toBe('[ui]\n');
  expect(decodeUserFile(toBytes('caf\xe9\r\n'))).toBe('caf\xe9\r\n');
});
