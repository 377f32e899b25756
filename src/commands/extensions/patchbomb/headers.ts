/** Writes the header fields of a mail: folded (RFC 5322), and encoded where they are not ASCII (RFC 2047). */
import { findCharset } from '../../../foundation/base/encoding';
import { hexByte, splitLines } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import { ASCII, type Encoded, encodeAs, isAscii, isMostlyAscii, ISO_2022_JP, LATIN_1, UTF_8 } from './charsets';

/** One without a value is left out. */
export type Header = [name: string, value: ByteString | undefined];

const WIDTH = 78;
/** A line is best broken after a semicolon, then after a comma, and else at any space. */
const BREAK_AFTER = [';', ',', ''];
const ALWAYS_BASE64 = ['koi8-r', ISO_2022_JP];

export const asQuoted = (byte: string) => `=${hexByte(byte).toUpperCase()}`;
const encodeQ = (bytes: ByteString) => bytes.replace(/[^A-Za-z\d!*+/ -]/g, asQuoted).replaceAll(' ', '_');

/** The index of the word that should start a new line, or 0 if none can. */
function findBreak(words: ByteString[]): number {
  const places = BREAK_AFTER.map((end) => words.findLastIndex((_, at) => at > 0 && words[at - 1]!.endsWith(end)));
  return places.find((place) => place > 0) ?? 0;
}

/** `margin` is the width of the field's name. A first word that does not fit beside it goes below. */
function foldLine(line: ByteString, margin: number): ByteString[] {
  const lines: ByteString[] = [];
  const words: ByteString[] = [];
  for (const word of line.split(/(?<![ \t])(?=[ \t])/)) {
    words.push(word);
    const used = lines.length ? 0 : margin;
    if (used + words.join('').length <= WIDTH) continue;
    const place = findBreak(words);
    if (place || used) lines.push(words.splice(0, place).join(''));
    if (!place && used) words[0] = words[0]!.replace(/^(?![ \t])/, ' ');
  }
  const last = words.join('');
  // A line of nothing but space would end the header.
  return /^[ \t]+$/.test(last) && lines.length ? [...lines.slice(0, -1), lines.at(-1) + last] : [...lines, last];
}

/** A line break in a value must not start another field. A single space at its end goes, as in hg. */
function asContinuation(line: ByteString): ByteString {
  return line.replace(/^(?=[!-9;-~]+:)/, ' ').replace(/(?<![ \t]) $/, '');
}

function fold(value: ByteString, margin: number): ByteString {
  const lines = splitLines(value).map((line, index) => (index ? asContinuation(line) : line));
  const kept = lines.filter((line, index) => !index || /[^ \t]/.test(line));
  return kept.flatMap((line, index) => foldLine(line, index ? 0 : margin)).join('\n');
}

/** As few words as fit on their lines, none of which splits a character. */
function encodeWords({ charset, bytes }: Encoded, margin: number): ByteString {
  const text = findCharset(charset)!.decode(bytes);
  const isShorter = !isMostlyAscii(charset) && btoa(bytes).length < encodeQ(bytes).length;
  const isBase64 = isShorter || ALWAYS_BASE64.includes(charset);
  const wordOf = (characters: string) => {
    // Bytes that are no text pass through as Latin-1 does.
    const part = encodeAs(text === undefined ? LATIN_1 : charset, characters);
    return `=?${charset}?${isBase64 ? `b?${btoa(part)}` : `q?${encodeQ(part)}`}?=`;
  };
  const parts = [''];
  for (const character of text ?? bytes) {
    const room = WIDTH - (parts.length > 1 ? 1 : margin);
    if (wordOf(parts.at(-1) + character).length > room) parts.push(character);
    else parts.push(parts.pop() + character);
  }
  return parts.map(wordOf).join('\n ');
}

/** A value, or the name in an address, in a character set of the sender's choice. */
export function encodePhrase(phrase: Encoded): ByteString {
  if (phrase.charset === ASCII) return fold(phrase.bytes, 0);
  return encodeWords({ ...phrase, bytes: splitLines(phrase.bytes).join(' ') }, 0);
}

/** A value that is not ASCII yet is taken for UTF-8, and encoded as a whole. */
export function formatHeader([name, value]: Header): ByteString {
  if (value === undefined) return '';
  const margin = `${name}: `.length;
  const shown = isAscii(value)
    ? fold(value, margin)
    : encodeWords({ charset: UTF_8, bytes: splitLines(value).join(' ') }, margin);
  return `${name}: ${shown}\n`;
}
