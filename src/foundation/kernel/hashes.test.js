import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toBytes } from '../base/bytes';
import { crc32, sha1 } from './hashes';

const bytes = fc.uint8Array({ maxLength: 100, size: 'max' });

test("SHA-1 equals Node's at every length around the padding boundaries", () => {
  for (let length = 0; length <= 200; length++) {
    const data = Uint8Array.from({ length }, (_, at) => at * 37 + length);
    expect(sha1(data.subarray(0, 7), data.subarray(7))).toBe(createHash('sha1').update(data).digest('hex'));
  }
});

test('CRC-32 gives the standard check value', () => {
  expect(crc32(toBytes('123456789'))).toBe(0xcbf43926);
});

test("CRC-32, continued from an earlier part, equals the one in gzip's trailer", () => {
  fc.assert(
    fc.property(bytes, bytes, (first, second) => {
      const trailer = gzipSync(Buffer.concat([first, second])).subarray(-8);
      expect(crc32(second, crc32(first))).toBe(trailer.readUInt32LE(0));
    }),
    { numRuns: 50 },
  );
});
