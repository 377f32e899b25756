// The table records what the template function `fill` of `hg` gives.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromText } from './bytes';
import { Encoding } from './encoding';
import { wrap } from './wrap';

const utf8 = new Encoding();

test.for([
  ['one two three four five', 9, '', '', 'one two\nthree\nfour five'],
  ['one two three four', 10, '- ', '  ', '- one two\n  three\n  four'],
  ['a well-known old-fashioned x-y', 8, '', '', 'a well-\nknown\nold-fash\nioned\nx-y'],
  ['wait--what now', 6, '', '', 'wait--\nwhat\nnow'],
  ['ab abcdefghijklmn c', 6, '', '', 'ab abc\ndefghi\njklmn\nc'],
  ['日本語の文章 abc', 5, '', '', '日本\n語の\n文章\nabc'],
])('%j is filled to %i columns', ([text, width, firstIndent, indent, filled]) => {
  expect(wrap(fromText(text), width, utf8, firstIndent, indent)).toBe(fromText(filled));
});

test('wrapping changes only the spaces, and keeps lines to the width', () => {
  const texts = fc.string({ unit: fc.constantFrom('a', 'bc', '-', ' ', '\t', '\n'), maxLength: 40, size: 'max' });
  fc.assert(
    fc.property(texts, fc.integer({ min: 1, max: 12 }), (text, width) => {
      const wrapped = wrap(text, width, utf8);
      expect(wrapped.replace(/\s/g, '')).toBe(text.replace(/\s/g, ''));
      // `hg` also lets one character of a long word follow a full line.
      for (const line of wrapped.split('\n')) expect(line.length).toBeLessThanOrEqual(width + 1);
    }),
  );
});
