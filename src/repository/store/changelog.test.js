import fc from 'fast-check';
import { expect, test } from 'vitest';
import { anyByteString, anyNode, bytesOf } from '../../../tests/support/bytes.js';
import { extraField, formatChangeset, parseChangeset } from './changelog';
import { hashRevision } from './revision-hash';

// From `hg debugdata -c`.
const TEXT =
  'eb87c52836a4d389f12dbc3ab41c72133b00d90d\nAnn <ann@example.org>\n1000000 -3600 branch:st\\\\able\nb\nd/run\nlink\n\nthree\n\nbody';
const RECORD = {
  manifest: 'eb87c52836a4d389f12dbc3ab41c72133b00d90d',
  user: 'Ann <ann@example.org>',
  date: { time: 1000000, offset: -3600 },
  extra: new Map([['branch', 'st\\able']]),
  files: ['b', 'd/run', 'link'],
  description: 'three\n\nbody',
};

function fieldsOf({ manifest, user, date, extra, files, description }) {
  return { manifest, user, date, extra, files, description };
}

test("hg's text is read, and written again with the same node", () => {
  expect(fieldsOf(parseChangeset(TEXT))).toEqual(RECORD);
  expect(formatChangeset(RECORD)).toBe(TEXT);
  const node = hashRevision(bytesOf(TEXT), '4bb942038e3995a5b211ba9e5b803dcac87bdce3', '0'.repeat(40));
  expect(node).toBe('511f1e765c1645d2d3ac592b4c79791a1b51cec8');
});

test('the default branch is not stored, and is there when read', () => {
  const text = formatChangeset({ ...RECORD, extra: new Map([['branch', 'default']]) });
  expect(text).toContain('\n1000000 -3600\n');
  expect(parseChangeset(text).extra.get('branch')).toBe('default');
});

test('any changeset comes back as it was written', () => {
  const line = anyByteString({ minLength: 1 }).map((text) => text.replaceAll('\n', ' '));
  const escaped = fc.string({ unit: fc.constantFrom('\\', '\0', '\n', '\r', '0', 'n', ':', ' ') });
  const anyRecord = fc.record({
    manifest: anyNode,
    user: line,
    date: fc.record({ time: fc.integer(), offset: fc.integer({ min: -50400, max: 43200 }) }),
    extra: escaped.map(
      (value) =>
        new Map([
          ['branch', 'default'],
          ['note', value],
        ]),
    ),
    files: fc.array(line, { maxLength: 3 }).map((files) => files.sort()),
    description: anyByteString(),
  });
  fc.assert(
    fc.property(anyRecord, (record) => {
      const text = formatChangeset(record);
      expect(extraField(parseChangeset(text), 'note')).toBe(record.extra.get('note'));
      expect(fieldsOf(parseChangeset(text))).toEqual(record);
    }),
  );
});

test('a text without its parts is refused', () => {
  for (const length of [10, 45, 70, 100]) expect(() => parseChangeset(TEXT.slice(0, length))).toThrow('malformed');
});
