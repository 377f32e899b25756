/** Writes a mail and its parts (RFC 2045 and 2046). */
import { randomHex } from '../../../foundation/base/bytes';
import type { ByteString } from '../../../foundation/base/types';
import { ASCII, type Encoded, isAscii, isMostlyAscii, ISO_2022_JP } from './charsets';
import { asQuoted, formatHeader, type Header } from './headers';

export interface Part {
  headers: Header[];
  body: ByteString;
}

/** Mail servers may break lines near 1,000 bytes. */
const LONG_LINE = /[^\r\n]{951}/;
const LINE_WIDTH = 76;
const BASE64_LINE = /.{1,76}/g;
const BOUNDARY_DIGITS = 19;
const MIME_VERSION: Header = ['MIME-Version', '1.0'];

const withLfEnds = (text: ByteString) => text.replace(/\r\n?/g, '\n');
const encodeBase64 = (bytes: ByteString) => btoa(bytes).replace(BASE64_LINE, '$&\n');

function encodeQuotedLine(line: ByteString): ByteString {
  let rest = line.replace(/[^\t -<>-~]|[ \t]$/g, asQuoted);
  let done = '';
  while (rest.length > LINE_WIDTH) {
    // A soft break takes a column, and must not split an escape.
    const start = rest.slice(0, LINE_WIDTH - 1).replace(/=.?$/, '');
    done += `${start}=\n`;
    rest = rest.slice(start.length);
  }
  return done + rest;
}

function encodeText({ charset, bytes }: Encoded, keepsBytes: boolean): [encoding: string, body: ByteString] {
  if (keepsBytes && bytes.includes('\r')) return ['base64', encodeBase64(bytes)];
  const text = withLfEnds(bytes);
  if (LONG_LINE.test(text) || isMostlyAscii(charset))
    return ['quoted-printable', text.split('\n').map(encodeQuotedLine).join('\n')];
  if (charset === ASCII || charset === ISO_2022_JP) return [isAscii(text) ? '7bit' : '8bit', text];
  return ['base64', encodeBase64(bytes)];
}

/** With `keepsBytes`, a carriage return is part of the text, as in a patch, and not of a line end. */
export function textPart(subtype: string, text: Encoded, keepsBytes = false): Part {
  const [encoding, body] = encodeText(text, keepsBytes);
  const type = `text/${subtype}; charset="${text.charset}"`;
  return { headers: [MIME_VERSION, ['Content-Type', type], ['Content-Transfer-Encoding', encoding]], body };
}

export function binaryPart(type: string, disposition: ByteString, bytes: ByteString): Part {
  const headers: Header[] = [
    ['Content-Type', type],
    MIME_VERSION,
    ['Content-Disposition', disposition],
    ['Content-Transfer-Encoding', 'base64'],
  ];
  return { headers, body: encodeBase64(bytes) };
}

export function withHeaders({ headers, body }: Part, more: Header[]): Part {
  return { headers: [...headers, ...more], body };
}

export function formatPart({ headers, body }: Part): ByteString {
  return `${headers.map(formatHeader).join('')}\n${body}`;
}

export function multipart(parts: Part[]): Part {
  const digits = String(BigInt(`0x${randomHex(7)}`)).padStart(BOUNDARY_DIGITS, '0');
  const boundary = `${'='.repeat(15)}${digits}==`;
  return {
    headers: [['Content-Type', `multipart/mixed; boundary="${boundary}"`], MIME_VERSION],
    body: `${parts.map((part) => `--${boundary}\n${formatPart(part)}\n`).join('')}--${boundary}--\n`,
  };
}
