/** The rows of one file's diff, with the unchanged lines that the reader asked for. */
import { diffWordsWithSpace } from 'diff';
import type { DiffHunk, DiffLine } from '../../src/index';
import type { Span } from './code';

/** Unchanged lines that are not shown. `count` is infinite at the end of a file that has not been read. */
export interface Gap {
  type: 'gap';
  index: number;
  count: number;
}

export type DiffRow = Gap | (DiffLine & { partner?: DiffLine });

const LONGEST_COMPARED = 400;

/** Pairs each removed line with the added line in the same position of its run. */
function withPartners(lines: DiffLine[]): DiffRow[] {
  const rows: (DiffLine & { partner?: DiffLine })[] = lines.map((line) => ({ ...line }));
  for (let at = 0, removed: number[] = []; at < rows.length; at++) {
    const { type } = rows[at]!;
    if (type === 'context' || (type === 'removed' && rows[at - 1]?.type === 'added')) removed = [];
    if (type === 'removed') removed.push(at);
    const old = type === 'added' ? removed.shift() : undefined;
    if (old !== undefined) [rows[at]!.partner, rows[old]!.partner] = [lines[old], lines[at]];
  }
  return rows;
}

/** `opened` says how many lines of each gap show, at both of its ends. `text` is the new side. */
export function diffRows(
  hunks: DiffHunk[],
  opened: ReadonlyMap<number, number>,
  text: string[] | undefined,
  hasBothSides: boolean,
): DiffRow[] {
  let [newNext, shift] = [1, 0];
  const gap = (index: number, end: number): DiffRow[] => {
    const context = (from: number, to: number) =>
      Array.from({ length: to - from }, (_, at): DiffRow => ({
        type: 'context',
        text: text![from + at - 1]!,
        newNumber: from + at,
        oldNumber: from + at + shift,
      }));
    const [size, shown] = [end - newNext, text ? (opened.get(index) ?? 0) : 0];
    const [head, tail] = [index ? shown : 0, index < hunks.length ? shown : 0];
    if (size <= 0 || !hasBothSides) return [];
    if (head + tail >= size) return context(newNext, end);
    return [
      ...context(newNext, newNext + head),
      { type: 'gap', index, count: size - head - tail },
      ...(tail ? context(end - tail, end) : []),
    ];
  };
  const rows = hunks.flatMap(({ oldStart, oldCount, newStart, newCount, lines }, index) => {
    const before = gap(index, newStart + Number(!newCount));
    newNext = newStart + (newCount || 1);
    shift = oldStart + (oldCount || 1) - newNext;
    return [...before, ...withPartners(lines)];
  });
  const reachesEnd =
    !text &&
    hunks
      .at(-1)
      ?.lines.slice(-3)
      .some(({ type }) => type !== 'context');
  return hunks.length && !reachesEnd ? [...rows, ...gap(hunks.length, text ? text.length + 1 : Infinity)] : rows;
}

/** The words of a line that its partner lacks. None if the two have little in common. */
export function changedWords(text: string, partner: string | undefined): Span[] {
  if (partner === undefined || text.length + partner.length > 2 * LONGEST_COMPARED) return [];
  const spans: Span[] = [];
  let at = 0;
  for (const { value, added } of diffWordsWithSpace(partner, text).filter(({ removed }) => !removed)) {
    if (added) spans.push([at, at + value.length]);
    at += value.length;
  }
  return spans.reduce((sum, [start, end]) => sum + end - start, 0) > text.trim().length * 0.8 ? [] : spans;
}
