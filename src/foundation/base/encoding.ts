/** Character sets: converting between what a repository stores and what the user reads and types. */
import { eastAsianWidth } from 'get-east-asian-width';
import { decodeUtf8, fromText, isAscii, toBytes, toByteString, viewOf } from './bytes';
import { lazy } from './collections';
import { HgError } from './errors';
import { asciiLower } from './strings';
import type { ByteString, Text } from './types';

interface Charset {
  /** Undefined for bytes that the character set does not have. */
  decode(bytes: ByteString): Text | undefined;
  /** Characters that the set lacks become `?`. */
  encode(text: Text): ByteString;
}

const UTF8: Charset = { decode: decodeUtf8, encode: fromText };
const ASCII: Charset = {
  decode: (bytes) => (isAscii(bytes) ? (bytes as string) : undefined),
  encode: (text) => text.replace(/[^\0-\x7f]/gu, '?'),
};
const LATIN1: Charset = { decode: (bytes) => bytes as string, encode: (text) => text.replace(/[^\0-\xff]/gu, '?') };

/** The second byte of a two-byte character lies in this range, in Shift JIS, GBK, EUC-KR and Big5 alike. */
const FIRST_TRAIL_BYTE = 0x40;
const LAST_TRAIL_BYTE = 0xfe;

/** Finds the bytes of each character outside ASCII, by decoding every sequence of one or two bytes. */
function invertDecoding(decode: Charset['decode']): Map<string, ByteString> {
  const table = new Map<string, ByteString>();
  const learn = (bytes: ByteString) => {
    const character = decode(bytes);
    if (character && !table.has(character)) table.set(character, bytes);
    return character;
  };
  for (let lead = 0x80; lead <= 0xff; lead++) {
    if (learn(String.fromCharCode(lead))) continue;
    for (let trail = FIRST_TRAIL_BYTE; trail <= LAST_TRAIL_BYTE; trail++) learn(String.fromCharCode(lead, trail));
  }
  return table;
}

/** Browsers decode legacy character sets but cannot encode them, so encoding goes by a table. */
function legacyCharset(decoder: TextDecoder): Charset {
  const decode = (bytes: ByteString) => {
    try {
      return decoder.decode(toBytes(bytes));
    } catch (error) {
      if (!(error instanceof TypeError)) throw error;
      return undefined;
    }
  };
  const bytesByCharacter = lazy(() => invertDecoding(decode));
  const encode = (text: Text) => {
    const table = bytesByCharacter();
    return text.replace(/[^\0-\x7f]/gu, (character) => table.get(character) ?? '?');
  };
  return { decode, encode };
}

/** Python's names that browsers know under another label. */
const BROWSER_LABELS: Record<string, string> = { cp932: 'shift_jis', cp936: 'gbk', cp949: 'euc-kr', cp950: 'big5' };

export function findCharset(name: string): Charset | undefined {
  const label = name.toLowerCase().replaceAll('_', '-');
  if (/^utf-?8$/.test(label)) return UTF8;
  if (/^(us-)?ascii$|^646$|^ansi-x3\.4-1968$/.test(label)) return ASCII;
  if (/^latin-?1$|^iso-?8859-1$/.test(label)) return LATIN1;
  try {
    return legacyCharset(new TextDecoder(BROWSER_LABELS[label] ?? label, { fatal: true }));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return undefined;
  }
}

/** How far past the first byte outside ASCII an invalid one is looked for, as that search takes quadratic time. */
const LONGEST_SEARCH = 1024;
/** How many bytes on each side of an invalid one its error shows. */
const QUOTED_BYTES = 10;

/** The longest start of a UTF-8 sequence that could still be completed. */
const UNFINISHED_UTF8 =
  /^(?:\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|[\xe1-\xec\xee\xef][\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]?|[\xc2-\xf4])/;

/** For bytes that start with an invalid sequence: how many belong to it, and what is wrong, in Python's words. */
function describeUtf8Fault(bytes: ByteString): { length: number; reason: string } {
  const length = UNFINISHED_UTF8.exec(bytes)?.[0].length;
  if (!length) return { length: 1, reason: 'invalid start byte' };
  return { length, reason: length === bytes.length ? 'unexpected end of data' : 'invalid continuation byte' };
}

/** The user's character set. Users, messages and names are stored as UTF-8 and shown in it; paths are never converted. */
export class Encoding {
  /** The stored UTF-8 of each text that lost characters in `toLocal`, so that such a name can still be looked up. */
  private readonly originals = new Map<ByteString, ByteString>();
  private readonly found: Charset | undefined;
  /** The character set that is assumed for stored text that is not UTF-8. */
  fallback = 'ISO-8859-1';

  constructor(
    readonly name = 'UTF-8',
    readonly mode = 'strict',
    /** East Asian terminals give two columns to characters such as é, whose width Unicode leaves open. */
    private readonly isAmbiguousWide = false,
  ) {
    this.found = findCharset(name);
  }

  private get charset(): Charset {
    if (this.found) return this.found;
    throw new HgError('ABORT', `unknown encoding: ${this.name}`, 'please check your locale settings');
  }

  /** Converts stored text for display. */
  toLocal(stored: ByteString): ByteString {
    if (isAscii(stored)) return stored;
    const utf8 = decodeUtf8(stored);
    if (utf8 !== undefined && this.charset === UTF8) return stored;
    const text = utf8 ?? findCharset(this.fallback)?.decode(stored) ?? new TextDecoder().decode(toBytes(stored));
    const local = this.charset.encode(text);
    this.originals.set(local, fromText(text));
    return local;
  }

  /** The UTF-8 behind text that `toLocal` converted, and perhaps could not show in full. */
  original(local: ByteString): ByteString | undefined {
    return this.originals.get(local);
  }

  /** Converts what the user typed to UTF-8. `mode` says whether an invalid byte is an error, ignored or replaced. */
  fromLocal(local: ByteString): ByteString {
    const original = this.originals.get(local);
    if (original !== undefined || isAscii(local)) return original ?? local;
    const text = this.charset.decode(local);
    if (text !== undefined) return fromText(text);
    const position = this.findInvalidByte(local);
    if (this.mode === 'strict') throw this.decodingError(local, position);
    if (this.mode !== 'ignore' && this.mode !== 'replace')
      throw new HgError('ABORT', `unknown error handler name '${this.mode}'`, 'please check your locale settings');
    const substitute = this.mode === 'ignore' ? '' : fromText('\ufffd');
    return this.fromLocal(local.slice(0, position)) + substitute + this.fromLocal(local.slice(position + 1));
  }

  /** Decoders do not say where they fail, so this shortens the text until it decodes. */
  private findInvalidByte(local: ByteString): number {
    let position = Math.min(local.length - 1, local.search(/[^\0-\x7f]/) + LONGEST_SEARCH);
    while (this.charset.decode(local.slice(0, position)) === undefined) position--;
    return position;
  }

  private decodingError(local: ByteString, position: number): HgError {
    const near = local.slice(Math.max(0, position - QUOTED_BYTES), position + QUOTED_BYTES);
    const { length, reason } =
      this.charset === ASCII
        ? { length: 1, reason: 'ordinal not in range(128)' }
        : describeUtf8Fault(local.slice(position));
    const place =
      length > 1
        ? `bytes in position ${position}-${position + length - 1}`
        : `byte 0x${local.charCodeAt(position).toString(16)} in position ${position}`;
    const cause = `'${this.name.toLowerCase()}' codec can't decode ${place}: ${reason}`;
    return new HgError('ABORT', `decoding near '${near}': ${cause}!`);
  }

  private mapText(local: ByteString, map: (text: Text) => Text): ByteString | undefined {
    const original = this.originals.get(local);
    const text = original === undefined ? this.charset.decode(local) : decodeUtf8(original);
    return text === undefined ? undefined : this.charset.encode(map(text));
  }

  /** The characters that local text shows, with a substitute for each byte that is none. */
  shown(local: ByteString): string {
    return this.charset.decode(local) ?? new TextDecoder().decode(toBytes(local));
  }

  lower(local: ByteString): ByteString {
    return isAscii(local)
      ? local.toLowerCase()
      : (this.mapText(local, (text) => text.toLowerCase()) ?? asciiLower(local));
  }

  upper(local: ByteString): ByteString {
    const asciiOnly = () => local.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
    return isAscii(local) ? local.toUpperCase() : (this.mapText(local, (text) => text.toUpperCase()) ?? asciiOnly());
  }

  /** Each character's bytes and its width in a terminal. */
  characters(local: ByteString): [bytes: ByteString, width: number][] {
    const text = isAscii(local) ? undefined : this.charset.decode(local);
    if (text === undefined) return local.split('').map((byte) => [byte, 1]);
    const options = { ambiguousAsWide: this.isAmbiguousWide };
    return Array.from(text, (character) => [
      this.charset.encode(character),
      eastAsianWidth(character.codePointAt(0)!, options),
    ]);
  }

  width(local: ByteString): number {
    return isAscii(local) ? local.length : this.characters(local).reduce((sum, [, width]) => sum + width, 0);
  }

  /** Cuts text down to a width, from its end unless `fromStart`. */
  truncate(local: ByteString, width: number, ellipsis = '', fromStart = false): ByteString {
    if (this.width(local) <= width) return local;
    const room = width - ellipsis.length;
    if (room <= 0) return ellipsis.slice(0, Math.max(width, 0));
    const characters = this.characters(local);
    const kept: ByteString[] = [];
    let used = 0;
    for (const [bytes, size] of fromStart ? characters.reverse() : characters) {
      used += size;
      if (used > room) break;
      kept.push(bytes);
    }
    return fromStart ? ellipsis + kept.reverse().join('') : kept.join('') + ellipsis;
  }
}

const UTF8_MARK = '\xef\xbb\xbf';
const UTF32_LITTLE_MARK = '\xff\xfe\0\0';
const UTF32_BIG_MARK = '\0\0\xfe\xff';
/** UTF-16 is known by its byte-order mark, or by four characters that each have one zero byte. */
const UTF16_LITTLE_START = /^(\xff\xfe|([^\0]\0){4})/;
const UTF16_BIG_START = /^(\xfe\xff|(\0[^\0]){4})/;
const LAST_CODE_POINT = 0x10ffff;

/** `TextDecoder` has no UTF-32. This skips the byte-order mark. */
function decodeUtf32(bytes: Uint8Array, isLittleEndian: boolean): Text {
  const view = viewOf(bytes);
  let text = '';
  for (let at = UTF32_BIG_MARK.length; at + 4 <= bytes.length; at += 4)
    text += String.fromCodePoint(Math.min(view.getUint32(at, isLittleEndian), LAST_CODE_POINT));
  return text;
}

/** Reads a text file that a person saved: a byte-order mark is dropped, and UTF-16 and UTF-32 become UTF-8. */
export function decodeUserFile(bytes: Uint8Array): ByteString {
  const content = toByteString(bytes);
  if (content.startsWith(UTF8_MARK)) return content.slice(UTF8_MARK.length);
  if (content.startsWith(UTF32_LITTLE_MARK)) return fromText(decodeUtf32(bytes, true));
  if (content.startsWith(UTF32_BIG_MARK)) return fromText(decodeUtf32(bytes, false));
  if (UTF16_LITTLE_START.test(content)) return fromText(new TextDecoder('utf-16le').decode(bytes));
  if (UTF16_BIG_START.test(content)) return fromText(new TextDecoder('utf-16be').decode(bytes));
  return content;
}
