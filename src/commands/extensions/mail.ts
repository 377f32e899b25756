/** Writes a plain-text mail (RFC 5322, with MIME), and its entry in an mbox file. */
import { formatDate, type HgDate } from '../../foundation/base/date-format';
import { emailOf } from '../../foundation/base/people';
import type { ByteString } from '../../foundation/base/types';

/** One without a value is left out. */
export type Header = [name: string, value: ByteString | undefined];

const NON_ASCII = /[\x80-\xff]/;
/** A subject, or a name before an address, that has such bytes. */
const NON_ASCII_PHRASE = /[^<>,]*[\x80-\xff][^<>,]*?(?=\s*(<|,|$))/g;
/** Mail servers may break lines near 1,000 bytes, and change carriage returns. */
const FRAGILE_TEXT = /[^\n]{950}|\r/;
const BASE64_LINE = /.{1,76}/g;

function encodeHeader(value: ByteString): ByteString {
  return value.replace(/[\r\n]/g, ' ').replace(NON_ASCII_PHRASE, (phrase) => `=?utf-8?b?${btoa(phrase)}?=`);
}

export function formatMail(headers: Header[], body: ByteString): ByteString {
  const isAscii = !NON_ASCII.test(body);
  const isPlain = isAscii && !FRAGILE_TEXT.test(body);
  const all: Header[] = [
    ['MIME-Version', '1.0'],
    ['Content-Type', `text/plain; charset="${isAscii ? 'us-ascii' : 'utf-8'}"`],
    ['Content-Transfer-Encoding', isPlain ? '7bit' : 'base64'],
    ...headers,
  ];
  const head = all.map(([name, value]) => (value ? `${name}: ${encodeHeader(value)}\n` : '')).join('');
  return `${head}\n${isPlain ? body : btoa(body).replace(BASE64_LINE, '$&\n')}`;
}

/** A line that starts with `From ` begins an entry, so such lines of the mail get a `>`. */
export function formatMailboxEntry(mail: ByteString, sender: ByteString, date: HgDate): ByteString {
  return `From ${emailOf(sender)} ${formatDate(date, '%a %b %d %H:%M:%S %Y')}\n${mail.replace(/^From /gm, '>From ')}\n\n`;
}
