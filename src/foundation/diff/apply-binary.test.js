import { deflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { toBytes, toByteString } from '../base/bytes';
import { applyBinaryPatch } from './apply-binary';
import { encodeBase85Lines } from './base85';

function deltaPatch(...bytes) {
  const lines = encodeBase85Lines(deflateSync(Uint8Array.from(bytes))).split('\n');
  return { isDelta: true, size: bytes.length, lines: lines.slice(0, -1) };
}

const apply = (base, patch) => toByteString(applyBinaryPatch('f', toBytes(base), patch));

// The commands are those of Git's pack format.
test('a Git delta copies ranges and inserts bytes', () => {
  expect(apply('abcdef', deltaPatch(6, 6, 0x91, 3, 2, 2, 0x58, 0x59, 0x90, 2))).toBe('deXYab');
});

test('a copy without a size takes 65,536 bytes', () => {
  const base = 'ab'.repeat(0x8080);
  expect(apply(base, deltaPatch(0x80, 0x82, 4, 0x80, 0x80, 4, 0x82, 1))).toBe(base.slice(0x100));
});

test.each([
  ['the delta does not fit the file', deltaPatch(3, 9, 0x90, 9)],
  ['the delta is cut short', deltaPatch(3, 5, 5, 0x58)],
  ['bad base85 character', { isDelta: false, size: 1, lines: ['A00"00'] }],
])('a damaged patch is refused: %s', (reason, patch) => {
  expect(() => apply('abc', patch)).toThrow(`could not decode "f" binary patch: ${reason}`);
});

test('a patch of another length than it states is refused', () => {
  expect(() => apply('abc', { ...deltaPatch(3, 0), size: 7 })).toThrow('"f" length is 2 bytes, should be 7');
});
