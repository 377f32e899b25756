/** The rows of one file's diff, with the unchanged lines that the reader asked for. */
import type { DiffHunk, DiffLine } from '../../src/index';

/** Unchanged lines that are not shown. `count` is infinite at the end of a file that has not been read. */
export interface Gap {
  type: 'gap';
  index: number;
  count: number;
}

/** A removed line and the added line that replaces it are each other's `partner`. */
export type LineRow = DiffLine & { partner?: DiffLine };

export type DiffRow = Gap | LineRow;

/** The unchanged lines that a hunk has at each end, unless the file ends first. */
const CONTEXT_LINES = 3;

/** Pairs each removed line with the added line in the same position of its run. */
function withPartners(lines: DiffLine[]): LineRow[] {
  const rows: LineRow[] = lines.map((line) => ({ ...line }));
  let unpaired: number[] = [];
  for (const [at, { type }] of lines.entries()) {
    const startsRun = type === 'removed' && lines[at - 1]?.type === 'added';
    if (type === 'context' || startsRun) unpaired = [];
    if (type === 'removed') unpaired.push(at);
    const removedAt = type === 'added' ? unpaired.shift() : undefined;
    if (removedAt === undefined) continue;
    rows[at]!.partner = lines[removedAt];
    rows[removedAt]!.partner = lines[at];
  }
  return rows;
}

/**
 * The unchanged lines before, between or after the hunks. Numbers are those of the new side, and `end` is exclusive.
 */
interface Stretch {
  index: number;
  start: number;
  end: number;
  /** A line's old number minus its new one. */
  shift: number;
}

function contextRows(text: string[], from: number, to: number, shift: number): LineRow[] {
  return Array.from({ length: to - from }, (_, at) => ({
    type: 'context',
    text: text[from + at - 1]!,
    newNumber: from + at,
    oldNumber: from + at + shift,
  }));
}

/** Shows `head` lines at the start of the stretch and `tail` at its end, with a gap for the others. */
function stretchRows(
  { index, start, end, shift }: Stretch,
  text: string[] | undefined,
  head: number,
  tail: number,
): DiffRow[] {
  const size = end - start;
  if (size <= 0) return [];
  if (!text) return [{ type: 'gap', index, count: size }];
  if (head + tail >= size) return contextRows(text, start, end, shift);
  return [
    ...contextRows(text, start, start + head, shift),
    { type: 'gap', index, count: size - head - tail },
    ...contextRows(text, end - tail, end, shift),
  ];
}

/** For a side with no lines, a hunk's start is the number of the line before it. */
const firstLine = (start: number, count: number) => (count ? start : start + 1);

const reachesEndOfFile = ({ lines }: DiffHunk) => lines.slice(-CONTEXT_LINES).some(({ type }) => type !== 'context');

/**
 * `opened` says how many lines of each gap show beside each neighbouring hunk. `text` is the new side, once it is read.
 */
export function diffRows(
  hunks: DiffHunk[],
  opened: ReadonlyMap<number, number>,
  text: string[] | undefined,
  hasBothSides: boolean,
): DiffRow[] {
  if (!hunks.length || !hasBothSides) return hunks.flatMap(({ lines }) => withPartners(lines));
  let start = 1;
  let shift = 0;
  const unchangedRows = (index: number, end: number) => {
    const shown = opened.get(index) ?? 0;
    const head = index > 0 ? shown : 0;
    const tail = index < hunks.length ? shown : 0;
    return stretchRows({ index, start, end, shift }, text, head, tail);
  };
  const rows = hunks.flatMap(({ oldStart, oldCount, newStart, newCount, lines }, index) => {
    const before = unchangedRows(index, firstLine(newStart, newCount));
    start = firstLine(newStart, newCount) + newCount;
    shift = firstLine(oldStart, oldCount) + oldCount - start;
    return [...before, ...withPartners(lines)];
  });
  if (!text && reachesEndOfFile(hunks.at(-1)!)) return rows;
  return [...rows, ...unchangedRows(hunks.length, text ? text.length + 1 : Infinity)];
}
