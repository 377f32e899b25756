/** Python's regular expressions over byte strings, run by JavaScript's engine. */
import { CONTROL_ESCAPES, groupName, RegExpSyntaxError, Translator } from './regexp-translator';
import type { ByteString } from './types';

export { RegExpSyntaxError };

/** Groups, sets, counts, alternatives, and every newline or escape that could match one. */
const TOO_COMPLEX_FOR_LITERAL = /[\n([{|]|\\[^ !-/:-@[-`{-~bBdwSt]/;

/** The longest plain text that every match contains. Undefined if there is none, or the pattern is not simple. */
function requiredLiteral(source: ByteString): ByteString | undefined {
  if (TOO_COMPLEX_FOR_LITERAL.test(source)) return undefined;
  // A newline, which the pattern cannot hold, replaces all that is not a plain and mandatory byte.
  const runs = source
    .replace(/\\[^]|[.^$]/g, '\n')
    .replace(/[^][*?]|\+/g, '\n')
    .split(/[\n?]/);
  return runs.reduce((longest, run) => (run.length > longest.length ? run : longest)) || undefined;
}

/** In a replacement: `\g<name>`, a group's number, an octal byte, or any other escape. */
const REPLACEMENT_ESCAPE = /\\(?:g<(\w+)>|(?![1-3][0-7]{2})([1-9]\d?)|([0-3][0-7]{0,2})|([^]|$))/g;

export interface PatternMatch {
  start: number;
  end: number;
  /** The whole match, then each group. */
  groups: (ByteString | undefined)[];
}

/** Throws `RegExpSyntaxError`. `flags` are Python's letters: `i`, `m`, `s` and `x`. */
export class PythonRegExp {
  readonly groupNames: ReadonlyMap<string, number>;
  /** Set if every match lies within one line and contains this text, so that a search can skip lines without it. */
  readonly lineLiteral: ByteString | undefined;
  private readonly searching: RegExp;
  private readonly groupCount: number;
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
    this.groupCount = translator.groupCount;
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
    while (match.groups && groupName(groups.length) in match.groups)
      groups.push(match.groups[groupName(groups.length)]);
    return { start: match.index, end: match.index + match[0].length, groups };
  }

  *searchAll(text: ByteString): Generator<PatternMatch> {
    for (let match = this.search(text); match; match = this.search(text, Math.max(match.end, match.start + 1)))
      yield match;
  }

  private expand(replacement: ByteString, { groups }: PatternMatch): ByteString {
    return replacement.replace(
      REPLACEMENT_ESCAPE,
      (whole, name?: string, digits?: string, octal?: string, other?: string) => {
        if (octal) return String.fromCharCode(parseInt(octal, 8));
        if (other === '\\') return other;
        if (other && CONTROL_ESCAPES[other]) return CONTROL_ESCAPES[other];
        if (other && !/[a-zA-Z]/.test(other)) return whole;
        const number = this.groupNames.get(name ?? '') ?? Number(name ?? digits);
        if (Number.isNaN(number) || number >= groups.length) throw new RegExpSyntaxError(`bad escape ${whole}`);
        return groups[number] ?? '';
      },
    );
  }

  /** The replacement may hold `\1`, `\g<name>` and the usual escapes. */
  replaceAll(text: ByteString, replacement: ByteString): ByteString {
    // A mistake in the replacement is one even where nothing matches.
    this.expand(replacement, { start: 0, end: 0, groups: Array<undefined>(this.groupCount + 1) });
    let result = '';
    let copied = 0;
    for (const match of this.searchAll(text)) {
      result += text.slice(copied, match.start) + this.expand(replacement, match);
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
