import { type Bytes, decodeUtf8, fromText, NO_BYTES, toBytes, toByteString } from '../base/bytes';
import { ReusedBuffer } from '../base/reused-buffer';
import { splitAtNewlines, trimEnd } from '../base/strings';
import type { ByteString } from '../base/types';
import { type LineBlock, writeRuns } from '../kernel/texts';
import { type DiffBlock, diffBlocks } from './blocks';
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
  /** The same as a patch has them, if that is known. */
  body?: Bytes;
}

export const NO_NEWLINE = '\\ No newline at end of file\n';
const NO_NEWLINE_BYTES = toBytes(NO_NEWLINE);
const LONGEST_HEADING = 40;
const [oldStarts, newStarts] = [new ReusedBuffer(), new ReusedBuffer()];

function shortenHeading(line: ByteString): ByteString {
  const text = decodeUtf8(line);
  return text === undefined
    ? line.slice(0, LONGEST_HEADING)
    : fromText(Array.from(text).slice(0, LONGEST_HEADING).join(''));
}

/** New line numbers count as if ignored blank lines had stayed as they were. `shift` is by how many that is off. */
function shownChanges(blocks: DiffBlock[]): (LineBlock & { shift: number })[] {
  let shift = 0;
  return blocks.flatMap((block) => {
    if (block.kind === 'blank') shift += block.rightEnd - block.rightStart - (block.leftEnd - block.leftStart);
    return block.kind === 'changed' ? [{ ...block, shift }] : [];
  });
}

/** Most are only written out, for which their lines need not become strings. */
class ComputedHunk implements Hunk {
  body = NO_BYTES;
  private split: ByteString[] | undefined;

  constructor(
    readonly oldStart: number,
    readonly oldCount: number,
    readonly newStart: number,
    readonly newCount: number,
    readonly heading: ByteString,
  ) {}

  get lines(): ByteString[] {
    return (this.split ??= splitAtNewlines(toByteString(this.body)).flatMap((line, at, all) =>
      line === NO_NEWLINE ? [] : all[at + 1] === NO_NEWLINE ? line.slice(0, -1) : line,
    ));
  }
}

export function diffHunks(oldText: Bytes, newText: Bytes, options: DiffOptions): Hunk[] {
  const [oldLines, newLines] = [new Lines(oldText, oldStarts), new Lines(newText, newStarts)];
  const { context } = options;
  const changes =
    oldText.length && newText.length
      ? shownChanges(diffBlocks(oldText, newText, options))
      : [{ leftStart: 0, leftEnd: oldLines.count, rightStart: 0, rightEnd: newLines.count, shift: 0 }];
  const hunks: ComputedHunk[] = [];
  const [runs, lastRuns]: [number[], number[]] = [[], []];
  const add = (sign: string, from: Lines, start: number, end: number) =>
    runs.push(sign.charCodeAt(0), from.offset(start), from.offset(end));
  let [heading, searchedTo] = ['', 0];
  for (let next = 0; next < changes.length && oldText.length + newText.length > 0;) {
    const oldStart = Math.max(changes[next]!.leftStart - context, 0);
    const newStart = Math.max(changes[next]!.rightStart - changes[next]!.shift - context, 0);
    let [oldEnd, newEnd] = [oldStart, newStart];
    do {
      const change = changes[next++]!;
      add(' ', oldLines, oldEnd, change.leftStart);
      add('-', oldLines, change.leftStart, change.leftEnd);
      add('+', newLines, change.rightStart, change.rightEnd);
      [oldEnd, newEnd] = [change.leftEnd, change.rightEnd - change.shift];
    } while (next < changes.length && changes[next]!.leftStart - oldEnd <= 2 * context);
    const trailing = Math.min(context, oldLines.count - oldEnd);
    add(' ', oldLines, oldEnd, oldEnd + trailing);

    if (options.showFunction) {
      const definition = oldLines.slice(searchedTo, oldStart).findLast((line) => /^[a-zA-Z\d]/.test(line));
      if (definition) heading = ` ${shortenHeading(trimEnd(definition))}`;
      searchedTo = oldStart;
    }
    const [oldCount, newCount] = [oldEnd + trailing - oldStart, newEnd + trailing - newStart];
    hunks.push(
      new ComputedHunk(oldStart + Math.sign(oldCount), oldCount, newStart + Math.sign(newCount), newCount, heading),
    );
    lastRuns.push(runs.length / 3 - 1);
  }
  const [text, ends] = writeRuns(oldText, newText, runs, NO_NEWLINE_BYTES);
  hunks.forEach((hunk, at) => (hunk.body = text.subarray(at ? ends[lastRuns[at - 1]!] : 0, ends[lastRuns[at]!])));
  return hunks;
}

export function formatHunkHeader({ oldStart, oldCount, newStart, newCount, heading }: Hunk): ByteString {
  return `@@ -${oldStart},${oldCount} +${newStart},${newCount} @@${heading}\n`;
}

export function formatHunk(hunk: Hunk): ByteString {
  let text = formatHunkHeader(hunk);
  if (hunk.body) return text + toByteString(hunk.body);
  for (const line of hunk.lines) text += line.endsWith('\n') ? line : `${line}\n${NO_NEWLINE}`;
  return text;
}
