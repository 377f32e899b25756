/** Reads one hunk of a unified or a context diff. `number` is its place in its file's patch, for messages. */
import { HgError } from '../base/errors';
import type { ByteString } from '../base/types';
import { formatHunkHeader, type Hunk } from './hunks';
import type { PatchLines } from './patch-lines';

/** Its counts are those of its header, and a line with an unknown sign counts as context. */
export interface ParsedHunk extends Hunk {
  /** As it was written, with its line end. */
  header: ByteString;
  /** Set if it has other lines than its header says. That counts only once the hunk is applied. */
  miscount?: HgError;
}

const UNIFIED_HEADER = /^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@([^\n]*)/;

/** A context diff shows a hunk's old lines and then its new ones, each after a sign and a space. */
const OLD_SIDE = { header: /^\*\*\* (\d+)(?:,(\d+))? \*\*\*/, line: /^[-! ] /, omitted: /^---/ };
const NEW_SIDE = { header: /^--- (\d+)(?:,(\d+))? ---/, line: /^[+! ] /, omitted: /^/ };

export function malformedPatch(message: ByteString): HgError {
  return new HgError('INPUT', message, 'check that whitespace in the patch has not been mangled');
}

function withCountsChecked(hunk: ParsedHunk, number: number, oldFound: number, newFound: number): ParsedHunk {
  const { header, oldCount, newCount } = hunk;
  if (oldFound === oldCount && newFound === newCount) return hunk;
  const counts = [oldFound, oldCount, newFound, newCount].join(' ');
  return { ...hunk, miscount: malformedPatch(`bad hunk #${number} ${header} (${counts})`) };
}

export function readUnifiedHunk(input: PatchLines, number: number): ParsedHunk {
  const header = input.take();
  const [, oldStart, oldCount = '1', newStart, newCount = '1', heading = ''] = UNIFIED_HEADER.exec(header) ?? [];
  if (!oldStart) throw malformedPatch(`bad hunk #${number}`);
  const hunk: ParsedHunk = {
    oldStart: Number(oldStart),
    oldCount: Number(oldCount),
    newStart: Number(newStart),
    newCount: Number(newCount),
    heading,
    header,
    lines: [],
  };
  let oldLeft = hunk.oldCount;
  let newLeft = hunk.newCount;
  while (oldLeft > 0 || newLeft > 0) {
    if (!input.peek()) throw malformedPatch(`bad hunk #${number}: incomplete hunk`);
    // Mail programs drop the space of an empty context line.
    const lostSign = /^\r?\n/.test(input.peek()) ? ' ' : '';
    const line = lostSign + input.takeContent();
    hunk.lines.push(line);
    if (line[0] !== '+') oldLeft--;
    if (line[0] !== '-') newLeft--;
  }
  return withCountsChecked(hunk, number, hunk.oldCount - oldLeft, hunk.newCount - newLeft);
}

function readSide(input: PatchLines, side: typeof OLD_SIDE, number: number) {
  const [, first, last = first] = side.header.exec(input.take()) ?? [];
  if (!first) throw malformedPatch(`bad hunk #${number}`);
  const start = Number(first);
  const count = Number(last) - start + Math.sign(start);
  const lines: ByteString[] = [];
  while (lines.length < count && side.line.test(input.peek())) lines.push(input.takeContent());
  const isOmitted = !lines.length && side.omitted.test(input.peek());
  const endsEarly = side === OLD_SIDE ? side.omitted.test(input.peek()) : !input.peek();
  if (lines.length < count && !isOmitted && !endsEarly)
    throw malformedPatch(`bad hunk #${number} old text line ${lines.length}`);
  return { start, count, lines };
}

/** Joins both sides into unified lines, and empties them. A side without changes may have no lines at all. */
function unify(oldLines: ByteString[], newLines: ByteString[]): ByteString[] {
  const lines: ByteString[] = [];
  const moveChanges = (side: ByteString[], sign: string) => {
    while (side.length && side[0]![0] !== ' ') lines.push(sign + side.shift()!.slice(2));
  };
  while (oldLines.length || newLines.length) {
    moveChanges(oldLines, '-');
    moveChanges(newLines, '+');
    const oldContext = oldLines.shift();
    const newContext = newLines.shift();
    const context = oldContext ?? newContext;
    if (context) lines.push(context.slice(1));
  }
  return lines;
}

/** Gives the unified hunk of the same change. */
export function readContextHunk(input: PatchLines, number: number): ParsedHunk {
  input.skip();
  const before = readSide(input, OLD_SIDE, number);
  const after = readSide(input, NEW_SIDE, number);
  const sizeOf = (side: typeof before, other: typeof before) =>
    side.lines.length || other.lines.filter((line) => line[0] === ' ').length;
  const oldFound = sizeOf(before, after);
  const newFound = sizeOf(after, before);
  const hunk: Hunk = {
    oldStart: before.start,
    oldCount: before.count,
    newStart: after.start,
    newCount: after.count,
    heading: '',
    lines: unify(before.lines, after.lines),
  };
  return withCountsChecked({ ...hunk, header: formatHunkHeader(hunk) }, number, oldFound, newFound);
}
