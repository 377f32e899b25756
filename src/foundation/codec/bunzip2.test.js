import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bytesOf, fromBase64, inPieces, joinedText, textOf, withBitFlipped } from '../../../tests/support/bytes.js';
import { loadBunzip2 } from './bunzip2';
import { compressBzip2 } from './bzip2';

const bunzip2 = await loadBunzip2();
const decode = (bytes, pieceSize = 1000) => joinedText(bunzip2(inPieces(bytes, pieceSize)));

// Made by the bzip2 program.
const EMPTY = fromBase64(`
  QlpoORdyRThQkAAAAAA=
`);
const HELLO = fromBase64(`
  QlpoOTFBWSZTWcHAgOIAAAFBAAAQAkSgADDNAMNGKZcXckU4UJDBwIDi
`);
const THREE_BLOCKS = fromBase64(`
  QlpoMTFBWSZTWQMaORUAG+UBAD+AIABQhgBNVA0wlAmiUCbJQJwlAnSUCeJQJhKBPmKCskymsgY0cioAN8oCAH8AQAChDACaqBphKBNEoE2SgThK
  BOkoE8SgTCUCfMUFZJlNZqbYxkAAMkIEAP4AgAFCGAClQNMQiLSERbQiLiERdQiLyERYhEXxdyRThQkKPqp+4A==
`);

test('blocks that start inside a byte are decoded, however the input is cut into pieces', () => {
  for (const size of [1, 1000]) expect(decode(THREE_BLOCKS, size) === 'abcdefg'.repeat(35000)).toBe(true);
});

test('streams may follow each other, and padding may follow them', () => {
  expect(decode(Uint8Array.of(...HELLO, ...EMPTY, ...HELLO, 0, 0))).toBe('hello\nhello\n');
});

test('compressing gives the bytes that the bzip2 program gives', async () => {
  expect(await compressBzip2(bytesOf('hello\n'))).toEqual(HELLO);
});

test('what is compressed comes back', async () => {
  const roundTrips = async (data, size) => {
    expect(decode(await compressBzip2(data), size)).toBe(textOf(data));
  };
  await fc.assert(
    fc.asyncProperty(fc.uint8Array({ maxLength: 300, size: 'max' }), fc.integer({ min: 1, max: 50 }), roundTrips),
    { numRuns: 4 },
  );
});

test('a block that holds the bits of a block marker is decoded', async () => {
  // A block's header has 16 bits for each row of 16 byte values, which say what values occur in it.
  const rows = [0x3141, 0x5926, 0x5359];
  const data = Uint8Array.from({ length: 48 }, (_, value) => value).filter(
    (value) => rows[value >> 4] & (0x8000 >> (value & 15)),
  );
  const stream = await compressBzip2(data);
  const bits = Array.from(stream, (byte) => byte.toString(2).padStart(8, '0')).join('');
  expect(bits.split((0x314159265359).toString(2).padStart(48, '0'))).toHaveLength(3);
  expect(decode(stream)).toBe(textOf(data));
});

test('a stream that is cut off anywhere is reported as truncated', () => {
  for (let length = 0; length < HELLO.length; length++)
    expect(() => decode(HELLO.subarray(0, length))).toThrow('truncated');
});

test('a flipped bit gives an error or the right content, never other content', () => {
  const outcomes = new Set();
  for (let bit = 0; bit < HELLO.length * 8; bit++) {
    try {
      outcomes.add(decode(withBitFlipped(HELLO, bit)));
    } catch (error) {
      outcomes.add(error.code);
    }
  }
  expect(outcomes).toEqual(new Set(['hello\n', 'BAD_ARCHIVE']));
});

test('a block that never ends is refused without reading all of the input', () => {
  function* endless() {
    yield HELLO.subarray(0, 14);
    for (;;) yield new Uint8Array(1 << 20);
  }
  expect(() => joinedText(bunzip2(endless()))).toThrow('damaged');
});
