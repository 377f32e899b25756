import type { ByteString, Text } from './types';

export type Bytes = Uint8Array<ArrayBuffer>;

export const NO_BYTES: Bytes = new Uint8Array(0);

const encoder = new TextEncoder();
const lenientUtf8 = new TextDecoder('utf-8', { ignoreBOM: true });
const strictUtf8 = new TextDecoder('utf-8', { ignoreBOM: true, fatal: true });
const utf16 = new TextDecoder('utf-16le', { ignoreBOM: true });
const NON_ASCII = /[^\0-\x7f]/;
const HEX_DIGITS = encoder.encode('0123456789abcdef');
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
  // The native decoders are fastest. Their 'latin1' is Windows-1252, which does not round-trip.
  return decodeAscii(bytes) ?? utf16.decode(new Uint16Array(bytes));
}

/** `target` has the string's length. */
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
const ESCAPE_BASE = 0xdc00;

/** Decodes UTF-8. Each byte that is not becomes a lone surrogate, so `fromText` gives the same bytes back. */
export function toText(bytes: ByteString): Text {
  const escape = (run: string) => run.replace(/[^]/g, (byte) => String.fromCharCode(ESCAPE_BASE + byte.charCodeAt(0)));
  return decodeUtf8(bytes) ?? bytes.replace(UTF8_SEQUENCE, (sequence) => decodeUtf8(sequence) ?? escape(sequence));
}

export function fromText(text: Text): ByteString {
  if (isAscii(text)) return text as string;
  const encode = (part: string, index: number) =>
    index % 2 ? String.fromCharCode(part.charCodeAt(0) - ESCAPE_BASE) : toByteString(encoder.encode(part));
  return text.split(ESCAPED_BYTE).map(encode).join('');
}

/** For reading only: UTF-8 where it is valid, else Latin-1, as `hg` falls back. */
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
    bytes[at >> 1]! |= ((code & 15) + (code > 64 ? 9 : 0)) << (at & 1 ? 0 : 4);
  }
  return bytes;
}

export function concatBytes(parts: readonly Uint8Array[]): Bytes {
  let length = 0;
  for (let index = 0; index < parts.length; index++) length += parts[index]!.length;
  const joined = new Uint8Array(length);
  for (let index = 0, at = 0; index < parts.length; at += parts[index++]!.length) joined.set(parts[index]!, at);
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
