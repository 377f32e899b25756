// The encoded texts are those of `hg` and `hg serve`.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toBytes, toByteString } from '../../../foundation/base/bytes';
import {
  encodeBatch,
  encodeRequest,
  parseBatchAnswers,
  parseBundleCapabilities,
  parseCapabilities,
} from './wire-encoding';

const LOOKUP = ['lookup', { key: 'a b&c=d/e' }];
const ENCODED = 'key=a+b%26c%3Dd%2Fe';

test('capabilities are words with optional values, and those of bundle2 are lines within one', () => {
  const capabilities = parseCapabilities('batch bundle2=HG20%0Achangegroup%3D01%2C02 httpheader=1024');
  expect(Object.fromEntries(capabilities)).toMatchObject({ batch: '', httpheader: '1024' });
  expect(Object.fromEntries(parseBundleCapabilities(capabilities.get('bundle2')))).toEqual({
    HG20: [],
    changegroup: ['01', '02'],
  });
});

test('arguments go in the query if the server offers nothing else', () => {
  expect(encodeRequest(new Map(), LOOKUP)).toEqual({ query: `?cmd=lookup&${ENCODED}`, headers: {} });
});

test('arguments go in a header if the server names a limit', () => {
  expect(encodeRequest(parseCapabilities('httpheader=1024'), LOOKUP)).toEqual({
    query: '?cmd=lookup',
    headers: { 'x-hgarg-1': ENCODED },
  });
});

test('posted arguments come before the payload, and a header gives their length', () => {
  const { headers, body } = encodeRequest(parseCapabilities('httpheader=1024 httppostargs'), LOOKUP, toBytes('DATA'));
  expect(toByteString(body)).toBe(`${ENCODED}DATA`);
  expect(headers).toEqual({ 'x-hgargs-post': String(ENCODED.length), 'content-type': 'application/mercurial-0.1' });
});

test('long arguments are spread over numbered headers that keep to the limit', () => {
  fc.assert(
    fc.property(fc.string({ maxLength: 200, size: 'max' }), fc.integer({ min: 20, max: 80 }), (key, limit) => {
      const { headers } = encodeRequest(parseCapabilities(`httpheader=${limit}`), ['lookup', { key }]);
      const pieces = Object.keys(headers).map((_, index) => headers[`x-hgarg-${index + 1}`]);
      expect(new URLSearchParams(pieces.join('')).get('key')).toBe(key);
      const longest = Math.max(...Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`.length));
      expect(longest).toBeLessThanOrEqual(limit);
    }),
  );
});

test('a batch escapes its separators', () => {
  const calls = [
    ['listkeys', { namespace: 'bookmarks' }],
    ['lookup', { key: 'x:y,z;w=v' }],
  ];
  expect(encodeBatch(calls)).toBe('listkeys namespace=bookmarks;lookup key=x:cy:oz:sw:ev');
});

test("a batch's answers are unescaped, and may be empty", () => {
  expect(parseBatchAnswers("0 unknown revision 'x:cy:oz:sw:ev'\n;")).toEqual(["0 unknown revision 'x:y,z;w=v'\n", '']);
});
