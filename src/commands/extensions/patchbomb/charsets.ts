/** Chooses the character set that a mail's text is written in. */
import { findCharset } from '../../../foundation/base/encoding';
import type { ByteString, Text } from '../../../foundation/base/types';
import type { Ui } from '../../../foundation/ui/ui';
import { extensionSetting } from '../settings';

export interface Encoded {
  charset: string;
  bytes: ByteString;
}

export const ASCII = 'us-ascii';
export const LATIN_1 = 'iso-8859-1';
export const UTF_8 = 'utf-8';
export const ISO_2022_JP = 'iso-2022-jp';

export const isAscii = (bytes: ByteString) => !/[\x80-\xff]/.test(bytes);

/** Text in a set that is mostly ASCII stays readable as quoted-printable. */
export const isMostlyAscii = (charset: string) => /^(iso-8859-([1-49]|1[03-6])|windows-1252)$/.test(charset);

const mailName = (name: string) => name.toLowerCase().replace(/^latin-?1$/, LATIN_1);
const decode = (bytes: ByteString, name: string) => findCharset(name)?.decode(bytes);

/** ISO-2022-JP has the pairs of EUC-JP without their high bits, between escapes (RFC 1468). */
function encodeIso2022(text: Text): ByteString {
  const lowered = (byte: string) => String.fromCharCode(byte.charCodeAt(0) & 0x7f);
  return findCharset('euc-jp')!
    .encode(text)
    .replace(/[\x80-\xff]+/g, (pairs) => `\x1b$B${pairs.replace(/./gs, lowered)}\x1b(B`);
}

export function encodeAs(charset: string, text: Text): ByteString {
  return charset === ISO_2022_JP ? encodeIso2022(text) : findCharset(charset)!.encode(text);
}

/** The sets to try, in order. Japanese goes by mail in seven bits. */
function wantedCharsets(ui: Ui): string[] {
  const names = [...extensionSetting(ui.config, 'email.charsets'), ui.encoding.fallback, ui.encoding.name];
  return names
    .map(mailName)
    .filter((name) => !name.endsWith('ascii'))
    .map((name) => (/^(euc-jp|shift_jis)$/.test(name) ? ISO_2022_JP : name));
}

/** A patch is never converted, only named. Latin-1 can stand for any bytes. */
export function labelPatch({ encoding }: Ui, bytes: ByteString): Encoded {
  const charset = [ASCII, UTF_8, mailName(encoding.name)].find((name) => decode(bytes, name) !== undefined);
  return { charset: charset ?? LATIN_1, bytes };
}

/** Converts what the user wrote to the first set that has all its characters. */
export function convertText(ui: Ui, bytes: ByteString): Encoded {
  return isAscii(bytes) ? { charset: ASCII, bytes } : convertName(ui, bytes);
}

/** hg encodes a name even if it is ASCII, which saves quoting it. */
export function convertName(ui: Ui, bytes: ByteString): Encoded {
  const { encoding } = ui;
  const text: Text | undefined = decode(bytes, encoding.name) ?? decode(bytes, encoding.fallback);
  if (text === undefined) return { charset: LATIN_1, bytes };
  for (const charset of wantedCharsets(ui)) {
    const encoded = findCharset(charset) && encodeAs(charset, text);
    if (encoded === undefined) ui.warn(`ignoring invalid sendcharset: ${charset}\n`);
    else if (decode(encoded, charset) === text) return { charset, bytes: encoded };
  }
  return { charset: UTF_8, bytes: encodeAs(UTF_8, text) };
}
