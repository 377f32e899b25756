/** Patterns for names and messages: a literal, or a regular expression after `re:`. */
import type { Encoding } from '../base/encoding';
import { ParseError } from '../base/errors';
import { compileRegExp } from '../base/regexp';
import type { ByteString } from '../base/types';

export interface StringPattern {
  /** The text itself, unless the pattern is a regular expression. */
  literal?: ByteString;
  matches(text: ByteString): boolean;
}

export function parseStringPattern(pattern: ByteString, flags = ''): StringPattern {
  if (pattern.startsWith('re:')) {
    const compiled = compileRegExp(
      pattern.slice(3),
      flags,
      (reason) => new ParseError(`invalid regular expression: ${reason}`),
    );
    return { matches: (text) => compiled.test(text) };
  }
  const literal = pattern.replace(/^literal:/, '');
  return { literal, matches: (text) => text === literal };
}

/** A literal matches anywhere in the text. Case is ignored. */
export function parseSearchPattern(pattern: ByteString, encoding: Encoding): (text: ByteString) => boolean {
  const parsed = parseStringPattern(pattern, 'i');
  if (parsed.literal === undefined) return (text) => parsed.matches(text);
  const wanted = encoding.lower(parsed.literal);
  return (text) => encoding.lower(text).includes(wanted);
}
