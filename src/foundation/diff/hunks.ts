/** The hunks of a unified diff: how they are made from two texts, and how they are written. */
import { type Bytes, toBytes, toByteString } from '../base/bytes';
import { ReusedBuffer } from '../base/reused-buffer';
import { splitAtNewlines } from '../base/strings';
import type { ByteString } from '../base/types';
import { type LineBlock, writeRuns } from '../kernel/texts';
import { type DiffBlock, diffBlocks } from './blocks';
import { findHeadings } from './hunk-headings';
import { Lines } from './lines';
import type { DiffOptions } from './options';

export interface Hunk {
  /** Line numbers from 1. An empty side gives the line before it. */
  oldStart: number;
  oldCount: number;
  newStart: number;
  newCount: number;
  /** The function that the hunk is in, with a space before it. */
  heading: ByteString;
  /** Each starts with a space, `-` or `+`. Only a file's last line may lack its newline. */
  lines: ByteString[];
  /** The lines as they are written in a patch, if those bytes are at hand. */
  body?: Bytes;
}

export const NO_NEWLINE = '\\ No newline at end of file\n';
const NO_NEWLINE_BYTES = toBytes(NO_NEWLINE);
const oldLineStarts = new ReusedBuffer();
const newLineStarts = new ReusedBuffer();

/** `writeRuns` takes a sign, a start and an end for each run of lines. */
const NUMBERS_PER_RUN = 3;

interface Change extends LineBlock {
  /** How many lines the ignored changes above it add. Hunk headers count as if those had not been made. */
  ignoredGrowth: number;
}

/** The changes of one hunk, and the lines that it covers with its context, counted from 0. */
interface Outline extends LineBlock {
  changes: Change[];
}

function shownChanges(blocks: DiffBlock[]): Change[] {
  const changes: Change[] = [];
  let ignoredGrowth = 0;
  for (const { kind, leftStart, leftEnd, rightStart, rightEnd } of blocks) {
    if (kind === 'blank') ignoredGrowth += rightEnd - rightStart - (leftEnd - leftStart);
    if (kind === 'changed') changes.push({ leftStart, leftEnd, rightStart, rightEnd, ignoredGrowth });
  }
  return changes;
}

/** Changes share a hunk if their context lines touch. */
function groupChanges(changes: Change[], context: number): Change[][] {
  const groups: Change[][] = [];
  for (const change of changes) {
    const group = groups.at(-1);
    if (group && change.leftStart - group.at(-1)!.leftEnd <= 2 * context) group.push(change);
    else groups.push([change]);
  }
  return groups;
}

function outlineOf(changes: Change[], context: number, oldCount: number): Outline {
  const first = changes[0]!;
  const last = changes.at(-1)!;
  const trailing = Math.min(context, oldCount - last.leftEnd);
  return {
    leftStart: Math.max(first.leftStart - context, 0),
    leftEnd: last.leftEnd + trailing,
    rightStart: Math.max(first.rightStart - first.ignoredGrowth - context, 0),
    rightEnd: last.rightEnd - last.ignoredGrowth + trailing,
    changes,
  };
}

/** The signed lines of each hunk. One call of the kernel writes them all. */
function writeBodies(outlines: Outline[], oldLines: Lines, newLines: Lines): Bytes[] {
  const runs: number[] = [];
  const addRun = (sign: string, from: Lines, start: number, end: number) =>
    runs.push(sign.charCodeAt(0), from.offset(start), from.offset(Math.max(start, end)));
  const lastRuns: number[] = [];
  for (const outline of outlines) {
    let done = outline.leftStart;
    for (const change of outline.changes) {
      addRun(' ', oldLines, done, change.leftStart);
      addRun('-', oldLines, change.leftStart, change.leftEnd);
      addRun('+', newLines, change.rightStart, change.rightEnd);
      done = change.leftEnd;
    }
    addRun(' ', oldLines, done, outline.leftEnd);
    lastRuns.push(runs.length / NUMBERS_PER_RUN - 1);
  }
  const [text, runEnds] = writeRuns(oldLines.data, newLines.data, runs, NO_NEWLINE_BYTES);
  const ends = lastRuns.map((run) => runEnds[run]!);
  return ends.map((end, index) => text.subarray(index ? ends[index - 1] : 0, end));
}

export function linesOfBody(body: Bytes): ByteString[] {
  const lines: ByteString[] = [];
  for (const line of splitAtNewlines(toByteString(body)))
    lines.push(line === NO_NEWLINE ? lines.pop()!.slice(0, -1) : line);
  return lines;
}

/** Most hunks are only written out, so their lines become strings on first use. */
class ComputedHunk implements Hunk {
  readonly oldStart: number;
  readonly oldCount: number;
  readonly newStart: number;
  readonly newCount: number;
  private split: ByteString[] | undefined;

  constructor(
    { leftStart, leftEnd, rightStart, rightEnd }: LineBlock,
    readonly heading: ByteString,
    private readonly wholeBody: Bytes,
    readonly body: Bytes,
  ) {
    this.oldCount = leftEnd - leftStart;
    this.newCount = rightEnd - rightStart;
    this.oldStart = leftStart + Number(this.oldCount !== 0);
    this.newStart = rightStart + Number(this.newCount !== 0);
  }

  get lines(): ByteString[] {
    this.split ??= linesOfBody(this.wholeBody);
    return this.split;
  }
}

/** hg marks a missing newline only on a side whose header reaches the file's end, which ignored lines can prevent. */
function withMarkersOfHg(body: Bytes, { leftEnd, rightEnd }: Outline, oldLines: Lines, newLines: Lines): Bytes {
  const reachesEnd = (sign: string) => (sign === '+' ? rightEnd === newLines.count : leftEnd === oldLines.count);
  const written = linesOfBody(body).map((line) =>
    line.endsWith('\n') || !reachesEnd(line[0]!) ? line : `${line}\n${NO_NEWLINE}`,
  );
  return toBytes(written.join(''));
}

export function diffHunks(oldText: Bytes, newText: Bytes, options: DiffOptions): Hunk[] {
  if (!oldText.length && !newText.length) return [];
  const oldLines = new Lines(oldText, oldLineStarts);
  const newLines = new Lines(newText, newLineStarts);
  const hasBothSides = oldText.length > 0 && newText.length > 0;
  const context = hasBothSides ? options.context : 0;
  // If one side is empty, hg shows all of the other, whatever whitespace is ignored.
  const changes = hasBothSides
    ? shownChanges(diffBlocks(oldText, newText, options))
    : [{ leftStart: 0, leftEnd: oldLines.count, rightStart: 0, rightEnd: newLines.count, ignoredGrowth: 0 }];
  const outlines = groupChanges(changes, context).map((group) => outlineOf(group, context, oldLines.count));
  const starts = outlines.map(({ leftStart }) => leftStart);
  const headings = options.showFunction ? findHeadings(oldLines, starts) : [];
  const bodies = writeBodies(outlines, oldLines, newLines);
  return outlines.map((outline, index) => {
    const body = bodies[index]!;
    const written = options.ignoreBlankLines || context < 0 ? withMarkersOfHg(body, outline, oldLines, newLines) : body;
    return new ComputedHunk(outline, headings[index] ?? '', body, written);
  });
}

export function formatHunkHeader({ oldStart, oldCount, newStart, newCount, heading }: Hunk): ByteString {
  return `@@ -${oldStart},${oldCount} +${newStart},${newCount} @@${heading}\n`;
}

export function formatHunkBody(hunk: Hunk): ByteString {
  if (hunk.body) return toByteString(hunk.body);
  return hunk.lines.map((line) => (line.endsWith('\n') ? line : `${line}\n${NO_NEWLINE}`)).join('');
}

export function formatHunk(hunk: Hunk): ByteString {
  return formatHunkHeader(hunk) + formatHunkBody(hunk);
}
