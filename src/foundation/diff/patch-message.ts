/** What surrounds a patch: the header that `export` writes, a description, or a whole mail. */
import type { Bytes } from '../base/bytes';
import { decodeUserFile } from '../base/encoding';
import { splitLines, trimStart } from '../base/strings';
import type { ByteString } from '../base/types';
import { decodeField, fieldOf, type Mail, parseMail } from './mail';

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

export const EXPORT_MARK = '# HG changeset patch';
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

const PATCH_TYPES = ['text/plain', 'text/x-diff', 'text/x-patch'];

function readExportField(line: ByteString, message: PatchMessage): void {
  const [, name, value = ''] = EXPORT_FIELD.exec(line) ?? [];
  if (name === 'Parent') message.parents.push(trimStart(value));
  else if (name) message[FIELD_KEYS[name as keyof typeof FIELD_KEYS]] = value;
}

/** Reads what stands before the diff. Returns whether an exported patch starts in it, which drops any text above. */
function readPreamble(text: ByteString, message: PatchMessage): boolean {
  let isExport = false;
  let inHeader = false;
  let hasEnded = false;
  for (const line of splitLines(text)) {
    const startsExport: boolean = !isExport && line.startsWith(EXPORT_MARK);
    if (startsExport) message.description = '';
    else if (inHeader) readExportField(line, message);
    else if (line === DESCRIPTION_END) hasEnded = true;
    isExport ||= startsExport;
    inHeader = startsExport || (inHeader && line.startsWith('# '));
    if (!inHeader && !hasEnded) message.description += `${line}\n`;
  }
  return isExport;
}

/** Without a sender or a subject the text is no mail, and what looked like its header opens the description. */
function readHeading(mail: Mail, toLocal: (text: ByteString) => ByteString) {
  const [subject, user] = ['subject', 'from'].map((name) => toLocal(decodeField(fieldOf(mail, name) ?? '')));
  const title = subject || user ? subject! : mail.fields.map((field) => `${field.join(': ')}\n`).join('');
  return { user: user || undefined, subject: title.replace(/^\[PATCH[^\]]*\]\s*/, '').replace(/\n[ \t]+/g, ' ') };
}

/** `toLocal` converts a mail's header from UTF-8. */
export function parsePatchMessage(text: ByteString, toLocal = (header: ByteString) => header): PatchMessage {
  const mail = parseMail(text);
  const { user, subject } = readHeading(mail, toLocal);
  const message: PatchMessage = { description: '', user, parents: [], diff: '' };
  let isExport = false;
  for (const { text: part } of mail.parts.filter(({ type }) => PATCH_TYPES.includes(type))) {
    const start = part.search(DIFF_START);
    if (!message.diff) isExport = readPreamble(start < 0 ? part : part.slice(0, start), message) || isExport;
    if (start >= 0) message.diff += part.slice(start) + (part.endsWith('\n') ? '' : '\n');
  }
  // An exported patch has its whole description. Otherwise the mail's subject is the first line.
  if (!isExport && !message.description.startsWith(subject)) message.description = `${subject}\n${message.description}`;
  return message;
}

/** A patch as any editor may have saved it, even with CR alone between its lines. */
export function readPatchText(bytes: Bytes): ByteString {
  const text = decodeUserFile(bytes);
  return text.includes('\n') ? text : text.replaceAll('\r', '\n');
}
