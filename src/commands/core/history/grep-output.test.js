import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PythonRegExp } from '../../../foundation/base/regexp';
import { splitAtMatches } from './grep-output';

function split(text, source) {
  const pattern = new PythonRegExp(source, 'm');
  const { start, end } = pattern.search(text, 0);
  return splitAtMatches({ text, start, end, number: 1 }, pattern);
}

test("every match of a line is marked, as in hg's {texts}", () => {
  expect(split('one two one', 'one')).toEqual([
    { matched: true, text: 'one' },
    { matched: false, text: ' two ' },
    { matched: true, text: 'one' },
  ]);
});

test('the parts make up the line, even if the pattern can match nothing', () => {
  fc.assert(
    fc.property(fc.stringMatching(/^[abc]*$/), fc.constantFrom('a*', 'b?', 'ab|$', '^'), (line, source) => {
      const texts = split(line, source).map(({ text }) => text);
      expect(texts.join('')).toBe(line);
    }),
  );
});
