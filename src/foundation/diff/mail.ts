/** Reads as much of a mail (RFC 5322, 2045 and 2047) as is needed to find the patch in it. */
import { fromText } from '../base/bytes';
import { findCharset } from '../base/encoding';
import { splitLines, splitOnce, trim, trimEnd, trimStart } from '../base/strings';
import type { ByteString, Text } from '../base/types';

export interface MailPart {
  /** In lower case, without parameters. */
  type: string;
  text: ByteString;
}

export interface Mail {
  /** The header fields as written, in order. */
  fields: [name: string, value: ByteString][];
  /** The decoded parts. A text without header fields is its own only part. */
  parts: MailPart[];
}

/** Header fields, their continuation lines and a mailbox's `From ` line, and then an empty line if there is one. */
const HEADER_BLOCK = /^((?:(?:From |[!-9;-~]*:|[ \t])[^\n]*(?:\n|$))*)(?:\r?\n)?/;
const FIELD = /^([!-9;-~]+):[ \t]*([^\n]*(?:\n[ \t][^\n]*)*)/gm;
const ENCODED_WORD = /(=\?[^?]*\?[bq]\?.*?\?=)/i;
const PLAIN_TEXT = 'text/plain';

function decodeQuoted(text: ByteString): ByteString {
  return text
    .replace(/=\r?\n/g, '')
    .replace(/=([\da-fA-F]{2})/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
}

function decodeBase64(text: ByteString): ByteString {
  const digits = text.replace(/[^A-Za-z\d+/]/g, '');
  // A single digit at the end holds no whole byte, and `atob` would refuse it.
  return atob(digits.length % 4 === 1 ? digits.slice(0, -1) : digits);
}

/** A run of a header's text in one character set. Text that is not encoded has none. */
interface Run {
  charset?: string;
  bytes: ByteString;
}

function readWord(word: ByteString): Run {
  if (!ENCODED_WORD.test(word)) return { bytes: word };
  const [, charset, kind, text = ''] = /^=\?([^?]*)\?(.)\?(.*)\?=$/.exec(word)!;
  const bytes = /b/i.test(kind!) ? decodeBase64(text) : decodeQuoted(text.replaceAll('_', ' '));
  return { charset: charset!.toLowerCase(), bytes };
}

function runsOf(value: ByteString): Run[] {
  const words = splitLines(value).flatMap((line) => trimStart(line).split(ENCODED_WORD).filter(Boolean).map(readWord));
  const isEncoded = (index: number) => words[index]?.charset !== undefined;
  const runs: Run[] = [];
  for (const [index, word] of words.entries()) {
    // Space between two encoded words only keeps them apart.
    if (!trim(word.bytes) && isEncoded(index - 1) && isEncoded(index + 1)) continue;
    const last = runs.at(-1);
    if (last && last.charset === word.charset) last.bytes += (isEncoded(index) ? '' : ' ') + word.bytes;
    else runs.push({ ...word });
  }
  return runs;
}

/** Bytes that are not of the set which they name are read as UTF-8, or failing that as Latin-1. */
function decodeRun({ charset = 'utf-8', bytes }: Run): Text {
  const readings = [charset, 'utf-8', 'latin-1'].map((name) => findCharset(name)?.decode(bytes));
  return readings.find((text) => text !== undefined)!;
}

/** The value of a field in UTF-8. As in hg, a space is put wherever the character set changes. */
export function decodeField(value: ByteString): ByteString {
  const runs = ENCODED_WORD.test(value) ? runsOf(value) : [{ bytes: value }];
  return runs.map((run) => fromText(decodeRun(run))).join(' ');
}

export function fieldOf({ fields }: Pick<Mail, 'fields'>, wanted: string): ByteString | undefined {
  return fields.find(([name]) => name.toLowerCase() === wanted)?.[1];
}

function decodeBody(body: ByteString, encoding = ''): ByteString {
  if (encoding.toLowerCase() === 'base64') return decodeBase64(body);
  return encoding.toLowerCase() === 'quoted-printable' ? decodeQuoted(body) : body;
}

/** The line break before a boundary belongs to the boundary. */
function parseMultipart(body: ByteString, boundary: ByteString): MailPart[] {
  const [inside = ''] = `\n${body}`.split(`\n--${boundary}--`);
  const sections = inside.split(`\n--${boundary}`).slice(1);
  return sections.flatMap((section) => parseMail(section.replace(/^[^\n]*\n|\r$/g, '')).parts);
}

export function parseMail(text: ByteString): Mail {
  const [head, block = ''] = HEADER_BLOCK.exec(text)!;
  const fields: Mail['fields'] = Array.from(block.matchAll(FIELD), ([, name, value]) => [name!, trimEnd(value!, '\r')]);
  const body = text.slice(head.length);
  const declared = fieldOf({ fields }, 'content-type') ?? PLAIN_TEXT;
  const [, boundary] = /^multipart\/.*boundary="?([^";]+)/is.exec(declared) ?? [];
  if (boundary) return { fields, parts: parseMultipart(body, boundary) };
  const type = trim(splitOnce(declared, ';')[0]).toLowerCase();
  if (type === 'message/rfc822') return { fields, parts: parseMail(body).parts };
  const decoded = decodeBody(body, fieldOf({ fields }, 'content-transfer-encoding'));
  return { fields, parts: [{ type: type.includes('/') ? type : PLAIN_TEXT, text: decoded }] };
}
