/** Finds lines in files, and the ones among them that a changeset added or removed. */
import { type Bytes, toBytes, toByteString } from '../../foundation/base/bytes';
import type { PythonRegExp } from '../../foundation/base/regexp';
import type { ByteString } from '../../foundation/base/types';
import { linesContaining } from '../../foundation/kernel/texts';

export interface MatchingLine {
  /** From 1. */
  number: number;
  /** Without its newline. */
  text: ByteString;
  /** The first match, as offsets into the line. */
  start: number;
  end: number;
}

function findMatchingLines(content: ByteString, pattern: PythonRegExp): MatchingLine[] {
  const lines: MatchingLine[] = [];
  for (let from = 0, number = 1; from < content.length; number++) {
    const match = pattern.search(content, from);
    if (!match) break;
    for (let next; (next = content.indexOf('\n', from) + 1) && next <= match.start; from = next) number++;
    const end = content.indexOf('\n', match.end);
    lines.push({
      number,
      text: content.slice(from, end < 0 ? undefined : end),
      start: match.start - from,
      end: match.end - from,
    });
    from = end < 0 ? content.length : end + 1;
  }
  return lines;
}

/** The search of one text. Only lines that can match become a string, and those are examined on first use. */
export class TextSearch {
  private readonly candidates: ByteString;
  private readonly numbers: Int32Array | undefined;
  private found: MatchingLine[] | undefined;

  constructor(
    data: Bytes,
    private readonly pattern: PythonRegExp,
  ) {
    const filtered =
      pattern.lineLiteral === undefined ? undefined : linesContaining(data, toBytes(pattern.lineLiteral));
    this.candidates = filtered?.lines ?? toByteString(data);
    this.numbers = filtered?.numbers;
  }

  get size(): number {
    return this.candidates.length;
  }

  get lines(): MatchingLine[] {
    if (this.found) return this.found;
    this.found = findMatchingLines(this.candidates, this.pattern);
    if (this.numbers) for (const line of this.found) line.number = this.numbers[line.number - 1]!;
    return this.found;
  }

  changesSince(before: TextSearch): ChangedLine[] {
    return before.candidates === this.candidates ? [] : changedMatches(before.lines, this.lines);
  }
}

export type ChangedLine = [change: '+' | '-', line: MatchingLine];

/** In a long list, a line that makes up more than a hundredth of it cannot start a run. */
function positionsByText(lines: MatchingLine[]): Map<ByteString, number[]> {
  const positions = new Map<ByteString, number[]>();
  lines.forEach(({ text }, index) => positions.get(text)?.push(index) ?? positions.set(text, [index]));
  for (const [text, found] of lines.length >= 200 ? positions : [])
    if (found.length > Math.floor(lines.length / 100) + 1) positions.delete(text);
  return positions;
}

/** Compares by longest common run, the earliest of equals. That differs from the line diff, and is what `hg grep` shows. */
function changedMatches(before: MatchingLine[], after: MatchingLine[]): ChangedLine[] {
  const positions = positionsByText(after);
  const changes: ChangedLine[] = [];
  const regions: [number, number, number, number][] = [[0, before.length, 0, after.length]];
  for (let region; (region = regions.pop());) {
    const [leftStart, leftEnd, rightStart, rightEnd] = region;
    let [left, right, length] = [leftStart, rightStart, 0];
    let runs = new Map<number, number>();
    for (let line = leftStart; line < leftEnd; line++) {
      const previous = runs;
      runs = new Map();
      for (const other of positions.get(before[line]!.text) ?? []) {
        if (other < rightStart || other >= rightEnd) continue;
        const run = (previous.get(other - 1) ?? 0) + 1;
        runs.set(other, run);
        if (run > length) [left, right, length] = [line - run + 1, other - run + 1, run];
      }
    }
    const isSame = (offset: number) => before[left + offset]!.text === after[right + offset]!.text;
    while (left > leftStart && right > rightStart && isSame(-1))
      [left, right, length] = [left - 1, right - 1, length + 1];
    while (left + length < leftEnd && right + length < rightEnd && isSame(length)) length++;
    if (length) {
      regions.push([left + length, leftEnd, right + length, rightEnd], [leftStart, left, rightStart, right]);
      continue;
    }
    for (const line of before.slice(leftStart, leftEnd)) changes.push(['-', line]);
    for (const line of after.slice(rightStart, rightEnd)) changes.push(['+', line]);
  }
  return changes;
}
