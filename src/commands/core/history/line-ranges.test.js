import { expect, test } from 'vitest';
import { parseRangeOption } from './line-ranges';

test("the range follows the last comma, so a file's name may hold one", () => {
  expect(parseRangeOption('a,b,10:20')).toEqual({ pattern: 'a,b', first: 10, last: 20 });
});

// The messages are those of `hg log --line-range`.
test.each([
  ['f', 'malformatted line-range pattern f'],
  ['f,1', 'invalid line range for f'],
  ['f,a:b', 'invalid line range for f'],
])('%s is refused', (option, message) => {
  expect(() => parseRangeOption(option)).toThrow(message);
});
