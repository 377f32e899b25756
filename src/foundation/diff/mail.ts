/** Reads as much of a mail (RFC 5322, 2045 and 2047) as is needed to find the patch in it. */
import { fromText } from '../base/bytes';
import { findCharset } from '../base/encoding';
import { splitOnce, trim } from '../base/strings';
import type { ByteString } from '../base/types';

export interface Mail {
  /** By name in lower case. Empty if the text is no mail. */
  headers: Map<string, ByteString>;
  /** The decoded text of each part that could hold a patch. */
  parts: ByteString[];
}

/** A mailbox's `From ` line, the header fields with their continuation lines, and an empty line. */
const HEADERS = /^(?:From .*\r?\n)?((?:[!-9;-~]+:.*\r?\n(?:[ \t].*\r?\n)*)+)(?:\r?\n)?/;
/** CVS and Subversion start a diff with a line that looks like a header field. */
const INDEX_LINE = /^Index:[ \t]/;
const MAIL_FIELDS = ['from', 'subject', 'content-type'];
const ENCODED_WORD = /=\?([^?]+)\?([bq])\?([^?]*)\?=/gi;
const SPACE_BETWEEN_ENCODED_WORDS = /(?<=\?=) +(?==\?)/g;
const PATCH_TYPE = /^text\/(plain|x-diff|x-patch)/i;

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

function decodeWord(_word: string, charset: string, kind: string, text: string): ByteString {
  const bytes = /b/i.test(kind) ? decodeBase64(text) : decodeQuoted(text.replaceAll('_', ' '));
  const decoded = findCharset(charset)?.decode(bytes);
  return decoded === undefined ? bytes : fromText(decoded);
}

function decodeHeader(value: ByteString): ByteString {
  const unfolded = value.replace(/\r?\n[ \t]+/g, ' ');
  return trim(unfolded.replace(SPACE_BETWEEN_ENCODED_WORDS, '').replace(ENCODED_WORD, decodeWord));
}

function parseHeaders(block: ByteString): Mail['headers'] {
  const fields = block.split(/\n(?![ \t])/).map((field) => splitOnce(field, ':'));
  return new Map(fields.map(([name, value = '']) => [name.toLowerCase(), decodeHeader(value)]));
}

function decodeBody(body: ByteString, encoding = ''): ByteString {
  if (encoding.toLowerCase() === 'base64') return decodeBase64(body);
  return encoding.toLowerCase() === 'quoted-printable' ? decodeQuoted(body) : body;
}

function parseMultipart(body: ByteString, boundary: ByteString): ByteString[] {
  const sections = `\n${body}`.split(`\n--${boundary}`).slice(1, -1);
  return sections.flatMap((section) => {
    const part = section.replace(/^.*\n/, '');
    // A part without headers is plain text.
    return parseMail(part.replace(/^\r?\n/, 'Content-Type: text/plain\n\n')).parts;
  });
}

/** A text that is no mail is its own only part. */
export function parseMail(text: ByteString): Mail {
  const [head = '', block = ''] = HEADERS.exec(text) ?? [];
  const headers = parseHeaders(block);
  if (INDEX_LINE.test(text) || !MAIL_FIELDS.some((name) => headers.has(name)))
    return { headers: new Map(), parts: [text] };
  const body = text.slice(head.length);
  const type = headers.get('content-type') ?? 'text/plain';
  const [, boundary] = /^multipart\/.*boundary="?([^";]+)/is.exec(type) ?? [];
  if (boundary) return { headers, parts: parseMultipart(body, boundary) };
  if (!PATCH_TYPE.test(type)) return { headers, parts: [] };
  return { headers, parts: [decodeBody(body, headers.get('content-transfer-encoding'))] };
}
