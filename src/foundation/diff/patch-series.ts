/**
 * Divides one input into single patches. Its first telling line says what it is: exported patches, a mailbox, a MIME
 * mail, or a diff below header fields, which more mails may follow.
 */
import { splitAtNewlines } from '../base/strings';
import type { ByteString } from '../base/types';
import { EXPORT_MARK } from './patch-message';

const MAILBOX_MARK = 'From ';
/** A name without spaces before a colon and a space. The lines of a diff are none. */
const FIELD = /^(?![-+ ])(?:(?!: )[^ ])*: /;
const CONTENT_TYPE = /^content-type: /i;
const CONTINUATION = /^[ \t]/;

/** Starts a new piece at each line that passes the test. */
function splitWhere(lines: ByteString[], startsPiece: (line: ByteString) => boolean): ByteString[][] {
  const pieces: ByteString[][] = [];
  for (const line of lines) {
    if (startsPiece(line) || !pieces.length) pieces.push([]);
    pieces.at(-1)!.push(line);
  }
  return pieces;
}

/** Up to its first empty line, an exported patch may quote the mark. */
function splitExports(lines: ByteString[]): ByteString[][] {
  let inOpening = false;
  return splitWhere(lines, (line) => {
    const starts = !inOpening && line.startsWith(EXPORT_MARK);
    inOpening = starts || (inOpening && /[^ \t\r\n\f\v]/.test(line));
    return starts;
  });
}

/** Each block of header fields starts a mail. */
function splitMails(lines: ByteString[]): ByteString[][] {
  let inHeader = false;
  return splitWhere(lines, (line) => {
    const starts = !inHeader && FIELD.test(line);
    inHeader = FIELD.test(line) || (inHeader && CONTINUATION.test(line));
    return starts;
  });
}

function splitMailbox(lines: ByteString[]): ByteString[][] {
  const entries = splitWhere(lines, (line) => line.startsWith(MAILBOX_MARK));
  return entries.flatMap((entry) => splitLinesOfPatches(entry.slice(1)));
}

/** A MIME mail is one piece. If its header has the line ends of the wire, so has its text. */
function inMimeMail(lines: ByteString[], hasCrlf: boolean): ByteString[] {
  return hasCrlf ? lines.map((line) => line.replace(/\r\n$/, '\n')) : lines;
}

function findTellingLine(lines: ByteString[]): number {
  const firstField = lines.findIndex((line) => FIELD.test(line));
  const isMailedDiff = (line: ByteString, index: number) =>
    firstField >= 0 && index > firstField && line.startsWith('--- ');
  return lines.findIndex(
    (line, index) =>
      line.startsWith(EXPORT_MARK) ||
      line.startsWith(MAILBOX_MARK) ||
      CONTENT_TYPE.test(line) ||
      isMailedDiff(line, index),
  );
}

function splitLinesOfPatches(lines: ByteString[]): ByteString[][] {
  const at = findTellingLine(lines);
  if (at < 0) return [lines];
  const above = lines.slice(0, at);
  const rest = lines.slice(at);
  const withAbove = ([first, ...others]: ByteString[][]) => [[...above, ...first!], ...others];
  if (rest[0]!.startsWith(EXPORT_MARK)) return withAbove(splitExports(rest));
  if (rest[0]!.startsWith(MAILBOX_MARK)) return [...(at ? [above] : []), ...splitMailbox(rest)];
  if (CONTENT_TYPE.test(rest[0]!)) return [inMimeMail(lines, rest[0]!.endsWith('\r\n'))];
  return withAbove(splitMails(rest));
}

export function splitPatches(text: ByteString): ByteString[] {
  return splitLinesOfPatches(splitAtNewlines(text)).map((lines) => lines.join(''));
}
