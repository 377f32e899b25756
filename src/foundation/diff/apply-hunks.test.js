import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toBytes } from '../base/bytes';
import { applyHunks } from './apply-hunks';
import { diffHunks, formatHunk } from './hunks';
import { parsePatch } from './patch-parser';

/** Each letter is a line. */
const textOf = (letters) => letters.replace(/./g, '$&\n');

/** Lines are written as in `a -b +c`. */
function hunk(oldStart, written) {
  const lines = written.split(' ').map((line) => `${line.padStart(2)}\n`);
  return { oldStart, oldCount: lines.filter((line) => line[0] !== '+').length, lines };
}

const exact = { kind: 'exact' };
const moved = (line, offset, fuzz = 0) => ({ kind: 'moved', line: line - 1, offset, fuzz });
const rejected = (line) => ({ kind: 'rejected', line });
const usual = hunk(4, 'a b c -d +D e f g');

// Results and numbers are those of `hg import -v`.
test.each([
  ['a hunk in its place is exact', '123abcdefg', [usual], '123abcDefg', [exact]],
  ['a hunk is found further down', '12345abcdefg', [usual], '12345abcDefg', [moved(6, 2)]],
  ['a hunk is found further up', '1abcdefg', [usual], '1abcDefg', [moved(2, -2)]],
  ['the earlier of two equally near places wins', '1a2a3', [hunk(3, '-a +A')], '1A2a3', [moved(2, -1)]],
  ['fuzz drops context at both ends', '123XXcdeXX', [usual], '123XXcDeXX', [moved(6, 0, 2)]],
  ['fuzz drops context at the top first', '123abcdefXXbcdefg', [usual], '123abcdefXXbcDefg', [moved(12, 7, 1)]],
  ['a far match wins over a near one with fuzz', '123Xbcdefg12abcdefg', [usual], '123Xbcdefg12abcDefg', [moved(13, 9)]],
  ['fuzz lets context run past the start', 'cdefg', [usual], 'cDefg', [moved(1, -5, 2)]],
  ['fuzz lets context run past the end', '123abcde', [usual], '123abcDe', [moved(6, 0, 2)]],
  ['fuzz lowers the offset even without context at the top', '1abZ', [hunk(1, '+X a b c')], '1XabZ', [moved(2, 0, 1)]],
  ['a hunk that needs more fuzz is rejected', '123XXXdefg', [usual], '123XXXdefg', [rejected(3)]],
  ['an insertion without context follows the line it names', 'abc', [hunk(1, '+X')], 'aXbc', [exact]],
  ['an insertion past the end goes at the end', 'abc', [hunk(7, '+X')], 'abcX', [moved(4, -4)]],
  [
    'a hunk is expected as far off as the one before',
    '12ab3cdcd5678',
    [hunk(1, 'a -b +B'), hunk(6, 'c -d +D')],
    '12aB3cdcD5678',
    [moved(3, 2), moved(8, 2)],
  ],
  [
    'line numbers include what earlier hunks added',
    'ab345cd678',
    [hunk(1, 'a +B +B b'), hunk(6, 'x -y +D')],
    'aBBb345cd678',
    [exact, rejected(7)],
  ],
  [
    'a hunk may apply above the one before',
    'cd12ab',
    [hunk(1, 'a -b +B'), hunk(6, 'c -d +D')],
    'cD12aB',
    [moved(5, 4), moved(1, -5)],
  ],
])('%s', (_name, before, hunks, after, outcomes) => {
  expect(applyHunks(textOf(before), hunks, 2)).toEqual({ text: textOf(after), outcomes });
});

test('the limit on fuzz can be raised and lowered', () => {
  expect(applyHunks(textOf('123XXXdXXX'), [usual], 5).outcomes).toEqual([moved(7, 0, 3)]);
  expect(applyHunks(textOf('123Xbcdefg'), [usual], 0).outcomes).toEqual([rejected(3)]);
});

test('a last line without a newline does not match one that has it', () => {
  expect(applyHunks('a\nb\nc', [hunk(1, 'a b -c +C')], 2).outcomes).toEqual([rejected(0)]);
});

test('a hunk may add more lines than a call can take as arguments', () => {
  const lines = Array.from({ length: 155_000 }, (_, number) => `+${number % 7}\n`);
  const { text } = applyHunks('a\nb\n', [{ oldStart: 1, oldCount: 0, lines }], 2);
  expect(text).toBe(`a\n${lines.join('').replaceAll('+', '')}b\n`);
});

test('a diff, written and read again, turns its old text into its new one', () => {
  const texts = fc.string({
    unit: fc.constantFrom('a\n', 'b\n', '\n', '\r\n', '-', '\\ '),
    maxLength: 30,
    size: 'max',
  });
  fc.assert(
    fc.property(texts, texts, fc.nat(3), (before, after, context) => {
      fc.pre(before !== after);
      const written = diffHunks(toBytes(before), toBytes(after), { context }).map(formatHunk);
      const [{ hunks }] = parsePatch(`--- a/f\n+++ b/f\n${written.join('')}`);
      expect(applyHunks(before, hunks, 0)).toEqual({ text: after, outcomes: hunks.map(() => exact) });
    }),
  );
});
