import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toBytes } from '../base/bytes';
import { matchLines } from './texts';

// The rules at the top of asm/line-diff.ts, as directly as they can be written. Texts are arrays of lines.

function placesOfLines(lines) {
  const places = new Map(lines.map((line) => [line, []]));
  lines.forEach((line, number) => places.get(line).push(number));
  return places;
}

function popularLines(right) {
  const limit = right.length < 31_000 ? 1_000_000 / (right.length + 1) : right.length / 1000;
  const groups = [...placesOfLines(right)];
  return new Set(groups.filter(([, copies]) => copies.length > limit).map(([line]) => line));
}

/** For each pair of equal lines that are not popular, the run that ends with them. */
function runsIn({ left, right, popular, places }, { top, leftEnd, rightStart, rightEnd }) {
  const firstCounted = top === 0 && popular.has(left[0]) ? 1 : top;
  const runs = [];
  for (let row = top; row < leftEnd; row++) {
    if (popular.has(left[row])) continue;
    for (const column of places.get(left[row]) ?? []) {
      if (column < rightStart || column >= rightEnd) continue;
      const room = Math.min(row - firstCounted, column - rightStart) + 1;
      let length = 1;
      while (length < room && left[row - length] === right[column - length]) length++;
      runs.push({ row, column, length });
    }
  }
  return runs;
}

const middle = (start, end) => Math.floor((start + end - 1) / 2);

function winner(runs, { top, leftEnd, rightStart, rightEnd }) {
  const most = runs.reduce((longest, { length }) => Math.max(longest, length), 0);
  const tied = runs.filter(({ length }) => length === most);
  const { row } = tied.findLast((run) => run.row <= middle(top, leftEnd) && run.column > rightStart) ?? tied[0];
  const inRow = tied.filter((run) => run.row === row);
  if (row === top) return inRow[0];
  return inRow.findLast(({ column }) => column <= middle(rightStart, rightEnd)) ?? inRow[0];
}

function matchesIn(texts, region) {
  const searched = { ...region, top: Math.max(region.leftStart, region.leftEnd - 30_000) };
  const runs = runsIn(texts, searched);
  const best = runs.length ? winner(runs, searched) : undefined;
  const leftStart = best ? best.row + 1 - best.length : region.leftStart;
  const rightStart = best ? best.column + 1 - best.length : region.rightStart;
  const room = Math.min(region.leftEnd - leftStart, region.rightEnd - rightStart);
  let length = 0;
  while (length < room && texts.left[leftStart + length] === texts.right[rightStart + length]) length++;
  if (!length) return [];
  const match = { leftStart, leftEnd: leftStart + length, rightStart, rightEnd: rightStart + length };
  return [
    ...matchesIn(texts, { ...region, leftEnd: leftStart, rightEnd: rightStart }),
    match,
    ...matchesIn(texts, { ...region, leftStart: match.leftEnd, rightStart: match.rightEnd }),
  ];
}

function matchByTheRules(left, right) {
  const places = placesOfLines(right);
  const whole = { leftStart: 0, leftEnd: left.length, rightStart: 0, rightEnd: right.length };
  const matches = matchesIn({ left, right, places, popular: popularLines(right) }, whole);
  matches.slice(1).forEach((lower, index) => {
    const upper = matches[index];
    if (upper.leftEnd < lower.leftStart && upper.rightEnd < lower.rightStart) return;
    while (lower.leftStart < lower.leftEnd && left[upper.leftEnd] === right[upper.rightEnd]) {
      upper.leftEnd++;
      upper.rightEnd++;
      lower.leftStart++;
      lower.rightStart++;
    }
  });
  return [...matches, { ...whole, leftStart: left.length, rightStart: right.length }];
}

const textOf = (lines) => toBytes(lines.map((line) => `${line}\n`).join(''));

function expectRulesFollowed(left, right) {
  expect(matchLines(textOf(left), textOf(right))).toEqual(matchByTheRules(left, right));
}

const fewLines = (maxLength) => fc.array(fc.constantFrom('a', 'b', 'c', ''), { maxLength, size: 'max' });
const numbered = (prefix, count) => Array.from({ length: count }, (_, line) => `${prefix}${line}`);

test('repetitive texts are matched by the rules', () => {
  fc.assert(fc.property(fewLines(30), fewLines(30), expectRulesFollowed), { numRuns: 200 });
});

test('a text and an edited copy are matched by the rules', () => {
  const edits = fc.array(fc.tuple(fc.nat(80), fc.nat(3), fewLines(3)));
  fc.assert(
    fc.property(fewLines(80), edits, (left, splices) => {
      const right = splices.reduce((lines, [at, count, added]) => lines.toSpliced(at, count, ...added), left);
      expectRulesFollowed(left, right);
    }),
  );
});

test('texts with popular lines are matched by the rules', () => {
  const emptyLines = Array(1000).fill('');
  fc.assert(
    fc.property(fewLines(25), fewLines(25), (left, right) => expectRulesFollowed(left, [...right, 'x', ...emptyLines])),
  );
});

test('only the last 30,000 lines of a region are searched', () => {
  const long = numbered('long ', 5);
  const left = [...long, ...Array(29_999).fill('removed'), 'short'];
  const right = ['short', ...long];
  expect(matchLines(textOf(left), textOf(right))[0]).toMatchObject({ leftStart: 30_004, rightStart: 0 });
  expect(matchLines(textOf(left.toSpliced(5, 4)), textOf(right))[0]).toMatchObject({ leftStart: 0, rightStart: 1 });
  expectRulesFollowed(left, right);
});

test('a last line without a newline differs from the same line with one', () => {
  expect(matchLines(toBytes('a\nb'), toBytes('a\nb\n'))).toEqual([
    { leftStart: 0, leftEnd: 1, rightStart: 0, rightEnd: 1 },
    { leftStart: 2, leftEnd: 2, rightStart: 2, rightEnd: 2 },
  ]);
});
