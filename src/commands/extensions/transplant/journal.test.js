import { expect, test } from 'vitest';
import { formatChange, formatSeries, parseChange, parseSeries } from './journal';

const FIRST = '1'.repeat(40);
const SECOND = '2'.repeat(40);

test('a journal gives back its change, with any header-like lines of the description', () => {
  const change = {
    node: FIRST,
    user: 'A <a@example.org>',
    date: '5 -3600',
    parents: [SECOND, FIRST],
    message: 'one\n\n# User two',
  };
  expect(parseChange(formatChange(change))).toEqual(change);
});

test('a header without a date is refused', () => {
  expect(() => parseChange('# User a\ntext\n')).toThrow('no user or date');
});

test.each([[[]], [[SECOND]]])('a series gives back its changesets and the merges %j', (merges) => {
  const series = { nodes: [FIRST, SECOND], merges };
  expect(parseSeries(formatSeries(series))).toEqual(series);
});
