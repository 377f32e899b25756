import fc from 'fast-check';
import { expect, test } from 'vitest';
import { anyByteString, bytesOf, fromBase64, inPieces, joinedText, textOf } from '../../../../tests/support/bytes.js';
import { collectBytes } from '../../../foundation/base/reused-buffer';
import { NODE, nodeIn } from '../../../repository/store/delta-receiver';
import { readChangegroup, writeChangegroup } from './changegroup';
import { makePart, payloadOf, readBundle, readerOf, writeBundle } from './container';
import { readBookmarkMoves, readPhaseHeads } from './parts';
import { parseSpecification } from './specification';

// What `hg bundle` wrote for the same two changesets, by its --type.
const BUNDLES = {
  'bzip2-v1': fromBase64(`
  SEcxMEJaaDkxQVkmU1kMf2fRAAAT////l3IG/K9/9/5caAg/h93Yyc0WVWICOHCA1KwnCOJQoEABvY6uHBqIjTU8aU0abUAA00009J6jT1AGhoDI
  AHqADQPUzUPUGhtTTTQap6I1N6VPTSaepkAHqAAbRAAAABoAA0AAAAACqn+mkyaJPUbIho0NNAZAGjQyaaBoyA0DQBoaGRk0DCNGgSUlHqGgZAAA
  BoAAMhpoAAAAADQDRkZDIbUmvo0Gu8JaxY002shg8Ym3bQq2udY7DMeQZlJIYMSej1pgXABSGBGRsgmIwgypJx3F27LMORBJlLchLNBmZmZqMzSZ
  mZm0alKUpRzsR8EBmjmAeE4NdgOWgqWZW1kYg3x8jPiMeUwU6SJ70updZQUr79IyJ8mWdBFNVP0INqBtNQFkhKFkxDISwvgS2YVIUZ5AFRYADJE4
  owRErYtmDQJBpJVwLdpC2UMg8UiJZNxUBJLLDiGmOQaceam3UOwhNIaOYuGFNuhaDWpKTIARUblIdhDJioVAVXIjYlYMddloBOqnIFdRCxF2A2rA
  iUEUq5RFIySMKcA4QW35R7AOObdwroBcNPEDVAg2iZ8t74HUJhHOYgqyPYuL/KgbE0LRogXxI7DfLwrsIYK6T6QGTjzGYVkwSnv4BzKcAsl+jHlG
  QKqcpB8JnTVILlTJsVk3yScWe2tD6BDpgsvtQoRok6e0EfMc+vWuFp0g8A6HQOLvEogdzCCiaLSDYPAsgZkBDxMSEiQEWGRfkN2OiIiQEc+BxDuM
  SRsKAIh9n4DkkP2b/vOE6I1uEOfR5IvESiYGFPRbw5dIgykOf4u5IpwoSAY/s+iA
`),
  'gzip-v2': fromBase64(`
  SEcyMAAAAA5Db21wcmVzc2lvbj1HWnictVM9aFRBEH6n0cPxByJoZTAxRZB4sjuz7+1ujNH8kWDEv2BltW/fvkSI7+QuRkkKA4KmCBaijUg0haVF
  YmNsLBNEENFGMDYp1EIQG7FzL6YQOWMgOvAt7M7Mx3wzs0EQ7N/a2dt+oqe758zJs6cCb7lcfsOW3Igrlc8XM4ZZbAdNNuDKGAQ1bd4/3z0x0/LN
  ve/SNVPdfYvX98wsfnkcrMP+wtePnKeGx5qQcSY1ohQoUcQxxqmMZWqlMMgdQXuW1beaLDvqrpgLF4fcwWJpoA04W7b6AkWMgQEoZq4io2+uY+NN
  fefhbO3TqXPjh58vjL1bWo+0any/ylDMJCFXkgSF2irlpEus0iLVwgoyzFqbJoRyrTKGLxdXqO837J2ew1z+VlNHqW/22djV+WMNS9VK/EcTaTYB
  WaeRIsfDWCnLJEuU5ahIEufaIMaYiMgRh0p5449O3xDhvYkPnxdufz/e+eDFy9dNay25WtwqnW7+WR4mCZcmskgphpQkQgkRRRTxJELkiUZLfqWc
  gpW0TcYfS62fGrNdTybz2yd3XivX3t03+ybj/7GNRQ4IBAJCiECCAu2HDJwDR+AEXAAPgUfAJXAFXAMyQJ+DgAQoAEPACPzCoALUQAx8v8lTEpAA
  CoEiIAmkgDQIVtE6Wng1OtT4tX+xtyuN6uKGtweOTH9cq+xqcX8YxTaPHR6by27EZfAbUd1ua+ygaym5kUJcMpkdLCw/eFduOeCQR95jQ+WSuNRc
  Ghqu1szVvtwPvHImLg==
`),
  'zstd-v2': fromBase64(`
  SEcyMAAAAA5Db21wcmVzc2lvbj1aUyi1L/0AWCUSAGbkfEIA00CWVfoEs6gMeF9+9Tw+Srub8a3tz8VofPQ78oHeQDXpk0/m9Yj/fhIqmtGgTCl5
  n3ovwAn3YG16Ovtzh9e1/R5zAG0AZwDOXY86cc0uOKoUhKoD4sMcUSls22w52bYX/to+H6QaxKCGOYY9h/6gu4Sunb/EemrdfrMxhCgVLTChZDMj
  RCJlelQiLEVAM0i760Ky66uKs80cim3utpSHlarymAaMnEym3d0MHDBsoJmhufBSE0PAwe4GMH6Gdpf76/Uyx9yn7H740ZvGzEFHY8Ssrte7rPR3
  riyhVEAi4UPDyEYFo5LiZPIjIgYoQykRO9A/0yilbv6jT2pPRppVWGOk0vr3MLaVTRdvlnj4JNWQ8NNBaEaJ0YsVEgUAmCMbpN2tW4p5cu3snGVz
  bIbNV7PV/Jq/2Zu72TVLjgz5YosfPzt3qjcdRg1YlKxKIAgycAqSkWBLAdKytLszAMfaU3vqMmv3K+vrr+u9+LLsLdfe6TVhZ5nvXNndFZUcN2y4
  iLFQREVSEB9ALax3QkO7u7ujE2JqNdvdHdnd0+5GMO0uKoduU4WheKqKpebQSRWYbJWnrgTs7oHdLfCDaMKDHSiYyaXJ1CjdDEnR6cGB6tlddo/l
  c3yGz9ez9fye/9mf+9k9S+foDJ0vZ8v5Ob+zOwccAAGrAahFWVFC0ryREyttCXVcNSylAaLeSlFaTZQzgYAGeGy2bSvcpbQRbVaewmoM+Qn50AyM
  bKTSlKIa2xTogBvUYfoF/LIpNKZAAmc=
`),
};
const NODES = [
  [undefined, ['4588b13af765de4439049e454bdd861cb1ddf0b3', '4bb942038e3995a5b211ba9e5b803dcac87bdce3']],
  [undefined, ['211fa1b9320107922742724bb2bf7b7fc74a21e3', '80ad518734359c88e7edc894f94c43a0cccfd327']],
  ['a', ['3ce9236e15b88c070d8c128373119a22b2d46e31', '2dd17a6c23f253dd484466361d6221d92c3fa1e8']],
];

const open = (bytes) => readBundle(inPieces(bytes, 50), 'x.hg');

async function partsIn(bytes) {
  const { parts } = await open(bytes);
  return Array.from(parts, (part) => ({ ...part, payload: [payloadOf(part)] }));
}

function groupsIn(pieces, version) {
  const copy = ({ nodes, flags, data }) => ({ nodes: nodes.slice(0, 100), flags, data: data.slice() });
  return Array.from(readChangegroup(readerOf(pieces), version), ({ path, deltas }) => ({
    path,
    deltas: Array.from(deltas, copy),
  }));
}

test.each(Object.keys(BUNDLES))("hg's %s bundle is read, and its changegroup is written alike", async (type) => {
  const [{ name, isMandatory, params, payload }] = await partsIn(BUNDLES[type]);
  expect([name, isMandatory]).toEqual(['changegroup', true]);
  const groups = groupsIn(payload, params.version);
  expect(groups.map(({ path, deltas }) => [path, deltas.map((delta) => nodeIn(delta, NODE))])).toEqual(NODES);
  expect(joinedText(writeChangegroup(groups, params.version))).toBe(joinedText(payload));
});

test.each(['bzip2-v1', 'gzip-v2'])('the parts of a %s bundle are written to the same bytes as by hg', async (type) => {
  const { format, compression } = await open(BUNDLES[type]);
  const written = await writeBundle({ format, compression, parts: await partsIn(BUNDLES[type]) });
  expect(textOf(written)).toBe(textOf(BUNDLES[type]));
});

test('a changegroup of version 03 keeps its bases and flags', () => {
  const anyDelta = fc.record({
    nodes: fc.uint8Array({ minLength: 100, maxLength: 100 }),
    flags: fc.nat(0xffff),
    data: fc.uint8Array(),
  });
  const anyDeltas = fc.array(anyDelta, { maxLength: 2 });
  const anyFile = fc.record({ path: anyByteString({ minLength: 1 }), deltas: anyDeltas });
  const check = (changes, manifests, files) => {
    const groups = [{ deltas: changes }, { deltas: manifests }, ...files];
    expect(groupsIn(inPieces(collectBytes(writeChangegroup(groups, '03')), 33), '03')).toEqual(groups);
  };
  fc.assert(fc.property(anyDeltas, anyDeltas, fc.array(anyFile, { maxLength: 2 }), check), { numRuns: 8 });
});

test('a part that is left unread is skipped, and mandatory parameters come first', async () => {
  const parts = [
    makePart('first', {}, [bytesOf('one'), bytesOf('two')]),
    makePart('SECOND', { a: '1', b: '' }, 'text', ['b']),
  ];
  const bundle = await open(await writeBundle({ format: 'HG20', compression: 'none', parts }));
  expect(
    Array.from(bundle.parts, ({ name, id, isMandatory, params, required }) => [
      name,
      id,
      isMandatory,
      Object.keys(params),
      required,
    ]),
  ).toEqual([
    ['first', 0, false, [], []],
    ['second', 1, true, ['b', 'a'], ['b']],
  ]);
});

test.each([
  ['PK\x03\x04', 'x.hg: not a Mercurial bundle'],
  ['HG99', 'unknown bundle version 99'],
  ['HG10XY', 'unknown stream compression type: XY'],
  ['HG20\0\0\0\x03Odd', 'Stream Parameter - Odd'],
  ['HG20\0\0\0\x03odd\0\0', 'stream ended unexpectedly (got 2 bytes, expected 4)'],
])('the bundle %j is refused', async (text, message) => {
  await expect(partsIn(bytesOf(text))).rejects.toThrow(message);
});

test('a chunk too short for its content is refused', () => {
  expect(() => groupsIn([bytesOf('\0\0\0\x03')], '02')).toThrow('invalid chunk length 3');
  expect(() => groupsIn([bytesOf('\0\0\0\x05x')], '02')).toThrow('cut short');
});

test('phase heads and bookmark moves are read', () => {
  expect(readPhaseHeads(makePart('x', {}, `\0\0\0\x02${'\x11'.repeat(20)}`))).toEqual([[2, '1'.repeat(40)]]);
  const moves = `${'\x11'.repeat(20)}\0\x01a${'\xff'.repeat(20)}\0\x04gone`;
  expect(readBookmarkMoves(makePart('x', {}, moves))).toEqual([
    ['a', '1'.repeat(40)],
    ['gone', undefined],
  ]);
});

test.each([
  ['v2', 'bzip2', 'v2'],
  ['gzip', 'gzip', 'v1'],
  ['zstd', 'zstd', 'v2'],
  ['none-v2;a=b', 'none', 'v2'],
])('the type %s means %s and %s', (text, compression, version) => {
  expect(parseSpecification(text, 'v1')).toMatchObject({ compression, version });
});

test.each([
  ['what', 'what is not a recognized bundle specification'],
  ['xz-v2', 'xz compression is not supported'],
  ['gzip-v9', 'v9 is not a recognized bundle version'],
  ['zstd-v1', 'not supported on v1 bundles'],
  ['v2;flag', 'missing "=" in parameter: flag'],
])('the type %s is refused', (text, message) => {
  expect(() => parseSpecification(text, 'v2')).toThrow(message);
});
