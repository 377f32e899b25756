// The expected values follow the format in docs/storage.md.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatLink, LINK_VERSION, parseLink } from './link';

test('a link has the version, the escaped key and the payload', () => {
  expect(formatLink('copy/a:b', 'eJw-_')).toBe('#hg-playground=1:copy%2Fa%3Ab:eJw-_');
});

test('any key survives the trip through a URL', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary' }), fc.stringMatching(/^[\w-]*$/), (key, payload) => {
      const { hash } = new URL(formatLink(key, payload), 'https://example.invalid/');
      expect(parseLink(hash)).toEqual({ version: LINK_VERSION, key, payload });
    }),
  );
});

test('the link of a later version is recognised, so that it can be refused by name', () => {
  expect(parseLink('#hg-playground=12:sandbox:a:b')).toEqual({ version: 12, key: 'sandbox', payload: 'a:b' });
});

test.each(['', '#/playground/sandbox', '#hg-playground=1:sandbox', '#hg-playground=x:sandbox:a'])(
  '%j is no link',
  (fragment) => {
    expect(parseLink(fragment)).toBeUndefined();
  },
);
