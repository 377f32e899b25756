// The tables record what `hg debugdate` and the revset `date()` answer.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatDate, formatRawDate } from './date-format';
import { parseDate, parseDateRange } from './date-parse';

const DAY = 86_400;
/** In the middle of June 2021, in any time zone. */
const NOW = 1623758400;

test.for([
  ['2021-02-01 16:42:50 +0300', 1612186970, -10800],
  ['2021-02-01T16:42Z', 1612197720, 0],
  ['2021-02-01T164250-05:30', 1612217570, 19800],
  ['2021-02-01 12:05am UTC', 1612137900, 0],
  ['2021-02-01 12:05PM GMT', 1612181100, 0],
  ['Mon, 01 Feb 2021 16:42:50 +0000', 1612197770, 0],
  ['Mon Feb 1 4:42:50pm 2021 -0800', 1612226570, 28800],
  ['feb 29 2020 UTC', 1582934400, 0],
  ['2/1/69 UTC', -28857600, 0],
  ['2/1/21 UTC', 1612137600, 0],
  ['1612186970 -10800', 1612186970, -10800],
  ['-1 0', -1, 0],
])('%s is the time %i with the offset %i', ([text, time, offset]) => {
  expect(parseDate(text, NOW)).toEqual({ time, offset });
});

test.for([
  ['2021-02-29 UTC', "invalid date: '2021-02-29 UTC'"],
  ['2021', "invalid date: '2021'"],
  ['soon', "invalid date: 'soon'"],
  ['2147483648 0', 'date exceeds 32 bits: 2147483648'],
  ['0 43201', 'impossible time zone offset: 43201'],
  ['0 -50401', 'impossible time zone offset: -50401'],
])('the date %s is refused', ([text, message]) => {
  expect(() => parseDate(text, NOW)).toThrow(message);
});

test('a date without a year is in this year', () => {
  expect(parseDate('Mar 5 UTC', NOW)).toEqual(parseDate('2021-03-05 UTC', NOW));
});

test('yesterday is the day before today', () => {
  expect(parseDate('today', NOW).time - parseDate('yesterday', NOW).time).toBe(DAY);
});

test('a date that hg shows or stores is read back as it was', () => {
  const dates = fc.record({
    time: fc.integer({ min: -2e9, max: 2e9 }),
    offset: fc.integer({ min: -56, max: 48 }).map((quarters) => quarters * 900),
  });
  fc.assert(
    fc.property(dates, (date) => {
      expect(parseDate(formatDate(date), NOW)).toEqual(date);
      expect(parseDate(formatRawDate(date), NOW)).toEqual(date);
    }),
  );
});

test.for([
  ['2020 UTC', 1577836800, 1609459199],
  ['2020-02 UTC', 1580515200, 1583020799],
  ['Feb 2021 +0100', 1612134000, 1614553199],
  ['2021-02-01 10:30 UTC', 1612175400, 1612175459],
  ['2020-12-31 UTC to 2021-01 UTC', 1609372800, 1612137599],
])('the range %s lasts from %i to %i', ([text, first, last]) => {
  expect([first - 1, first, last, last + 1].map(parseDateRange(text, NOW))).toEqual([false, true, true, false]);
});

test('an open range includes the period that it names', () => {
  expect([0, 1609459199, 1609459200].map(parseDateRange('<2020 UTC', NOW))).toEqual([true, true, false]);
  expect([1577836799, 1577836800].map(parseDateRange('>2020 UTC', NOW))).toEqual([false, true]);
});

test('a count of days reaches back from now', () => {
  expect([NOW - 3 * DAY - 1, NOW - 3 * DAY, NOW].map(parseDateRange('-3', NOW))).toEqual([false, true, true]);
});

test.for([
  [' ', 'dates cannot consist entirely of whitespace'],
  ['<', "invalid day spec, use '<DATE'"],
  ['>', "invalid day spec, use '>DATE'"],
  ['-x', 'invalid day spec: x'],
  ['--1', "-1 must be nonnegative (see 'hg help dates')"],
  ['2020 to never', "invalid date: 'never'"],
])('the range %j is refused', ([text, message]) => {
  expect(() => parseDateRange(text, NOW)).toThrow(message);
});
