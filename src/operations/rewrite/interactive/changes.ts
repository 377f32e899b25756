/** A file's differences as single changes, of which any may be applied. */
import { type Bytes, toBytes, toByteString } from '../../../foundation/base/bytes';
import { range } from '../../../foundation/base/collections';
import { splitAtNewlines } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import type { Hunk } from '../../../foundation/diff/hunks';

/** One run of removed and added lines, with all the context on both sides of it. */
export function splitHunk({ oldStart, oldCount, newStart, newCount, heading, lines }: Hunk): Hunk[] {
  const isContext = (at: number) => lines[at]?.[0] === ' ';
  const count = (part: ByteString[], other: string) => part.filter((line) => line[0] !== other).length;
  const changes: Hunk[] = [];
  for (let start = 0, next = 0; ; start = next) {
    while (isContext(next)) next++;
    if (next === lines.length) return changes;
    while (next < lines.length && !isContext(next)) next++;
    let end = next;
    while (isContext(end)) end++;
    const [before, own] = [lines.slice(0, start), lines.slice(start, end)];
    changes.push({
      oldStart: oldStart + (oldCount && count(before, '+')),
      oldCount: count(own, '+'),
      newStart: newStart + (newCount && count(before, '-')),
      newCount: count(own, '-'),
      heading,
      lines: own,
    });
  }
}

const sideOf = ({ lines }: Hunk, other: string) =>
  lines.filter((line) => line[0] !== other).map((line) => line.slice(1));

/** The same change, from the new text to the old. */
export function reverseChange(change: Hunk): Hunk {
  const flipped = change.lines.map((line) => ({ '+': '-', '-': '+' })[line[0]!]?.concat(line.slice(1)) ?? line);
  return {
    ...change,
    oldStart: change.newStart,
    oldCount: change.newCount,
    newStart: change.oldStart,
    newCount: change.oldCount,
    lines: flipped,
  };
}

/** Whether an edited change still starts from lines that the text has there. Its context may have been shortened. */
export function placeEdit(original: Hunk, edited: ByteString[]): Hunk | undefined {
  const change = { ...original, lines: edited };
  const [had, has] = [sideOf(original, '+'), sideOf(change, '+')];
  const shift = range(0, had.length - has.length + 1).find((at) =>
    has.every((line, index) => line === had[at + index]),
  );
  return shift === undefined ? undefined : { ...change, oldStart: original.oldStart + shift, oldCount: has.length };
}

/** The changes are in order. Their context may overlap, and is taken from the text. */
export function applyChanges(text: Bytes, changes: Hunk[]): Bytes {
  const old = splitAtNewlines(toByteString(text));
  const parts: ByteString[] = [];
  let copied = 0;
  for (const { oldStart, oldCount, lines } of changes) {
    let at = oldStart - Math.sign(oldCount);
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
