/** The function names that `--show-function` puts in hunk headers. */
import { decodeUtf8, fromText } from '../base/bytes';
import { trimEnd } from '../base/strings';
import type { ByteString } from '../base/types';
import type { Lines } from './lines';

/** In characters, or in bytes if the line is not UTF-8. */
const LONGEST_HEADING = 40;
const DEFINITION = /^[a-zA-Z\d]/;

function shorten(line: ByteString): ByteString {
  const text = decodeUtf8(line);
  if (text === undefined) return line.slice(0, LONGEST_HEADING);
  return fromText(Array.from(text).slice(0, LONGEST_HEADING).join(''));
}

/** For each of some ascending line numbers, the nearest line above it that starts with a letter or a digit. */
export function findHeadings(lines: Lines, starts: number[]): ByteString[] {
  const headings: ByteString[] = [];
  for (const [index, start] of starts.entries()) {
    const sinceLast = lines.slice(starts[index - 1] ?? 0, start);
    const definition = sinceLast.findLast((line) => DEFINITION.test(line));
    headings.push(definition ? ` ${shorten(trimEnd(definition))}` : (headings.at(-1) ?? ''));
  }
  return headings;
}
