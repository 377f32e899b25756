import { eastAsianWidth } from 'get-east-asian-width';
import { decodeUtf8, fromText, isAscii, toBytes, toByteString } from './bytes';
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

/** Browsers decode legacy character sets but cannot encode them, so the reverse table comes from decoding. */
function legacyCharset(decoder: TextDecoder): Charset {
  const decode = (bytes: ByteString) => {
    try {
      return decoder.decode(toBytes(bytes));
    } catch (error) {
      if (!(error instanceof TypeError)) throw error;
      return undefined;
    }
  };
  const reverse = new Map<string, ByteString>();
  const learn = (bytes: ByteString) => {
    const character = decode(bytes);
    if (character && !reverse.has(character)) reverse.set(character, bytes);
    return character;
  };
  const encode = (text: Text) => {
    for (let lead = reverse.size ? 0x100 : 0x80; lead < 0x100; lead++) {
      if (learn(String.fromCharCode(lead))) continue;
      for (let trail = 0x40; trail < 0xff; trail++) learn(String.fromCharCode(lead, trail));
    }
    return text.replace(/[^\0-\x7f]/gu, (character) => reverse.get(character) ?? '?');
  };
  return { decode, encode };
}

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

function characterWidth(character: string): number {
  return eastAsianWidth(character.codePointAt(0)!);
}

/** The user's character set. Users, messages and names are stored as UTF-8 and shown in it; paths are never converted. */
export class Encoding {
  /** Remembers what was lost in converting for display, so that such a name can still be looked up. */
  private readonly originals = new Map<ByteString, ByteString>();
  private readonly found: Charset | undefined;
  /** What stored text that is not UTF-8 is read as. */
  fallback = 'ISO-8859-1';

  constructor(
    readonly name = 'UTF-8',
    readonly mode = 'strict',
  ) {
    this.found = findCharset(name);
  }

  private get charset(): Charset {
    if (this.found) return this.found;
    throw new HgError('ABORT', `unknown encoding: ${this.name}`, 'please check your locale settings');
  }

  toLocal(stored: ByteString): ByteString {
    if (isAscii(stored)) return stored;
    const utf8 = decodeUtf8(stored);
    if (utf8 !== undefined && this.charset === UTF8) return stored;
    const text = utf8 ?? findCharset(this.fallback)?.decode(stored) ?? new TextDecoder().decode(toBytes(stored));
    const local = this.charset.encode(text);
    if (this.charset.decode(local) !== text) this.originals.set(local, fromText(text));
    return local;
  }

  /** The UTF-8 behind text that `toLocal` could not show in full. */
  original(local: ByteString): ByteString | undefined {
    return this.originals.get(local);
  }

  fromLocal(local: ByteString): ByteString {
    const original = this.originals.get(local);
    if (original !== undefined || isAscii(local)) return original ?? local;
    const text = this.charset.decode(local);
    if (text !== undefined) return fromText(text);
    let position = Math.min(local.length - 1, local.search(/[^\0-\x7f]/) + 1024);
    while (this.charset.decode(local.slice(0, position)) === undefined) position--;
    if (this.mode !== 'strict') {
      const substitute = this.mode === 'ignore' ? '' : fromText('\ufffd');
      return this.fromLocal(local.slice(0, position)) + substitute + this.fromLocal(local.slice(position + 1));
    }
    const near = local.slice(Math.max(0, position - 10), position + 10);
    const reason = this.charset === ASCII ? 'ordinal not in range(128)' : 'invalid start byte';
    const byte = local.charCodeAt(position).toString(16);
    const cause = `'${this.name.toLowerCase()}' codec can't decode byte 0x${byte} in position ${position}: ${reason}`;
    throw new HgError('ABORT', `decoding near '${near}': ${cause}!`);
  }

  private mapText(local: ByteString, map: (text: Text) => Text): ByteString | undefined {
    const original = this.originals.get(local);
    const text = original === undefined ? this.charset.decode(local) : decodeUtf8(original);
    return text === undefined ? undefined : this.charset.encode(map(text));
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
    return Array.from(text, (character) => [this.charset.encode(character), characterWidth(character)]);
  }

  width(local: ByteString): number {
    return isAscii(local) ? local.length : this.characters(local).reduce((sum, [, width]) => sum + width, 0);
  }

  /** Cuts text down to a width, from its end unless `fromStart`. */
  truncate(local: ByteString, width: number, ellipsis = '', fromStart = false): ByteString {
    if (this.width(local) <= width) return local;
    let room = width - ellipsis.length;
    if (room <= 0) return ellipsis.slice(0, Math.max(width, 0));
    const characters = this.characters(local);
    const kept = (fromStart ? characters.reverse() : characters)
      .filter(([, size]) => (room -= size) >= 0)
      .map(([bytes]) => bytes);
    return fromStart ? ellipsis + kept.reverse().join('') : kept.join('') + ellipsis;
  }
}

/** Reads a text file that a person saved: a byte-order mark is dropped, and UTF-16 and UTF-32 become UTF-8. */
export function decodeUserFile(bytes: Uint8Array): ByteString {
  const text = toByteString(bytes);
  if (text.startsWith('\xef\xbb\xbf')) return text.slice(3);
  const isLittle32 = text.startsWith('\xff\xfe\0\0');
  if (isLittle32 || text.startsWith('\0\0\xfe\xff')) {
    const view = new DataView(bytes.buffer, bytes.byteOffset + 4);
    const character = (_: unknown, at: number) =>
      String.fromCodePoint(Math.min(view.getUint32(at * 4, isLittle32), 0x10ffff));
    return fromText(Array.from({ length: (bytes.length >> 2) - 1 }, character).join(''));
  }
  if (/^(\xff\xfe|([^\0]\0){4})/.test(text)) return fromText(new TextDecoder('utf-16le').decode(bytes));
  return /^(\xfe\xff|(\0[^\0]){4})/.test(text) ? fromText(new TextDecoder('utf-16be').decode(bytes)) : text;
}
