/** Operations on byte strings. JavaScript's own treat bytes such as 0xa0 and 0xc9 as spaces and letters. */
import type { ByteString } from './types';

const WHITESPACE = ' \t\n\r\v\f';

export function trimStart(text: ByteString, characters = WHITESPACE): ByteString {
  let start = 0;
  while (start < text.length && characters.includes(text[start]!)) start++;
  return text.slice(start);
}

export function trimEnd(text: ByteString, characters = WHITESPACE): ByteString {
  let end = text.length;
  while (end > 0 && characters.includes(text[end - 1]!)) end--;
  return text.slice(0, end);
}

export function trim(text: ByteString, characters = WHITESPACE): ByteString {
  return trimStart(trimEnd(text, characters), characters);
}

export function words(text: ByteString): ByteString[] {
  return text.match(/[^ \t\n\r\v\f]+/g) ?? [];
}

export function asciiLower(text: ByteString): ByteString {
  return text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

/** Lines without their ends, which may be LF, CRLF or CR. */
export function splitLines(text: ByteString): ByteString[] {
  const lines = text.split(/\r\n?|\n/);
  if (lines.at(-1) === '') lines.pop();
  return lines;
}

/** Lines with their ends, which may be LF, CRLF or CR. */
export function splitKeepingEnds(text: ByteString): ByteString[] {
  return text.match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? [];
}

/** Lines as a diff sees them: each keeps its LF, and CR is content. */
export function splitAtNewlines(text: ByteString): ByteString[] {
  const lines: ByteString[] = [];
  for (let start = 0; start < text.length;) {
    const end = text.indexOf('\n', start) + 1 || text.length;
    lines.push(text.slice(start, end));
    start = end;
  }
  return lines;
}

export function firstLine(text: ByteString): ByteString {
  const [line] = splitOnce(text, '\n');
  return line.includes('\r') ? splitOnce(line, '\r')[0] : line;
}

/** What is before and after the first `separator`. The second part is missing if there is none. */
export function splitOnce(text: ByteString, separator: string): [ByteString, ByteString?] {
  const at = text.indexOf(separator);
  return at < 0 ? [text] : [text.slice(0, at), text.slice(at + separator.length)];
}

export function compare<Value extends string | number>(left: Value, right: Value): number {
  if (left < right) return -1;
  return left > right ? 1 : 0;
}

/** Undefined unless the whole text is a decimal integer. As in Python, underscores may separate its digits. */
export function parseInteger(text: ByteString): number | undefined {
  if (!/^\s*[-+]?\d+(_\d+)*\s*$/.test(text)) return undefined;
  // Adding 0 turns -0 into 0.
  return Number(text.replaceAll('_', '')) + 0;
}

export function parseBoolean(text: ByteString): boolean | undefined {
  if (/^(1|yes|true|on|always)$/i.test(text)) return true;
  return /^(0|no|false|off|never)$/i.test(text) ? false : undefined;
}

const SIZE_UNITS = ['', 'k', 'm', 'g'];

/** Reads sizes such as `12`, `1.5k` and `3 MB`. */
export function parseSize(text: ByteString): number | undefined {
  const [, amount, unit] = /^\s*([-+]?(?:\d+\.?\d*|\.\d+))\s*([kmg]?)b?\s*$/i.exec(text) ?? [];
  if (!amount) return undefined;
  return Math.trunc(Number(amount) * 1024 ** SIZE_UNITS.indexOf(unit!.toLowerCase()));
}

export function hexByte(character: string): string {
  return character.charCodeAt(0).toString(16).padStart(2, '0');
}

const NAMED_ESCAPES: Record<string, string> = {
  n: '\n',
  r: '\r',
  t: '\t',
  a: '\x07',
  b: '\b',
  f: '\f',
  v: '\v',
  '\n': '',
};
const ESCAPE_NAMES: Record<string, string> = { '\n': 'n', '\r': 'r', '\t': 't', '\\': '\\', "'": "'" };

/** Writes unprintable bytes, quotes and backslashes as backslash escapes. */
export function escapeBytes(text: ByteString): ByteString {
  return text.replace(/[^ -~]|['\\]/g, (byte) => `\\${ESCAPE_NAMES[byte] ?? `x${hexByte(byte)}`}`);
}

/** Undoes backslash escapes. An unknown escape stays as it is. */
export function unescapeBytes(text: ByteString): ByteString {
  return text.replace(/\\(x[\da-fA-F]{2}|[0-7]{1,3}|[nrtabfv\n\\'"])/g, (_, code: string) => {
    if (code[0] === 'x') return String.fromCharCode(parseInt(code.slice(1), 16));
    return /\d/.test(code) ? String.fromCharCode(parseInt(code, 8) & 0xff) : (NAMED_ESCAPES[code] ?? code);
  });
}

/** A value in quotes, as messages show one. */
export function quote(text: ByteString): ByteString {
  const escaped = escapeBytes(text);
  return text.includes("'") && !text.includes('"') ? `"${escaped.replaceAll("\\'", "'")}"` : `'${escaped}'`;
}

export function percentEncode(text: ByteString, safe = '/'): ByteString {
  return text.replace(/[^\w.~-]/g, (byte) => (safe.includes(byte) ? byte : `%${hexByte(byte).toUpperCase()}`));
}

export function percentDecode(text: ByteString): ByteString {
  return text.replace(/%([\da-fA-F]{2})/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
}

export function shellQuote(text: ByteString): ByteString {
  return /^[\w./+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** Splits a command line as a POSIX shell does, with no expansion. Undefined if a quote is left open. */
export function shellSplit(line: ByteString): ByteString[] | undefined {
  const part = /'([^']*)'|"((?:[^"\\]|\\[^])*)"|\\([^])|([^ \t\r\n'"\\]+)|[ \t\r\n]+/y;
  const result: ByteString[] = [];
  let word: string | undefined;
  while (part.lastIndex < line.length) {
    const match = part.exec(line);
    if (!match) return undefined;
    const [, singleQuoted, doubleQuoted, escaped, bare] = match;
    const text = singleQuoted ?? doubleQuoted?.replace(/\\(["\\])/g, '$1') ?? escaped ?? bare;
    if (text !== undefined) {
      word = (word ?? '') + text;
    } else if (word !== undefined) {
      result.push(word);
      word = undefined;
    }
  }
  return word === undefined ? result : [...result, word];
}

export function plural(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

export function unquote(text: ByteString): ByteString {
  return /^(['"])[^]*\1$/.test(text) ? text.slice(1, -1) : text;
}
