/** A file's differences as single changes, of which any may be applied. */
import { type Bytes, toBytes, toByteString } from '../../../foundation/base/bytes';
import { HgError } from '../../../foundation/base/errors';
import { splitAtNewlines } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import type { Hunk } from '../../../foundation/diff/hunks';

export interface Change extends Hunk {
  /** Set if the user rewrote it. */
  isEdited?: boolean;
}

const oldLineCount = (lines: ByteString[]) => lines.filter((line) => line[0] !== '+').length;
const newLineCount = (lines: ByteString[]) => lines.filter((line) => line[0] !== '-').length;

/** Gives a hunk for each run of removed and added lines, with all the context on both sides of it. */
export function splitHunk({ oldStart, newStart, heading, lines }: Hunk): Hunk[] {
  const isContext = (at: number) => lines[at]?.[0] === ' ';
  const changes: Hunk[] = [];
  for (let start = 0, next = 0; ; start = next) {
    while (isContext(next)) next++;
    if (next === lines.length) return changes;
    while (next < lines.length && !isContext(next)) next++;
    let end = next;
    while (isContext(end)) end++;
    const before = lines.slice(0, start);
    const own = lines.slice(start, end);
    changes.push({
      oldStart: oldStart + oldLineCount(before),
      oldCount: oldLineCount(own),
      newStart: newStart + newLineCount(before),
      newCount: newLineCount(own),
      heading,
      lines: own,
    });
  }
}

function reverseLine(line: ByteString): ByteString {
  if (line[0] === '+') return `-${line.slice(1)}`;
  return line[0] === '-' ? `+${line.slice(1)}` : line;
}

export const wrongOrder = (first: string, second: string) =>
  new HgError('INPUT', `error parsing patch: unhandled transition: ${first} -> ${second}`);

/** By their first character, with the names that errors give them. */
const LINE_KINDS: Record<string, string> = { ' ': 'context', '+': 'hunk', '-': 'hunk', '@': 'range' };

/** Other text may only come last, after context. A second range is refused, as one change is edited at a time. */
function checkOrder(body: ByteString[]): void {
  let previous = 'range';
  for (const line of body.filter((one) => one[0] !== '\\')) {
    const kind = LINE_KINDS[line[0]!] ?? 'other';
    if (kind === 'range') throw wrongOrder('range', kind);
    const isInPlace = kind === 'other' ? previous === 'context' || previous === 'other' : previous !== 'other';
    if (!isInPlace) throw wrongOrder(previous, kind);
    previous = kind;
  }
}

/**
 * The lines of a hunk as the user left them in the editor. An empty line counts as context, text after the hunk is
 * dropped, and `\ No newline at end of file` takes the newline from the line before it.
 */
export function parseEditedLines(body: ByteString[]): ByteString[] {
  const marked = body.map((line) => line.replace(/^(?=\r?\n)/, ' '));
  checkOrder(marked);
  const end = marked.findLastIndex((line) => /^[-+ \\]/.test(line)) + 1;
  return marked.slice(0, end).flatMap((line, at) => {
    if (line[0] === '\\') return [];
    return marked[at + 1]?.[0] === '\\' ? line.slice(0, -1) : line;
  });
}

/** The same change, from the new text to the old. */
export function reverseChange(change: Change): Change {
  return {
    ...change,
    oldStart: change.newStart,
    oldCount: change.newCount,
    newStart: change.oldStart,
    newCount: change.oldCount,
    lines: change.lines.map(reverseLine),
  };
}

/** The changes are in order. Their context may overlap, and is taken from the text. */
export function applyChanges(text: Bytes, changes: Hunk[]): Bytes {
  const old = splitAtNewlines(toByteString(text));
  const parts: ByteString[] = [];
  let copied = 0;
  for (const { oldStart, oldCount, lines } of changes) {
    // A hunk without old lines gives the line before it, and any other its first line, counted from 1.
    let at = oldCount ? oldStart - 1 : oldStart;
    for (const line of lines) {
      if (line[0] !== ' ') {
        parts.push(old.slice(copied, at).join(''), line[0] === '+' ? line.slice(1) : '');
        copied = Math.max(copied, line[0] === '-' ? at + 1 : at);
      }
      if (line[0] !== '+') at++;
    }
  }
  return toBytes(parts.join('') + old.slice(copied).join(''));
}
