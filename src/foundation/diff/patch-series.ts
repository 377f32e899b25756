/**
 * Divides one input into single patches. Its first telling line says what it is: exported patches, a mailbox, mails
 * that follow each other, or a bare diff.
 */
import { splitAtNewlines } from '../base/strings';
import type { ByteString } from '../base/types';
import { EXPORT_MARK } from './patch-message';

const MAILBOX_MARK = 'From ';
/** A name without spaces before a colon and a space. The lines of a diff are none. */
const FIELD = /^(?![-+ ])(?:(?!: )[^ ])*: /;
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

/** A header field starts a mail once the one before has had its diff. */
function splitMails(lines: ByteString[]): ByteString[][] {
  let hasDiff = false;
  return splitWhere(lines, (line) => {
    const starts = hasDiff && FIELD.test(line);
    hasDiff = !starts && (hasDiff || line.startsWith('--- '));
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

function splitLinesOfPatches(lines: ByteString[]): ByteString[][] {
  let inHeader = false;
  for (const line of lines) {
    if (line.startsWith(EXPORT_MARK)) return splitExports(lines);
    if (line.startsWith(MAILBOX_MARK)) return splitMailbox(lines);
    if (/^content-type: /i.test(line)) return [inMimeMail(lines, line.endsWith('\r\n'))];
    if (FIELD.test(line) || (inHeader && CONTINUATION.test(line))) inHeader = true;
    else if (inHeader) return splitMails(lines);
    else if (line.startsWith('--- ')) break;
  }
  return [lines];
}

export function splitPatches(text: ByteString): ByteString[] {
  return splitLinesOfPatches(splitAtNewlines(text)).map((lines) => lines.join(''));
}
