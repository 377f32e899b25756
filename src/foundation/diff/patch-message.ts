/** What surrounds a patch: the header that `export` writes, a description, or a whole mail. */
import { type Bytes, fromText } from '../base/bytes';
import { decodeUserFile, findCharset } from '../base/encoding';
import { splitLines, splitOnce, trim, trimStart } from '../base/strings';
import type { ByteString } from '../base/types';

export interface PatchMessage {
  description: ByteString;
  user?: ByteString;
  date?: ByteString;
  branch?: ByteString;
  node?: ByteString;
  parents: ByteString[];
  /** Empty if there is no patch. */
  diff: ByteString;
}

const EXPORT_MARK = '# HG changeset patch';
const DIFF_START =
  /^(?:Index:[ \t]|diff[ \t]-|RCS file: |retrieving revision [\d.]+$|---[ \t][^]*?^\+\+\+[ \t]|\*\*\*[ \t][^]*?^---[ \t])/m;
const HEADERS = /^(?:From .*\r?\n)?((?:[!-9;-~]+:.*\r?\n(?:[ \t].*\r?\n)*)+)(?:\r?\n)?/;

function decodeQuoted(text: ByteString): ByteString {
  return text
    .replace(/=\r?\n/g, '')
    .replace(/=([\da-fA-F]{2})/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
}

function decodeBase64(text: ByteString): ByteString {
  const digits = text.replace(/[^A-Za-z\d+/]/g, '');
  return atob(digits.length % 4 === 1 ? digits.slice(0, -1) : digits);
}

function decodeHeader(value: ByteString): ByteString {
  const decodeWord = (_: string, charset: string, kind: string, text: string) => {
    const bytes = /b/i.test(kind) ? decodeBase64(text) : decodeQuoted(text.replaceAll('_', ' '));
    const decoded = findCharset(charset)?.decode(bytes);
    return decoded === undefined ? bytes : fromText(decoded);
  };
  return trim(
    value
      .replace(/\r?\n[ \t]+/g, ' ')
      .replace(/(?<=\?=) +(?==\?)/g, '')
      .replace(/=\?([^?]+)\?([bq])\?([^?]*)\?=/gi, decodeWord),
  );
}

/** A mail's headers, and the decoded text of each part that could hold a patch. */
function parseMail(text: ByteString): { headers: Map<string, ByteString>; parts: ByteString[] } {
  const [whole = '', block = ''] = (!DIFF_START.test(text.slice(0, 8)) && HEADERS.exec(text)) || [];
  const fields = block.split(/\n(?![ \t])/).map((line) => splitOnce(line, ':'));
  const headers = new Map(fields.map(([name, value = '']) => [name.toLowerCase(), decodeHeader(value)]));
  if (!['from', 'subject', 'content-type'].some((name) => headers.has(name)))
    return { headers: new Map(), parts: [text] };
  const [body, type] = [text.slice(whole.length), headers.get('content-type') ?? 'text/plain'];
  const [, boundary] = /^multipart\/.*boundary="?([^";]+)/is.exec(type) ?? [];
  if (boundary)
    return {
      headers,
      parts: `\n${body}`
        .split(`\n--${boundary}`)
        .slice(1, -1)
        .flatMap(
          (part) => parseMail(part.replace(/^.*\n/, '').replace(/^\r?\n/, 'Content-Type: text/plain\n\n')).parts,
        ),
    };
  const encoding = headers.get('content-transfer-encoding')?.toLowerCase();
  const decoded =
    encoding === 'base64' ? decodeBase64(body) : encoding === 'quoted-printable' ? decodeQuoted(body) : body;
  return { headers, parts: /^text\/(plain|x-diff|x-patch)/i.test(type) ? [decoded] : [] };
}

/** Takes what stands before the diff: header lines into `message`, and the rest as its description. */
function readPreamble(text: ByteString, message: PatchMessage): void {
  const description: ByteString[] = [];
  let [isInHeader, wasMarked, isOver] = [false, false, false];
  for (const line of splitLines(text)) {
    const [, key, value = ''] = /^# (User|Date|Branch|Node ID|Parent) (.*)/.exec(line) ?? [];
    if (line.startsWith(EXPORT_MARK) && !wasMarked && !isOver)
      [isInHeader, wasMarked, description.length, message.description] = [true, true, 0, ''];
    else if (isInHeader && key === 'Parent') message.parents.push(trimStart(value));
    else if (isInHeader && key) message[key === 'Node ID' ? 'node' : (key.toLowerCase() as 'user')] = value;
    else if (isInHeader && line.startsWith('# ')) continue;
    else {
      isInHeader = false;
      isOver ||= line === '---';
      if (!isOver) description.push(`${line}\n`);
    }
  }
  message.description += description.join('');
}

export function parsePatchMessage(text: ByteString): PatchMessage {
  const { headers, parts } = parseMail(text);
  const message: PatchMessage = {
    description: '',
    user: headers.get('from'),
    date: headers.get('date'),
    parents: [],
    diff: '',
  };
  for (const part of parts) {
    const start = part.search(DIFF_START);
    if (!message.diff) readPreamble(start < 0 ? part : part.slice(0, start), message);
    if (start >= 0) message.diff += part.slice(start) + (part.endsWith('\n') ? '' : '\n');
  }
  const subject = parts.some((part) => part.includes(EXPORT_MARK))
    ? ''
    : (headers.get('subject')?.replace(/^\[PATCH[^\]]*\]\s*/, '') ?? '');
  if (!message.description.startsWith(subject)) message.description = `${subject}\n${message.description}`;
  return message;
}

/** Divides a mailbox, or several exported patches in a row, into single ones. */
export function splitPatches(text: ByteString): ByteString[] {
  if (text.startsWith('From ')) return text.split(/(?<=\n)(?=From .*\n[!-9;-~]+:)/);
  if (parseMail(text).headers.size)
    return /^content-type: *multipart/im.test(text)
      ? [text]
      : text.split(/(?<=\n[-+ \\@][^\n]*\n+)(?=(?:[!-9;-~]+:.*\n)*?(?:From|Subject): )/);
  const pieces: ByteString[] = [];
  for (const piece of text.split(new RegExp(`(?<=^|\\n)(?=${EXPORT_MARK})`))) {
    // A description may quote the mark. A patch of its own names a user and a date after it.
    const isQuoted =
      pieces.at(-1)?.startsWith(EXPORT_MARK) &&
      !DIFF_START.test(pieces.at(-1)!) &&
      !/^.*\n# User .*\n# Date /.test(piece);
    pieces.push(isQuoted ? pieces.pop() + piece : piece);
  }
  const [first = '', ...others] = pieces;
  return first.startsWith(EXPORT_MARK) || DIFF_START.test(first) || !others.length ? [first, ...others] : others;
}

/** A patch as any editor may have saved it, even with CR alone between its lines. */
export function readPatchText(bytes: Bytes): ByteString {
  const text = decodeUserFile(bytes);
  return text.includes('\n') ? text : text.replaceAll('\r', '\n');
}
