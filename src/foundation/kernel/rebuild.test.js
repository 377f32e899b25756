import { createHash } from 'node:crypto';
import { constants, deflateSync, inflateSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toBytes, toByteString } from '../base/bytes';
import { decodeChunk, rebuildBatch } from './rebuild';
import { describeStatus, HASH_MISMATCH, OK } from './status';
import { makeDelta } from './texts';

const chunkOf = (source) => ({ source, start: 0, length: source.length, isPlain: true });

function rebuild(jobs, nodeWords = new Int32Array()) {
  const results = [];
  rebuildBatch(jobs, nodeWords, (_index, status, text) => results.push({ status, text: text && toByteString(text) }));
  return results;
}

/** Fibonacci counts give the rarest bytes very long codes. The repeats give matches at many distances. */
function skewedText() {
  const counts = [1, 1];
  while (counts.length < 18) counts.push(counts.at(-1) + counts.at(-2));
  const repeats = Array.from({ length: 3000 }, (_, line) => `${(line * line) % 977}`.repeat(line % 9));
  return counts.map((count, byte) => String.fromCharCode(200 + byte).repeat(count)).join('') + repeats.join('\n');
}

test.each([
  ['stored blocks', { level: 0 }],
  ['fixed codes', { strategy: constants.Z_FIXED }],
  ['dynamic codes', { level: 9 }],
  ['long codes', { strategy: constants.Z_HUFFMAN_ONLY }],
  ['many small blocks', { memLevel: 1 }],
])('zlib streams with %s are inflated', (_name, options) => {
  for (const text of ['', 'a', skewedText()])
    expect(toByteString(decodeChunk(deflateSync(toBytes(text), options)))).toBe(text);
});

test('a stream that is cut short anywhere is refused', () => {
  const stream = deflateSync(skewedText().slice(-400));
  for (let length = 1; length < stream.length; length++)
    expect(describeStatus(decodeChunk(stream.subarray(0, length)))).toMatch(/^revlog decompress error/);
});

test('a stream with one bit flipped is refused exactly if zlib refuses it', () => {
  const stream = deflateSync(skewedText().slice(-400));
  for (let at = 1; at < stream.length; at++) {
    const damaged = Uint8Array.from(stream);
    damaged[at] ^= 1 << (at % 8);
    const decoded = decodeChunk(damaged);
    const outcome = typeof decoded === 'number' ? 'refused' : toByteString(decoded);
    expect(outcome).toBe(inflateWithZlib(damaged));
  }
});

function inflateWithZlib(stream) {
  try {
    return inflateSync(stream).toString('latin1');
  } catch (error) {
    if (!error.code.startsWith('Z_')) throw error;
    return 'refused';
  }
}

test('a chain of deltas rebuilds its last text', () => {
  const text = fc.string({ unit: fc.constantFrom('a\n', 'a longer line of text\n', '\n', 'b'), maxLength: 20 });
  fc.assert(
    fc.property(fc.array(text, { minLength: 1, maxLength: 12 }), (versions) => {
      const texts = versions.map(toBytes);
      const deltas = texts.slice(1).map((next, index) => makeDelta(texts[index], next));
      const job = { base: -1, chunks: [texts[0], ...deltas].map(chunkOf), nodes: [] };
      expect(rebuild([job])).toEqual([{ status: OK, text: versions.at(-1) }]);
    }),
  );
});

test('a delta replaces whole lines', () => {
  const delta = makeDelta(toBytes('one\ntwo\nsix\n'), toBytes('one\ntoo\nsix\n'));
  expect(toByteString(delta)).toBe('\0\0\0\x04\0\0\0\x08\0\0\0\x04too\n');
});

test.each([
  ['ends past its base', '\0\0\0\0\0\0\0\x09\0\0\0\0'],
  ['ends before it starts', '\0\0\0\x02\0\0\0\x01\0\0\0\0'],
  ['lacks some of its bytes', '\0\0\0\0\0\0\0\0\0\0\0\x05ab'],
  ['lacks some of its header', '\0\0\0\0'],
])('a hunk that %s is refused', (_name, delta) => {
  const [{ status }] = rebuild([{ base: -1, chunks: ['abc', delta].map(toBytes).map(chunkOf), nodes: [] }]);
  expect(describeStatus(status)).toBe('patch cannot be decoded');
});

test.each([1, 3, 8, 21])('of %i texts that are hashed together, just the one with a wrong node fails', (count) => {
  const texts = Array.from({ length: count }, (_, index) => toBytes('x'.repeat((index * 997) % 1500)));
  const nullParents = new Uint8Array(40);
  const nodes = texts.map((text) => createHash('sha1').update(nullParents).update(text).digest());
  const wrong = count >> 1;
  nodes[wrong][19] ^= 1;
  const jobs = texts.map((text, index) => ({ base: -1, chunks: [chunkOf(text)], nodes: [-1, -1, index * 5] }));
  const results = rebuild(jobs, new Int32Array(Uint8Array.from(Buffer.concat(nodes)).buffer));
  expect(results.map(({ status }) => status)).toEqual(texts.map((_, index) => (index === wrong ? HASH_MISMATCH : OK)));
});
