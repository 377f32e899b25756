/** Conversions between byte arrays, byte strings (one byte in each character) and Unicode text. */
import type { ByteString, Text } from './types';

export type Bytes = Uint8Array<ArrayBuffer>;

export const NO_BYTES: Bytes = new Uint8Array(0);

const encoder = new TextEncoder();
const lenientUtf8 = new TextDecoder('utf-8', { ignoreBOM: true });
const strictUtf8 = new TextDecoder('utf-8', { ignoreBOM: true, fatal: true });
const utf16 = new TextDecoder('utf-16le', { ignoreBOM: true });
const NON_ASCII = /[^\0-\x7f]/;
const LETTER_A = 0x41;
const HEX_DIGITS = encoder.encode('0123456789abcdef');
/** Up to this length, a loop in JavaScript is faster than a call to a native encoder or decoder. */
const SHORT = 64;

export function isAscii(text: string): boolean {
  return !NON_ASCII.test(text);
}

/** Undefined unless every byte is ASCII. */
export function decodeAscii(bytes: Uint8Array): ByteString | undefined {
  const text = lenientUtf8.decode(bytes);
  return text.length === bytes.length && !text.includes('\ufffd') ? text : undefined;
}

export function toByteString(bytes: Uint8Array): ByteString {
  if (bytes.length <= SHORT) return Reflect.apply(String.fromCharCode, null, bytes);
  // TextDecoder's 'latin1' is really Windows-1252, which changes some bytes, so they are widened to UTF-16 instead.
  return decodeAscii(bytes) ?? utf16.decode(new Uint16Array(bytes));
}

/** Writes the string's bytes into `target`, which must have the same length. */
export function copyByteString(data: ByteString, target: Bytes): Bytes {
  if (data.length > SHORT && encoder.encodeInto(data, target).read === data.length) return target;
  for (let at = 0; at < data.length; at++) target[at] = data.charCodeAt(at);
  return target;
}

export function toBytes(data: ByteString | Bytes): Bytes {
  return typeof data === 'string' ? copyByteString(data, new Uint8Array(data.length)) : data;
}

/** Undefined if the bytes are not UTF-8. */
export function decodeUtf8(bytes: ByteString): Text | undefined {
  if (isAscii(bytes)) return bytes as string;
  try {
    return strictUtf8.decode(toBytes(bytes));
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    return undefined;
  }
}

const UTF8_SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;
const ESCAPED_BYTE = /([\udc80-\udcff])/u;
/** A byte that is not UTF-8 stands in text as the lone surrogate with this code plus its value. */
const ESCAPE_BASE = 0xdc00;

/** Decodes UTF-8. Each invalid byte becomes a lone surrogate, so `fromText` gives the same bytes back. */
export function toText(bytes: ByteString): Text {
  const escape = (run: string) => run.replace(/[^]/g, (byte) => String.fromCharCode(ESCAPE_BASE + byte.charCodeAt(0)));
  return decodeUtf8(bytes) ?? bytes.replace(UTF8_SEQUENCE, (sequence) => decodeUtf8(sequence) ?? escape(sequence));
}

/** Encodes UTF-8, and turns the lone surrogates of `toText` back into their bytes. */
export function fromText(text: Text): ByteString {
  if (isAscii(text)) return text as string;
  const encode = (part: string, index: number) =>
    index % 2 ? String.fromCharCode(part.charCodeAt(0) - ESCAPE_BASE) : toByteString(encoder.encode(part));
  return text.split(ESCAPED_BYTE).map(encode).join('');
}

/** Decodes UTF-8, or Latin-1 if that fails, as `hg` does. For display only: the bytes cannot be recovered from it. */
export function toReadableText(bytes: ByteString): Text {
  return decodeUtf8(bytes) ?? (bytes as string);
}

export function toHex(bytes: Uint8Array, start = 0, end = bytes.length): ByteString {
  const codes: number[] = [];
  for (let at = start; at < end; at++) codes.push(HEX_DIGITS[bytes[at]! >> 4]!, HEX_DIGITS[bytes[at]! & 15]!);
  return codes.length <= SHORT ? String.fromCharCode(...codes) : toByteString(Uint8Array.from(codes));
}

/** An odd last digit fills the high half of the last byte. */
export function fromHex(hex: ByteString): Bytes {
  const bytes = new Uint8Array((hex.length + 1) >> 1);
  for (let at = 0; at < hex.length; at++) {
    const code = hex.charCodeAt(at);
    // The low four bits of `0` to `9` are their values. Those of `a` to `f`, in either case, are 1 to 6.
    const digit = (code & 15) + (code >= LETTER_A ? 9 : 0);
    bytes[at >> 1]! |= at & 1 ? digit : digit << 4;
  }
  return bytes;
}

export function concatBytes(parts: readonly Uint8Array[]): Bytes {
  let length = 0;
  for (let index = 0; index < parts.length; index++) length += parts[index]!.length;
  const joined = new Uint8Array(length);
  let at = 0;
  for (let index = 0; index < parts.length; index++) {
    joined.set(parts[index]!, at);
    at += parts[index]!.length;
  }
  return joined;
}

export function equalBytes(left: Uint8Array, right: Uint8Array): boolean {
  if (left.length !== right.length) return false;
  for (let at = 0; at < left.length; at++) if (left[at] !== right[at]) return false;
  return true;
}

export function startsWithBytes(bytes: Uint8Array, prefix: ByteString, offset = 0): boolean {
  for (let at = 0; at < prefix.length; at++) if (bytes[offset + at] !== prefix.charCodeAt(at)) return false;
  return true;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function randomHex(byteCount: number): ByteString {
  return toHex(crypto.getRandomValues(new Uint8Array(byteCount)));
}

/** A big-endian number of up to four bytes. */
export function packUint(value: number, size = 4): ByteString {
  return String.fromCharCode(...[24, 16, 8, 0].slice(-size).map((shift) => (value >>> shift) & 0xff));
}
