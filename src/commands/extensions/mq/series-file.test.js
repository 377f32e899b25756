import { expect, test } from 'vitest';
import { guardsOn, nameOn, parseStatusLine, withGuards } from './series-file';

test('a name ends where the comment starts', () => {
  expect(['a b #+x', '# note', ' a '].map(nameOn)).toEqual(['a b', '', 'a']);
});

test('a guard is one sign and a name, right after a #', () => {
  expect(guardsOn('a #+x#-y-z #--no # +no #+')).toEqual(['+x', '-y-z']);
});

test('new guards replace the old ones, after the comment', () => {
  expect(withGuards('a #+x # note #-y', ['+z'])).toBe('a # note #+z');
});

test('a name whose last byte is a no-break space in Latin-1 survives a change of guards', () => {
  expect(withGuards('voil\xc3\xa0#+x', [])).toBe('voil\xc3\xa0');
});

test('a line of status needs a colon', () => {
  expect(parseStatusLine('abc:fix')).toEqual({ node: 'abc', name: 'fix' });
  expect(parseStatusLine('abc')).toBeUndefined();
});
