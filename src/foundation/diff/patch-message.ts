/** What surrounds a patch: the header that `export` writes, a description, or a whole mail. */
import type { Bytes } from '../base/bytes';
import { decodeUserFile } from '../base/encoding';
import { splitLines, trimStart } from '../base/strings';
import type { ByteString } from '../base/types';
import { parseMail } from './mail';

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
const EXPORT_FIELD = /^# (User|Date|Branch|Node ID|Parent) (.*)/;
const FIELD_KEYS = { User: 'user', Date: 'date', Branch: 'branch', 'Node ID': 'node' } as const;
/** Mailed patches put notes that are not for the changeset after this line. */
const DESCRIPTION_END = '---';

/** The ways in which diff programs open their output. */
const DIFF_OPENINGS = [
  /diff[ \t]-/,
  /---[ \t][^]*?^\+\+\+[ \t]/,
  /\*\*\*[ \t][^]*?^---[ \t]/,
  // CVS and Subversion.
  /Index:[ \t]|RCS file: |retrieving revision [\d.]+$/,
];
const DIFF_START = new RegExp(`^(?:${DIFF_OPENINGS.map(({ source }) => source).join('|')})`, 'm');

const MAILBOX_ENTRY_START = /(?<=\n)(?=From .*\n[!-9;-~]+:)/;
/** After a line of a diff: header fields that include `From` or `Subject`. */
const NEXT_MAIL_START = /(?<=\n[-+ \\@][^\n]*\n+)(?=(?:[!-9;-~]+:.*\n)*?(?:From|Subject): )/;
const EXPORT_START = new RegExp(`(?<=^|\\n)(?=${EXPORT_MARK})`);

function takeWhile(lines: ByteString[], isTaken: (line: ByteString) => boolean): ByteString[] {
  const end = lines.findIndex((line) => !isTaken(line));
  return end < 0 ? lines : lines.slice(0, end);
}

const joinLines = (lines: ByteString[]) => lines.map((line) => `${line}\n`).join('');

function readExportField(line: ByteString, message: PatchMessage): void {
  const [, name, value = ''] = EXPORT_FIELD.exec(line) ?? [];
  if (name === 'Parent') message.parents.push(trimStart(value));
  else if (name) message[FIELD_KEYS[name as keyof typeof FIELD_KEYS]] = value;
}

/** Reads what stands before the diff. If an exported patch starts in it, any text above that is dropped. */
function readPreamble(text: ByteString, message: PatchMessage): void {
  const lines = takeWhile(splitLines(text), (line) => line !== DESCRIPTION_END);
  const mark = lines.findIndex((line) => line.startsWith(EXPORT_MARK));
  if (mark < 0) {
    message.description += joinLines(lines);
    return;
  }
  const header = takeWhile(lines.slice(mark), (line) => line.startsWith('# '));
  for (const line of header) readExportField(line, message);
  message.description = joinLines(lines.slice(mark + header.length));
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
  // An exported patch has its whole description. Otherwise the mail's subject is the first line.
  if (parts.some((part) => part.includes(EXPORT_MARK))) return message;
  const subject = headers.get('subject')?.replace(/^\[PATCH[^\]]*\]\s*/, '') ?? '';
  if (!message.description.startsWith(subject)) message.description = `${subject}\n${message.description}`;
  return message;
}

/** A description may quote the export mark. A patch of its own names a user and a date right after it. */
function continuesDescription(previous: ByteString, piece: ByteString): boolean {
  return previous.startsWith(EXPORT_MARK) && !DIFF_START.test(previous) && !/^.*\n# User .*\n# Date /.test(piece);
}

function splitExports(text: ByteString): ByteString[] {
  const pieces: ByteString[] = [];
  for (const piece of text.split(EXPORT_START))
    pieces.push(continuesDescription(pieces.at(-1) ?? '', piece) ? pieces.pop() + piece : piece);
  const [first = '', ...others] = pieces;
  const isIntroduction = others.length > 0 && !first.startsWith(EXPORT_MARK) && !DIFF_START.test(first);
  return isIntroduction ? others : [first, ...others];
}

/** Divides a mailbox, or several mails or exported patches in a row, into single ones. */
export function splitPatches(text: ByteString): ByteString[] {
  if (text.startsWith('From ')) return text.split(MAILBOX_ENTRY_START);
  if (!parseMail(text).headers.size) return splitExports(text);
  return /^content-type: *multipart/im.test(text) ? [text] : text.split(NEXT_MAIL_START);
}

/** A patch as any editor may have saved it, even with CR alone between its lines. */
export function readPatchText(bytes: Bytes): ByteString {
  const text = decodeUserFile(bytes);
  return text.includes('\n') ? text : text.replaceAll('\r', '\n');
}
