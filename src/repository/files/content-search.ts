/** Finds lines in files, and the ones among them that a changeset added or removed. */
import { type Bytes, toBytes, toByteString } from '../../foundation/base/bytes';
import { getOrAdd } from '../../foundation/base/collections';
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
    let newline = content.indexOf('\n', from);
    while (newline >= 0 && newline < match.start) {
      from = newline + 1;
      number++;
      newline = content.indexOf('\n', from);
    }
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

/** From this many lines on, a line that makes up more than a hundredth of them is too common to search runs by. */
const LONG_LIST = 200;

function positionsByText(lines: MatchingLine[]): Map<ByteString, number[]> {
  const positions = new Map<ByteString, number[]>();
  lines.forEach(({ text }, index) => getOrAdd(positions, text, () => []).push(index));
  if (lines.length < LONG_LIST) return positions;
  const mostRepeats = Math.floor(lines.length / 100) + 1;
  for (const [text, found] of positions) if (found.length > mostRepeats) positions.delete(text);
  return positions;
}

/** Half-open ranges of the lines before (left) and after (right). */
interface Region {
  leftStart: number;
  leftEnd: number;
  rightStart: number;
  rightEnd: number;
}

/** Lines that are equal on both sides. */
interface Run {
  left: number;
  right: number;
  length: number;
}

/** Of equally long runs, the earliest. Without any, an empty run at the region's start. */
function longestRun(before: MatchingLine[], positions: Map<ByteString, number[]>, region: Region): Run {
  let best: Run = { left: region.leftStart, right: region.rightStart, length: 0 };
  let lengthsByEnd = new Map<number, number>();
  for (let left = region.leftStart; left < region.leftEnd; left++) {
    const previous = lengthsByEnd;
    lengthsByEnd = new Map();
    for (const right of positions.get(before[left]!.text) ?? []) {
      if (right < region.rightStart || right >= region.rightEnd) continue;
      const length = (previous.get(right - 1) ?? 0) + 1;
      lengthsByEnd.set(right, length);
      if (length > best.length) best = { left: left - length + 1, right: right - length + 1, length };
    }
  }
  return best;
}

/** Adds the equal lines at both ends of a run, which its search passed over if they are very common. */
function widen({ left, right, length }: Run, region: Region, before: MatchingLine[], after: MatchingLine[]): Run {
  const isSame = (offset: number) => before[left + offset]!.text === after[right + offset]!.text;
  const earliest = Math.max(region.leftStart - left, region.rightStart - right);
  const latest = Math.min(region.leftEnd - left, region.rightEnd - right);
  let start = 0;
  let end = length;
  while (start > earliest && isSame(start - 1)) start--;
  while (end < latest && isSame(end)) end++;
  return { left: left + start, right: right + start, length: end - start };
}

/** Splits the lists at their longest common run, again and again. That differs from the line diff, and is what `hg grep` shows. */
function changedMatches(before: MatchingLine[], after: MatchingLine[]): ChangedLine[] {
  const positions = positionsByText(after);
  const changes: ChangedLine[] = [];
  const regions: Region[] = [{ leftStart: 0, leftEnd: before.length, rightStart: 0, rightEnd: after.length }];
  while (regions.length) {
    const region = regions.pop()!;
    const { left, right, length } = widen(longestRun(before, positions, region), region, before, after);
    if (length) {
      regions.push({ ...region, leftStart: left + length, rightStart: right + length });
      regions.push({ ...region, leftEnd: left, rightEnd: right });
      continue;
    }
    for (const line of before.slice(region.leftStart, region.leftEnd)) changes.push(['-', line]);
    for (const line of after.slice(region.rightStart, region.rightEnd)) changes.push(['+', line]);
  }
  return changes;
}
