import { deflateSync, inflateSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toByteString, toBytes } from '../../../foundation/base/bytes';
import { numberKey } from '../site/format';
import { Table } from '../site/table';
import { passedLimits } from './host-limits';
import { PieceWriter } from './piece-writer';
import { TableWriter } from './table-writer';

/** Pieces of a few records each. */
const TINY = { kilobytes: 0.1, shrinkage: 1 };

async function writeTable(rows) {
  const files = new Map();
  const pieces = new PieceWriter({
    read: (name) => files.get(name),
    write: (name, data) => files.set(name, data),
    deflate: async (data) => deflateSync(data),
    inflate: inflateSync,
  });
  const writer = new TableWriter(pieces, TINY);
  for (const [key, value] of rows) writer.add(key, toBytes(value));
  const root = writer.finish();
  await pieces.write();
  const read = (reading) => {
    let step = reading.next();
    while (!step.done) step = reading.next(step.value.map((ref) => pieces.read(ref)));
    return step.value;
  };
  const rowsOf = (reading) => read(reading).map(([key, value]) => [key, toByteString(value)]);
  return { root, table: new Table(root), read, rowsOf, names: pieces.names };
}

const anyKey = fc.string({ unit: fc.constantFrom('\0', '\n', 'a', 'b', '\xff'), maxLength: 4 });
const anyRows = fc
  .uniqueArray(anyKey, { maxLength: 60 })
  .map((keys) => keys.sort().map((key) => [key, `the value\nof ${key}`]));
const numbered = (count) => Array.from({ length: count }, (_, at) => [numberKey(2 * at), `the value ${at}`]);

test('a table gives the records in a range, and the one at or before a key', async () => {
  await fc.assert(
    fc.asyncProperty(anyRows, anyKey, anyKey, async (rows, one, other) => {
      const { table, rowsOf } = await writeTable(rows);
      const [first, last] = [one, other].sort();
      expect(rowsOf(table.between(first, last))).toEqual(rows.filter(([key]) => key >= first && key <= last));
      expect(rowsOf(table.startingWith(one))).toEqual(rows.filter(([key]) => key.startsWith(one)));
      expect(rowsOf(table.covering(one))).toEqual(rows.filter(([key]) => key <= one).slice(-1));
    }),
    { numRuns: 50 },
  );
});

test('a table of many pieces lists them in a level of its own', async () => {
  const rows = numbered(3000);
  const { root, table, read, rowsOf } = await writeTable(rows);
  expect(root.depth).toBe(1);
  expect(rowsOf(table.between())).toEqual(rows);
  expect(toByteString(read(table.get(numberKey(4000))))).toBe('the value 2000');
  expect(read(table.get(numberKey(4001)))).toBeUndefined();
});

test('a new record near the start leaves the later pieces as they are', async () => {
  const rows = numbered(1000);
  const { names: before } = await writeTable(rows);
  const { names: after } = await writeTable(rows.toSpliced(11, 0, [numberKey(21), 'a new value']));
  expect(before.size).toBeGreaterThan(100);
  expect([...after].filter((name) => !before.has(name)).length).toBeLessThan(5);
});

test.each([
  [20_000, 50_000, []],
  [20_001, 1, ['Cloudflare Pages']],
  [54_001, 20_000, ['Cloudflare Pages', 'Netlify', 'GitHub Pages']],
])('a site of %i files of %i bytes passes the limits of %j', (count, size, hosts) => {
  const sizes = new Map(Array.from({ length: count }, (_, at) => [`repo/data/${at}.bin`, size]));
  expect(passedLimits(sizes)).toEqual(hosts.map((host) => expect.stringContaining(host)));
});
