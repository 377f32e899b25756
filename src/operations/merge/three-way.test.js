import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toBytes } from '../../foundation/base/bytes';
import { mergeTexts } from './three-way';

function merge(base, local, other, style = 'merge') {
  const texts = { base: toBytes(base), local: toBytes(local), other: toBytes(other) };
  return mergeTexts(texts, style, { base: 'base', local: 'mine', other: 'theirs' });
}

/** Each letter is a line. */
const textOf = (letters) => letters.replace(/./g, '$&\n');
const mergeLetters = (versions, style) => merge(...versions.map(textOf), style);

// Expected texts are what `hg merge` leaves with the tool of the same name.
test.each([
  ['merge', 'a\nX\n<<<<<<< mine\nY\n=======\nW\n>>>>>>> theirs\nZ\nc\n'],
  ['merge3', 'a\n<<<<<<< mine\nX\nY\nZ\n||||||| base\nb\n=======\nX\nW\nZ\n>>>>>>> theirs\nc\n'],
  ['mergediff', 'a\n<<<<<<<\n------- base\n+++++++ mine\n-b\n+X\n+Y\n+Z\n======= theirs\nX\nW\nZ\n>>>>>>>\nc\n'],
])('the %s style marks a conflict', (style, text) => {
  expect(mergeLetters(['abc', 'aXYZc', 'aXWZc'], style)).toEqual({ text, hasConflicts: true });
});

test.each([
  ['union', 'aXYZXWZc'],
  ['local', 'aXYZc'],
  ['other', 'aXWZc'],
])('the %s style settles a conflict', (style, letters) => {
  expect(mergeLetters(['abc', 'aXYZc', 'aXWZc'], style)).toEqual({ text: textOf(letters), hasConflicts: false });
});

test('mergediff shows the side that keeps more of the base as the diff', () => {
  expect(mergeLetters(['abcde', 'aXe', 'abcYde'], 'mergediff').text).toBe(
    'a\n<<<<<<<\n======= mine\nX\n------- base\n+++++++ theirs\n b\n c\n+Y\n d\n>>>>>>>\ne\n',
  );
});

test('edits conflict unless an untouched line is between them', () => {
  expect(mergeLetters(['abcd', 'aXcd', 'abYd']).text).toBe('a\n<<<<<<< mine\nX\nc\n=======\nb\nY\n>>>>>>> theirs\nd\n');
  expect(mergeLetters(['abcde', 'aXcde', 'abcYe'])).toEqual({ text: textOf('aXcYe'), hasConflicts: false });
});

const texts = fc.string({ unit: fc.constantFrom('a\n', 'b\n', 'c\n', '\n', 'd'), maxLength: 20, size: 'max' });

test('a change that one side made, or both alike, is the result', () => {
  fc.assert(
    fc.property(texts, texts, (base, text) => {
      const clean = { text, hasConflicts: false };
      expect([merge(base, text, base), merge(base, base, text), merge(base, text, text)]).toEqual([
        clean,
        clean,
        clean,
      ]);
    }),
  );
});

test('swapping the sides changes only which one is called local', () => {
  fc.assert(
    fc.property(texts, texts, texts, (base, first, second) => {
      expect(merge(base, first, second, 'local')).toEqual(merge(base, second, first, 'other'));
    }),
  );
});
