/**
 * Translates one of Python's regular expressions over bytes into the source of a JavaScript one. Flags are compiled into
 * the pattern: JavaScript's own would fold the case of Latin-1 letters, and take CR for the end of a line.
 */
import { hexByte } from './strings';
import type { ByteString } from './types';

export class RegExpSyntaxError extends Error {}

const SPACE = ' \\t-\\r';
const CLASS_ESCAPES: Record<string, string> = {
  d: '\\d',
  D: '\\D',
  w: '\\w',
  W: '\\W',
  s: SPACE,
  S: '\\0-\\x08\\x0e-\\x1f!-\\xff',
};
export const CONTROL_ESCAPES: Record<string, string> = {
  a: '\x07',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
};
const ANCHORS: Record<string, string> = { A: '^', Z: '$', b: '\\b', B: '\\B' };
const LINE_START = '(?<![^\\n])';
const LINE_END = '(?![^\\n])';
/** Python's `$` also matches before a newline that ends the text. */
const TEXT_END = '(?=\\n?$)';
/** The translated atoms that no `*`, `+`, `?` or `{n}` may follow. */
const UNREPEATABLE = new Set(['', '|', ...Object.values(ANCHORS), LINE_START, LINE_END, TEXT_END]);

/** Python's groups are named by their numbers, because helper groups shift JavaScript's own numbering. */
export const groupName = (number: number | string) => `g${number}`;

const literal = (byte: string) => (/\w/.test(byte) ? byte : `\\x${hexByte(byte)}`);
const isLetter = (byte: string) => /[a-zA-Z]/.test(byte);
const swapCase = (letter: string) => String.fromCharCode(letter.charCodeAt(0) ^ 0x20);

/** The other case of each letter in a range. */
function swappedLetters(low: string, high: string): string {
  let swapped = '';
  for (let code = low.charCodeAt(0); code <= high.charCodeAt(0); code++) {
    const byte = String.fromCharCode(code);
    if (isLetter(byte)) swapped += swapCase(byte);
  }
  return swapped;
}

/** A recursive-descent parser. Each method reads one construct at `at`, and returns its translation. */
export class Translator {
  private at = 0;
  groupCount = 0;
  private helperCount = 0;
  /** The number of each named group. */
  readonly names = new Map<string, number>();

  constructor(private readonly source: ByteString) {}

  translate(flags: string): string {
    const leadingFlags = this.take(/(?:\(\?[aiLmsux]+\))*/y)![0].replace(/[(?)]/g, '');
    const result = this.alternatives(flags + leadingFlags);
    if (this.at < this.source.length) this.fail('unbalanced parenthesis');
    return result;
  }

  private fail(reason: string, position = this.at): never {
    throw new RegExpSyntaxError(`${reason} at position ${position}`);
  }

  /** Moves past the match of a sticky pattern, if it matches here. */
  private take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.source);
    if (match) this.at = pattern.lastIndex;
    return match;
  }

  /** Reads up to a closing parenthesis or the end. */
  private alternatives(flags: string): string {
    let done = '';
    let atom = '';
    let isRepeated = false;
    while (this.at < this.source.length && this.source[this.at] !== ')') {
      if (this.skipComment(flags)) continue;
      const repeat = this.take(/([*+?]|\{\d+\}|\{\d*,\d*\})([?+]?)/y);
      if (repeat) {
        if (UNREPEATABLE.has(atom)) this.fail('nothing to repeat', repeat.index);
        if (isRepeated) this.fail('multiple repeat', repeat.index);
        atom = this.repeated(atom, repeat[1]!, repeat[2]!);
      } else {
        done += atom;
        atom = this.atom(flags);
      }
      isRepeated = !!repeat;
    }
    return done + atom;
  }

  /** Skips `(?#…)`. With the flag `x`, it also skips spaces, and from `#` to the end of the line. */
  private skipComment(flags: string): boolean {
    return !!(this.take(/\(\?#[^)]*\)/y) || (flags.includes('x') && this.take(/[ \t-\r]+|#[^\n]*/y)));
  }

  /** `manner` is `?` for a lazy repeat, `+` for a possessive one, and empty for a greedy one. */
  private repeated(atom: string, count: string, manner: string): string {
    const greedy = `(?:${atom})${count.replace('{,', '{0,')}`;
    return manner === '+' ? this.atomic(greedy) : greedy + manner;
  }

  /** JavaScript has no atomic groups. A lookahead does not backtrack either, and a reference then consumes its match. */
  private atomic(body: string): string {
    const name = `h${this.helperCount++}`;
    return `(?:(?=(?<${name}>${body}))\\k<${name}>)`;
  }

  private atom(flags: string): string {
    const byte = this.source[this.at++]!;
    switch (byte) {
      case '|':
        return byte;
      case '(':
        return this.group(flags);
      case '[':
        return this.characterSet(flags);
      case '.':
        return flags.includes('s') ? '[^]' : '[^\\n]';
      case '^':
        return flags.includes('m') ? LINE_START : '^';
      case '$':
        return flags.includes('m') ? LINE_END : TEXT_END;
      case '\\':
        return this.escape(flags);
      default:
        return this.character(byte, flags);
    }
  }

  /** Reads what follows a backslash: an anchor, a class, a group's number or one byte. */
  private escape(flags: string): string {
    const letter = this.take(/[AZbBdDwWsS]/y)?.[0];
    if (letter) return ANCHORS[letter] ?? `[${CLASS_ESCAPES[letter]}]`;
    // Three octal digits are a byte, and not a group's number.
    const reference = this.take(/(?![0-7]{3})[1-9]\d?/y);
    if (!reference) return this.character(this.escapedByte(), flags);
    const [number] = reference;
    if (Number(number) > this.groupCount) this.fail(`invalid group reference ${number}`, reference.index);
    return `\\k<${groupName(number)}>`;
  }

  private character(byte: string, flags: string): string {
    return flags.includes('i') && isLetter(byte) ? `[${byte}${swapCase(byte)}]` : literal(byte);
  }

  private escapedByte(): string {
    const [, hex, octal] = this.take(/x([\da-fA-F]{2})|([0-7]{1,3})/y) ?? [];
    if (hex) return String.fromCharCode(parseInt(hex, 16));
    if (octal) return String.fromCharCode(parseInt(octal, 8) & 0xff);
    const backslashAt = this.at - 1;
    const byte = this.source[this.at++] ?? this.fail('bad escape (end of pattern)', backslashAt);
    if (CONTROL_ESCAPES[byte]) return CONTROL_ESCAPES[byte];
    if (/[a-zA-Z\d]/.test(byte)) this.fail(`bad escape \\${byte}`, backslashAt);
    return byte;
  }

  /** Reads what follows an opening parenthesis. */
  private group(flags: string): string {
    const start = this.at - 1;
    const lookaround = this.take(/\?<?[=!]/y);
    if (lookaround) return `(?:(${lookaround[0]}${this.groupBody(flags, start)}))`;
    if (this.take(/\?>/y)) return this.atomic(this.groupBody(flags, start));
    const scoped = this.take(/\?([aiLmsux]*)(?:-([imsx]+))?:/y);
    if (scoped) {
      const [, added = '', removed = ''] = scoped;
      const innerFlags = (flags + added).replace(/./g, (flag) => (removed.includes(flag) ? '' : flag));
      return `(?:${this.groupBody(innerFlags, start)})`;
    }
    const reference = this.take(/\?P=(\w+)\)/y)?.[1];
    if (reference) return this.namedReference(reference, start + '(?P='.length);
    if (this.take(/\?[aiLmsux]+\)/y)) this.fail('global flags not at the start of the expression', start);
    if (this.take(/\?\(/y)) this.fail('conditional groups are not supported', start);
    return this.capturingGroup(flags, start);
  }

  private namedReference(name: string, position: number): string {
    const number = this.names.get(name) ?? this.fail(`unknown group name '${name}'`, position);
    return `\\k<${groupName(number)}>`;
  }

  private capturingGroup(flags: string, start: number): string {
    const name = this.take(/\?P<([a-zA-Z_]\w*)>/y)?.[1];
    if (this.source[this.at] === '?' && !name)
      this.fail(`unknown extension ${this.source.slice(this.at, this.at + 2)}`);
    const number = ++this.groupCount;
    if (name) this.names.set(name, number);
    return `(?<${groupName(number)}>${this.groupBody(flags, start)})`;
  }

  private groupBody(flags: string, start: number): string {
    const translated = this.alternatives(flags);
    if (!this.take(/\)/y)) this.fail('missing ), unterminated subpattern', start);
    return translated;
  }

  /** Reads what follows an opening bracket. A `]` that comes first is a member, and does not end the set. */
  private characterSet(flags: string): string {
    const start = this.at - 1;
    const negation = this.take(/\^/y) ? '^' : '';
    let members = this.setMember(flags, start);
    while (!this.take(/\]/y)) members += this.setMember(flags, start);
    return `[${negation}${members}]`;
  }

  /** Reads a class such as `\d`, a range, or one byte. */
  private setMember(flags: string, setStart: number): string {
    const className = this.take(/\\([dDwWsS])/y)?.[1];
    if (className) return CLASS_ESCAPES[className]!;
    const rangeStart = this.at;
    const low = this.setByte(setStart);
    const high = this.take(/-(?!\])/y) ? this.setByte(setStart) : low;
    if (high < low) this.fail(`bad character range ${low}-${high}`, rangeStart);
    const range = `${literal(low)}-${literal(high)}`;
    return flags.includes('i') ? range + swappedLetters(low, high) : range;
  }

  private setByte(setStart: number): string {
    const byte = this.source[this.at++] ?? this.fail('unterminated character set', setStart);
    return byte === '\\' ? this.escapedByte() : byte;
  }
}
