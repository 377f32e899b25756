import fc from 'fast-check';
import { expect, test } from 'vitest';
import { anyByteString, anyNode, bytesOf, fromBase64, textOf } from '../../../tests/support/bytes.js';
import { formatMarker, parseMarkers } from './obsstore';

// What `hg debugobsolete` wrote for these markers, with each `format.obsstore-version`.
const metadata = new Map([['user', 'ann']]);
const MARKERS = [
  {
    predecessor: 'a'.repeat(40),
    successors: ['b'.repeat(40), 'c'.repeat(40)],
    flags: 0,
    date: { time: 1000, offset: -3600 },
    metadata,
  },
  { predecessor: 'd'.repeat(40), successors: [], flags: 1, date: { time: 7, offset: 0 }, metadata },
];
const VERSION_0 = fromBase64(`
  AAIAAAAYAKqqqqqqqqqqqqqqqqqqqqqqqqqqu7u7u7u7u7u7u7u7u7u7u7u7u7vMzMzMzMzMzMzMzMzMzMzMzMzMzGRhdGU6MTAwMCAtMzYwMAB1
  c2VyOmFubgAAAAARAd3d3d3d3d3d3d3d3d3d3d3d3d3dZGF0ZTo3IDAAdXNlcjphbm4=
`);
const VERSION_1 = fromBase64(`
  AQAAAFhAj0AAAAAAAP/EAAACAwGqqqqqqqqqqqqqqqqqqqqqqqqqqru7u7u7u7u7u7u7u7u7u7u7u7u7zMzMzMzMzMzMzMzMzMzMzMzMzMwEA3Vz
  ZXJhbm4AAAAwQBwAAAAAAAAAAAABAAMB3d3d3d3d3d3d3d3d3d3d3d3d3d0EA3VzZXJhbm4=
`);

const formatStore = (markers) => `\x01${markers.map(formatMarker).join('')}`;

test("both versions of hg's file are read", () => {
  expect(parseMarkers(VERSION_0)).toEqual(MARKERS);
  expect(parseMarkers(VERSION_1)).toEqual(MARKERS);
});

test('markers are written as hg writes them', () => {
  expect(formatStore(MARKERS)).toBe(textOf(VERSION_1));
});

test('any marker comes back as it was written', () => {
  const anyMarker = fc.record({
    predecessor: anyNode,
    successors: fc.array(anyNode, { maxLength: 3 }),
    // The second bit says that the nodes are longer.
    flags: fc.nat(0xffff).map((flags) => flags & ~2),
    date: fc.record({
      time: fc.double({ noNaN: true }),
      offset: fc.integer({ min: -840, max: 840 }).map((minutes) => minutes * 60),
    }),
    parents: fc.option(fc.array(anyNode, { maxLength: 2 }), { nil: undefined }),
    metadata: fc.array(fc.tuple(anyByteString(), anyByteString()), { maxLength: 3 }).map((pairs) => new Map(pairs)),
  });
  const check = (marker) => {
    expect(parseMarkers(bytesOf(formatStore([marker])))).toEqual([marker]);
  };
  fc.assert(fc.property(anyMarker, check), { numRuns: 40 });
});

test('a cut-off file, an unknown version and oversized metadata are refused', () => {
  expect(() => parseMarkers(VERSION_1.subarray(0, -1))).toThrow('cut short');
  expect(() => parseMarkers(Uint8Array.of(2))).toThrow('unknown version 2');
  expect(() => formatMarker({ ...MARKERS[0], metadata: new Map([['note', 'x'.repeat(256)]]) })).toThrow('255 bytes');
});
