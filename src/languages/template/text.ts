/** Text operations that filters, functions and styles share. */
import { formatShortDate, type HgDate } from '../../foundation/base/date-format';
import type { Encoding } from '../../foundation/base/encoding';
import { plural, splitLines, trim, trimEnd } from '../../foundation/base/strings';
import type { ByteString } from '../../foundation/base/types';
import { wrap } from '../../foundation/base/wrap';

export const MINUTE_FORMAT = '%Y-%m-%d %H:%M %1%2';
export const RFC_3339_FORMAT = '%Y-%m-%dT%H:%M:%S%1:%2';

const DAY = 86_400;
const YEAR = 365 * DAY;
const AGE_UNITS = Object.entries({
  year: YEAR,
  month: 30 * DAY,
  week: 7 * DAY,
  day: DAY,
  hour: 3600,
  minute: 60,
  second: 1,
});

/** Counts in the largest unit that fits at least twice. */
export function describeAge(date: HgDate, now: number): ByteString {
  const isFuture = date.time > now;
  const seconds = Math.max(1, Math.trunc(Math.abs(now - date.time)));
  if (isFuture && seconds > 30 * YEAR) return 'in the distant future';
  if (!isFuture && seconds > 2 * YEAR) return formatShortDate(date);
  const [unit, size] = AGE_UNITS.find(([, length]) => seconds >= 2 * length) ?? AGE_UNITS.at(-1)!;
  return `${plural(Math.floor(seconds / size), unit)} ${isFuture ? 'from now' : 'ago'}`;
}

/** What is kept as it is between paragraphs: a blank line, or a line break with a list's bullet. */
const PARAGRAPH_BREAK = /(\n\n|\n[ \t-\r]*[-*][ \t-\r]*)/;

/** Wraps each paragraph, with runs of spaces made one. White space at the end of the text stays. */
export function fill(text: ByteString, width: number, encoding: Encoding, firstIndent = '', indent = ''): ByteString {
  // Text that is not valid in the encoding has no width, so this refuses it.
  encoding.fromLocal(text);
  const parts = text.split(PARAGRAPH_BREAK);
  const last = parts.pop()!;
  const lastParagraph = trimEnd(last);
  parts.push(lastParagraph, last.slice(lastParagraph.length));
  const fillParagraph = (paragraph: ByteString) => {
    // `hg`'s output shows two passes: a word that the first one breaks has a space there after the second.
    const singleSpaced = wrap(paragraph, width, encoding).replace(/ {2,}/g, ' ');
    return wrap(singleSpaced, width, encoding, firstIndent, indent);
  };
  return parts.map((part, index) => (index % 2 ? part : fillParagraph(part))).join('');
}

/** Blank lines get no prefix. */
export function indentLines(text: ByteString, prefix: ByteString, firstPrefix = ''): ByteString {
  const indentLine = (line: ByteString, index: number) => {
    if (!trim(line)) return line;
    return (index ? prefix : firstPrefix) + line;
  };
  return splitLines(text).map(indentLine).join('\n') + (text.endsWith('\n') ? '\n' : '');
}

export function escapeHtml(text: ByteString): ByteString {
  return text
    .replaceAll('\0', '')
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;')
    .replaceAll('"', '&quot;');
}

/** Control characters that XML forbids become spaces. */
export function escapeXml(text: ByteString): ByteString {
  // Most text has nothing to escape, and the xml style passes all of it through here.
  if (!/[\0-\x1f&<>"']/.test(text)) return text;
  return escapeHtml(text.replace(/[\0-\x08\v\f\x0e-\x1f]/g, ' ')).replaceAll("'", '&#39;');
}
