import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decode, formatRoute, parseRoute, VIEWS } from './routes';

test.each([
  ['summary', { view: 'summary' }],
  ['changeset/release%2F1', { view: 'changeset', rev: 'release/1' }],
  ['file/tip/docs/User%20Guide.txt?lines=3-4', { view: 'file', rev: 'tip', path: 'docs/User Guide.txt', lines: '3-4' }],
  ['compare/stable?base=v1.0&in=lib%2Finner', { view: 'compare', rev: 'stable', base: 'v1.0', in: 'lib/inner' }],
  ['log?q=a%26b%3Dc%3F', { view: 'log', q: 'a&b=c?' }],
  ['file/0/caf%udce9', { view: 'file', rev: '0', path: 'caf\udce9' }],
])('%s is the address of %j', (address, route) => {
  expect(formatRoute(route)).toBe(address);
  expect(parseRoute(address)).toEqual(route);
});

test('a path without a revision is at tip', () => {
  expect(formatRoute({ view: 'tree', path: 'src' })).toBe('tree/tip/src');
});

test.each(['', 'nothing/tip', 'constructor', '?q=log'])('%j names no view', (address) => {
  expect(parseRoute(address)).toBeUndefined();
});

test('a malformed escape stays as it was typed', () => {
  expect(decode('100%')).toBe('100%');
});

test('a subrepository cannot lie outside its parent', () => {
  expect(parseRoute('tree?in=/../a/./%2E%2E//b').in).toBe('a/b');
  expect(parseRoute('tree?in=..').in).toBeUndefined();
});

test('any route survives the trip through a URL', () => {
  const signs = ['a', '%', '%udce9', '/', '?', '&', '=', '#', ' ', '+', 'é', '😀', '\udce9'];
  const text = fc.string({ unit: fc.constantFrom(...signs), minLength: 1 });
  const route = fc.record(
    { view: fc.constantFrom(...VIEWS), rev: text, path: text, base: text, q: text, lines: text },
    { requiredKeys: ['view', 'rev'] },
  );
  fc.assert(
    fc.property(route, (given) => {
      const { hash } = new URL(`#${formatRoute(given)}`, 'https://example.invalid/');
      expect(parseRoute(hash.slice(1))).toEqual({ ...given });
    }),
  );
});
