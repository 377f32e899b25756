/**
 * Python's regular expressions over bytes, as JavaScript ones. Flags are compiled into the pattern: JavaScript's own
 * would fold the case of Latin-1 letters, and take CR for the end of a line.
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
const CONTROL_ESCAPES: Record<string, string> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };
const ANCHORS: Record<string, string> = { A: '^', Z: '$', b: '\\b', B: '\\B' };

const literal = (byte: string) => (/\w/.test(byte) ? byte : `\\x${hexByte(byte)}`);
const swapCase = (letter: string) => String.fromCharCode(letter.charCodeAt(0) ^ 0x20);

class Translator {
  private at = 0;
  private groupCount = 0;
  private helperCount = 0;
  readonly names = new Map<string, number>();

  constructor(private readonly source: ByteString) {}

  translate(flags: string): string {
    for (let leading; (leading = this.take(/\(\?([aiLmsux]+)\)/y));) flags += leading[1]!;
    const result = this.alternatives(flags);
    if (this.at < this.source.length) this.fail('unbalanced parenthesis');
    return result;
  }

  private fail(reason: string, position = this.at): never {
    throw new RegExpSyntaxError(`${reason} at position ${position}`);
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.source);
    if (match) this.at = pattern.lastIndex;
    return match;
  }

  private alternatives(flags: string): string {
    let done = '';
    let atom = '';
    let isRepeated = false;
    while (this.at < this.source.length && this.source[this.at] !== ')') {
      if (this.take(/\(\?#[^)]*\)/y) || (flags.includes('x') && this.take(/[ \t-\r]+|#[^\n]*/y))) continue;
      const start = this.at;
      const repeat = this.take(/([*+?]|\{\d+\}|\{\d*,\d*\})([?+]?)/y);
      if (repeat) {
        if (!atom || /^[|^$]$|^\\[bB]$|^\(\?(<!\[\^\\n|=\\n\?\$|!\[\^\\n)/.test(atom))
          this.fail('nothing to repeat', start);
        if (isRepeated) this.fail('multiple repeat', start);
        const repeated = `(?:${atom})${repeat[1]!.replace('{,', '{0,')}`;
        atom = repeat[2] === '+' ? this.atomic(repeated) : repeated + repeat[2]!;
      } else {
        done += atom;
        atom = this.atom(flags);
      }
      isRepeated = !!repeat;
    }
    return done + atom;
  }

  /** A lookahead never gives back what it matched. */
  private atomic(body: string): string {
    const name = `h${this.helperCount++}`;
    return `(?:(?=(?<${name}>${body}))\\k<${name}>)`;
  }

  private atom(flags: string): string {
    const byte = this.source[this.at++]!;
    if (byte === '|') return byte;
    if (byte === '(') return this.group(flags);
    if (byte === '[') return this.characterSet(flags);
    if (byte === '.') return flags.includes('s') ? '[^]' : '[^\\n]';
    if (byte === '^') return flags.includes('m') ? '(?<![^\\n])' : '^';
    if (byte === '$') return flags.includes('m') ? '(?![^\\n])' : '(?=\\n?$)';
    if (byte !== '\\') return this.character(byte, flags);
    const simple = this.take(/[AZbBdDwWsS]/y)?.[0];
    if (simple) return ANCHORS[simple] ?? `[${CLASS_ESCAPES[simple]}]`;
    const reference = this.take(/(?![0-7]{3})[1-9]\d?/y)?.[0];
    if (!reference) return this.character(this.escapedByte(), flags);
    if (Number(reference) > this.groupCount)
      this.fail(`invalid group reference ${reference}`, this.at - reference.length);
    return `\\k<g${reference}>`;
  }

  private character(byte: string, flags: string): string {
    return flags.includes('i') && /[a-zA-Z]/.test(byte) ? `[${byte}${swapCase(byte)}]` : literal(byte);
  }

  private escapedByte(): string {
    const number = this.take(/x([\da-fA-F]{2})|([0-7]{1,3})/y);
    if (number) return String.fromCharCode(number[1] ? parseInt(number[1], 16) : parseInt(number[2]!, 8) & 0xff);
    const byte = this.source[this.at++];
    if (byte === undefined) this.fail('bad escape (end of pattern)', this.at - 2);
    return CONTROL_ESCAPES[byte] ?? (/[a-zA-Z\d]/.test(byte) ? this.fail(`bad escape \\${byte}`, this.at - 2) : byte);
  }

  private group(flags: string): string {
    const start = this.at - 1;
    const body = (inner = flags) => {
      const translated = this.alternatives(inner);
      if (!this.take(/\)/y)) this.fail('missing ), unterminated subpattern', start);
      return translated;
    };
    const lookaround = this.take(/\?<?[=!]/y);
    if (lookaround) return `(?:(${lookaround[0]}${body()}))`;
    if (this.take(/\?>/y)) return this.atomic(body());
    const scoped = this.take(/\?([aiLmsux]*)(?:-([imsx]+))?:/y);
    if (scoped)
      return `(?:${body((flags + scoped[1]!).replace(/./g, (flag) => (scoped[2]?.includes(flag) ? '' : flag)))})`;
    const [, reference] = this.take(/\?P=(\w+)\)/y) ?? [];
    if (reference)
      return `\\k<g${this.names.get(reference) ?? this.fail(`unknown group name '${reference}'`, start + 4)}>`;
    if (this.take(/\?[aiLmsux]+\)/y)) this.fail('global flags not at the start of the expression', start);
    if (this.take(/\?\(/y)) this.fail('conditional groups are not supported', start);
    const [, name] = this.take(/\?P<([a-zA-Z_]\w*)>/y) ?? [];
    if (this.source[this.at] === '?' && !name)
      this.fail(`unknown extension ${this.source.slice(this.at, this.at + 2)}`);
    const number = ++this.groupCount;
    if (name) this.names.set(name, number);
    return `(?<g${number}>${body()})`;
  }

  private characterSet(flags: string): string {
    const start = this.at - 1;
    const negation = this.take(/\^/y) ? '^' : '';
    const member = () => {
      const byte = this.source[this.at++] ?? this.fail('unterminated character set', start);
      return byte === '\\' ? this.escapedByte() : byte;
    };
    let members = '';
    while (!members || !this.take(/\]/y)) {
      const [, named] = this.take(/\\([dDwWsS])/y) ?? [];
      if (named) {
        members += CLASS_ESCAPES[named];
        continue;
      }
      const rangeStart = this.at;
      const low = member();
      const high = this.take(/-(?!\])/y) ? member() : low;
      if (high < low) this.fail(`bad character range ${low}-${high}`, rangeStart);
      members += `${literal(low)}-${literal(high)}`;
      for (let code = low.charCodeAt(0); flags.includes('i') && code <= high.charCodeAt(0); code++) {
        if (/[a-zA-Z]/.test(String.fromCharCode(code))) members += swapCase(String.fromCharCode(code));
      }
    }
    return `[${negation}${members}]`;
  }
}

/** Knows only patterns without groups, sets and alternatives, and with no way to match a newline. */
function requiredLiteral(source: ByteString): ByteString | undefined {
  if (/[\n([{|]|\\[^ !-/:-@[-`{-~bBdwSt]/.test(source)) return undefined;
  const runs = source
    .replace(/\\[^]|[.^$]/g, '\n')
    .replace(/[^][*?]|\+/g, '\n')
    .split(/[\n?]/);
  return runs.reduce((longest, run) => (run.length > longest.length ? run : longest)) || undefined;
}

export interface PatternMatch {
  start: number;
  end: number;
  /** The whole match, then each group. */
  groups: (ByteString | undefined)[];
}

/** Throws `RegExpSyntaxError`. `flags` are Python's letters: `i`, `m`, `s` and `x`. */
export class PythonRegExp {
  readonly groupNames: ReadonlyMap<string, number>;
  /** Set if each match lies within one line, whatever the other lines are, and holds this text. */
  readonly lineLiteral: ByteString | undefined;
  private readonly searching: RegExp;
  private readonly anchored: RegExp;

  constructor(source: ByteString, flags = '') {
    const translator = new Translator(source);
    try {
      const translated = translator.translate(flags);
      this.searching = new RegExp(translated, 'g');
      this.anchored = new RegExp(translated, 'y');
    } catch (error) {
      if (error instanceof RangeError) throw new RegExpSyntaxError('groups are nested too deeply');
      throw error instanceof SyntaxError
        ? new RegExpSyntaxError(error.message.replace(/.*: /, '').toLowerCase())
        : error;
    }
    this.groupNames = translator.names;
    this.lineLiteral = flags === 'm' ? requiredLiteral(source) : undefined;
  }

  test(text: ByteString): boolean {
    this.searching.lastIndex = 0;
    return this.searching.test(text);
  }

  matchesStart(text: ByteString): boolean {
    this.anchored.lastIndex = 0;
    return this.anchored.test(text);
  }

  search(text: ByteString, from = 0): PatternMatch | undefined {
    this.searching.lastIndex = from;
    const match = this.searching.exec(text);
    if (!match) return undefined;
    const groups: PatternMatch['groups'] = [match[0]];
    while (match.groups && `g${groups.length}` in match.groups) groups.push(match.groups[`g${groups.length}`]);
    return { start: match.index, end: match.index + match[0].length, groups };
  }

  *searchAll(text: ByteString): Generator<PatternMatch> {
    for (let match = this.search(text); match; match = this.search(text, Math.max(match.end, match.start + 1)))
      yield match;
  }

  /** The replacement may hold `\1`, `\g<name>` and the usual escapes. */
  replaceAll(text: ByteString, replacement: ByteString): ByteString {
    const expand = ({ groups }: PatternMatch) =>
      replacement.replace(
        /\\(?:g<(\w+)>|([1-9]\d?)|(0[0-7]{0,2})|([^]|$))/g,
        (whole, ...[name, digits, octal, other]: string[]) => {
          if (octal) return String.fromCharCode(parseInt(octal, 8));
          if (other === '\\' || (other && CONTROL_ESCAPES[other])) return CONTROL_ESCAPES[other] ?? other;
          if (other && !/[a-zA-Z]/.test(other)) return whole;
          const number = this.groupNames.get(name ?? '') ?? Number(name ?? digits);
          if (!(number < groups.length)) throw new RegExpSyntaxError(`bad escape ${whole}`);
          return groups[number] ?? '';
        },
      );
    let result = '';
    let copied = 0;
    for (const match of this.searchAll(text)) {
      result += text.slice(copied, match.start) + expand(match);
      copied = match.end;
    }
    return result + text.slice(copied);
  }
}

/** Compiles a pattern, and turns a mistake in it into the caller's own error. */
export function compileRegExp(source: ByteString, flags: string, toError: (reason: string) => Error): PythonRegExp {
  try {
    return new PythonRegExp(source, flags);
  } catch (error) {
    throw error instanceof RegExpSyntaxError ? toError(error.message) : error;
  }
}

export function escapeRegExp(text: ByteString): ByteString {
  return text.replace(/[()[\]{}?*+\-|^$\\.&~# \t-\r]/g, '\\$&');
}
