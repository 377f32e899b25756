import { structuredPatch } from 'diff';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { changedWords } from './changed-words';
import { diffRows } from './diff-rows';

const TYPES = { ' ': 'context', '+': 'added', '-': 'removed' };
const CLOSED = new Map();

/** The hunks of a unified diff, as the engine's `diff` query gives them. */
function hunksOf(before, after, context = 3) {
  const join = (lines) => lines.map((line) => `${line}\n`).join('');
  const { hunks } = structuredPatch('', '', join(before), join(after), '', '', { context });
  return hunks.map(({ oldStart, oldLines, newStart, newLines, lines }) => {
    let oldNumber = oldStart;
    let newNumber = newStart;
    return {
      // A unified diff numbers an empty side by the line before it.
      oldStart: oldLines ? oldStart : oldStart - 1,
      oldCount: oldLines,
      newStart: newLines ? newStart : newStart - 1,
      newCount: newLines,
      lines: lines.map((line) => ({
        type: TYPES[line[0]],
        text: line.slice(1),
        oldNumber: line[0] === '+' ? undefined : oldNumber++,
        newNumber: line[0] === '-' ? undefined : newNumber++,
      })),
    };
  });
}

const numbered = (count) => Array.from({ length: count }, (_, at) => String(at + 1));
const outline = (rows) => rows.map((row) => (row.type === 'gap' ? `(${row.count})` : row.text)).join(' ');

const BEFORE = numbered(40);
const AFTER = BEFORE.with(9, 'x').with(29, 'y');
const HUNKS = hunksOf(BEFORE, AFTER);

test('gaps stand for the unchanged lines, and the last is endless until the file is read', () => {
  expect(outline(diffRows(HUNKS, CLOSED, undefined, true))).toBe(
    '(6) 7 8 9 10 x 11 12 13 (13) 27 28 29 30 y 31 32 33 (Infinity)',
  );
  expect(diffRows(HUNKS, CLOSED, AFTER, true).at(-1)).toEqual({ type: 'gap', index: 2, count: 7 });
});

test('a gap opens only on the sides where it has a hunk', () => {
  const opened = new Map([0, 1, 2].map((index) => [index, 1]));
  expect(outline(diffRows(HUNKS, opened, AFTER, true))).toBe(
    '(5) 6 7 8 9 10 x 11 12 13 14 (11) 26 27 28 29 30 y 31 32 33 34 (6)',
  );
});

test('no gap follows a hunk that reaches the end of the file', () => {
  const hunks = hunksOf(numbered(6), numbered(6).with(4, 'x'));
  expect(outline(diffRows(hunks, CLOSED, undefined, true))).toBe('(1) 2 3 4 5 x 6');
});

test('an added file has no gaps', () => {
  expect(outline(diffRows(hunksOf([], ['a', 'b']), CLOSED, ['a', 'b'], false))).toBe('a b');
});

test('removed and added lines pair up in order, within one run', () => {
  const rows = diffRows(hunksOf(['a', 'b', 'same', 'c'], ['A', 'same', 'C', 'D']), CLOSED, undefined, true);
  const partners = Object.fromEntries(rows.map(({ text, partner }) => [text, partner?.text]));
  expect(partners).toEqual({ a: 'A', A: 'a', c: 'C', C: 'c' });
});

/** `key` names the line number of the side that `lines` is. */
function expectCovers(rows, lines, key) {
  const side = rows.flatMap((row) => {
    if (row.type === 'gap') return Array(row.count).fill('hidden');
    return row[key] ? [`${row[key]}: ${row.text}`] : [];
  });
  expect(side).toEqual(lines.map((text, at) => (side[at] === 'hidden' ? 'hidden' : `${at + 1}: ${text}`)));
}

const edits = fc.array(fc.tuple(fc.nat(30), fc.nat(3), fc.array(fc.constantFrom('x', 'y'), { maxLength: 3 })));

test('however far the gaps are open, the rows and gaps cover both files, each line under its number', () => {
  fc.assert(
    fc.property(edits, fc.constantFrom(0, 3), fc.nat(40), (changes, context, shown) => {
      const before = numbered(30);
      const after = changes.reduce((lines, [at, count, added]) => lines.toSpliced(at, count, ...added), before);
      const hunks = hunksOf(before, after, context);
      fc.pre(hunks.length > 0);
      const opened = new Map(Array.from({ length: hunks.length + 1 }, (_, index) => [index, shown]));
      const rows = diffRows(hunks, opened, after, true);
      expectCovers(rows, before, 'oldNumber');
      expectCovers(rows, after, 'newNumber');
    }),
  );
});

test('only the words that differ are marked', () => {
  expect(changedWords('return total * 2;', 'return count * 2;')).toEqual([[7, 12]]);
});

test('nothing is marked without a partner, or if little is in common, or the lines are very long', () => {
  expect(changedWords('a b', undefined)).toEqual([]);
  expect(changedWords('something else', 'quite different')).toEqual([]);
  expect(changedWords(`${'a '.repeat(300)}b`, `${'a '.repeat(300)}c`)).toEqual([]);
});
