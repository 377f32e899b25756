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

export const isAscii = (bytes: ByteString) => !/[\x80-\xff]/.test(bytes);

/** Text in a set that is mostly ASCII stays readable as quoted-printable. */
export const isMostlyAscii = (charset: string) => /^(iso-8859-([1-49]|1[03-6])|windows-1252)$/.test(charset);

const mailName = (name: string) => name.toLowerCase().replace(/^latin-?1$/, LATIN_1);
const decode = (bytes: ByteString, name: string) => findCharset(name)?.decode(bytes);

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
export function convertName({ config, encoding }: Ui, bytes: ByteString): Encoded {
  const text: Text | undefined = decode(bytes, encoding.name) ?? decode(bytes, encoding.fallback);
  if (text === undefined) return { charset: LATIN_1, bytes };
  const wanted = [...extensionSetting(config, 'email.charsets'), encoding.fallback, encoding.name].map(mailName);
  const fits = (name: string) => decode(findCharset(name)?.encode(text) ?? '', name) === text;
  const charset = wanted.find(fits) ?? UTF_8;
  return { charset, bytes: findCharset(charset)!.encode(text) };
}
