import { expect, test } from 'vitest';
import { cookieHeader, parseCookies } from './cookies';

const NOW = 1000;
const cookies = parseCookies(
  [
    '# Netscape HTTP Cookie File',
    '.example.org\tTRUE\t/\tFALSE\t0\twide\t1',
    '#HttpOnly_hg.example.org\tFALSE\t/repo\tTRUE\t2000\tnarrow\t2',
    'example.org\tFALSE\t/\tFALSE\t999\texpired\t3',
    '',
    'localhost.local\tFALSE\t/\tFALSE\t\tnear\t4',
  ].join('\r\n'),
);

test.each([
  ['https://hg.example.org/repo/sub', 'narrow=2; wide=1'],
  ['http://hg.example.org/repo', 'wide=1'],
  ['https://hg.example.org/repository', 'wide=1'],
  ['https://example.org/', 'wide=1'],
  ['https://badexample.org/', ''],
  ['http://localhost:8000/', 'near=4'],
])('%s gets the cookies "%s"', (url, expected) => {
  expect(cookieHeader(cookies, new URL(url), NOW)).toBe(expected);
});

test('a line without seven fields is refused by its number', () => {
  expect(() => parseCookies('# note\nexample.org TRUE /')).toThrow('line 2 does not have 7 fields');
});
