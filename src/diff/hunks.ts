import { type Bytes, decodeUtf8, fromText } from '../base/bytes';
import { ReusedBuffer } from '../base/reused-buffer';
import { trimEnd } from '../base/strings';
import type { ByteString } from '../base/types';
import type { LineBlock } from '../kernel/texts';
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
}

export const NO_NEWLINE = '\\ No newline at end of file\n';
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

export function diffHunks(oldText: Bytes, newText: Bytes, options: DiffOptions): Hunk[] {
  const [oldLines, newLines] = [new Lines(oldText, oldStarts), new Lines(newText, newStarts)];
  const { context } = options;
  const changes =
    oldText.length && newText.length
      ? shownChanges(diffBlocks(oldText, newText, options))
      : [{ leftStart: 0, leftEnd: oldLines.count, rightStart: 0, rightEnd: newLines.count, shift: 0 }];
  const hunks: Hunk[] = [];
  let [heading, searchedTo] = ['', 0];
  for (let next = 0; next < changes.length && oldText.length + newText.length > 0;) {
    const oldStart = Math.max(changes[next]!.leftStart - context, 0);
    const newStart = Math.max(changes[next]!.rightStart - changes[next]!.shift - context, 0);
    const lines: ByteString[] = [];
    const add = (sign: string, from: Lines, start: number, end: number) => {
      for (const line of from.slice(start, end)) lines.push(sign + line);
    };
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
    hunks.push({
      oldStart: oldStart + Math.sign(oldCount),
      oldCount,
      newStart: newStart + Math.sign(newCount),
      newCount,
      heading,
      lines,
    });
  }
  return hunks;
}

export function formatHunk({ oldStart, oldCount, newStart, newCount, heading, lines }: Hunk): ByteString {
  let text = `@@ -${oldStart},${oldCount} +${newStart},${newCount} @@${heading}\n`;
  for (const line of lines) text += line.endsWith('\n') ? line : `${line}\n${NO_NEWLINE}`;
  return text;
}
