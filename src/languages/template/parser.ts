/** A template is text with `{expressions}`, whose quoted strings are templates in turn. */
import { ParseError } from '../../foundation/base/errors';
import type { ByteString } from '../../foundation/base/types';
import {
  branch,
  commonGrammar,
  DEEPEST_NESTING,
  type Grammar,
  infix,
  leaf,
  parseTokens,
  parseWhole,
  pointingAtMistakes,
  type Scanned,
  scanString,
  type Token,
  tooDeep,
  type Tree,
  unescapeLiteral,
} from '../syntax/parser';

const GRAMMAR: Grammar = {
  ...commonGrammar(20),
  '.': infix('member', 18),
  '%': infix('map', 15),
  '|': infix('pipe', 15),
  '*': infix('*', 5),
  '/': infix('/', 5),
  '+': infix('+', 4),
  '-': { ...infix('-', 4), prefix: ['negate', 19] },
  '=': infix('keyvalue', 3),
  integer: { binding: 0, alone: 'integer' },
  template: { binding: 0, alone: 'template' },
};

const SPACE = /[ \t-\r]*/y;
const PLAIN_TOKEN = /(?<operator>[(=,).%|+\-*/])|(?<digits>\d+)|[a-zA-Z_]\w*/y;
const ESCAPED_OPENING = /(?<raw>r?)\\(?<quote>['"])/y;

/** What stands between `\"` and `\"`. A quote inside is written with three backslashes. */
const ESCAPED_BODIES: Record<string, RegExp> = { '"': /(?:\\\\\\"|(?!\\")[^])*/y, "'": /(?:\\\\\\'|(?!\\')[^])*/y };

function matchAt(pattern: RegExp, source: ByteString, position: number): RegExpExecArray | null {
  pattern.lastIndex = position;
  return pattern.exec(source);
}

const skipSpace = (source: ByteString, position: number) => position + matchAt(SPACE, source, position)![0].length;

/** A string may have `\"` for its quotes, as old templates wrote nested ones. Its text is then escaped twice. */
function scanEscapedString(source: ByteString, start: number, depth: number): Scanned<Token> | undefined {
  const opening = matchAt(ESCAPED_OPENING, source, start);
  if (!opening) return undefined;
  const { raw, quote } = opening.groups!;
  const position = start + opening[0].length;
  const body = matchAt(ESCAPED_BODIES[quote!]!, source, position)![0];
  const end = position + body.length + `\\${quote}`.length;
  if (end > source.length) throw new ParseError('unterminated string', position);
  const value = unescapeLiteral(body);
  if (raw) return [{ type: 'string', value, position }, end];
  const [tree] = scanTemplate(value, 0, '', depth + 1);
  return [{ type: 'template', tree, position }, end];
}

function scanPlainToken(source: ByteString, position: number): Scanned<Token> {
  const found = matchAt(PLAIN_TOKEN, source, position);
  if (!found) throw new ParseError('syntax error', position);
  const { operator, digits } = found.groups!;
  const type = operator ?? (digits ? 'integer' : 'symbol');
  return [{ type, value: found[0], position }, position + found[0].length];
}

function scanToken(source: ByteString, position: number, depth: number): Scanned<Token> {
  const first = source[position];
  if (first === '"' || first === "'") {
    const [tree, end] = scanTemplate(source, position + 1, first, depth + 1);
    return [{ type: 'template', tree, position: position + 1 }, end];
  }
  // With the quotes dealt with, `scanString` finds only raw strings.
  return scanString(source, position) ?? scanEscapedString(source, position, depth) ?? scanPlainToken(source, position);
}

/** With `isEnclosed` the expression ends at `}`. */
function* tokenize(source: ByteString, start: number, isEnclosed: boolean, depth: number): Generator<Token> {
  let position = skipSpace(source, start);
  while (position < source.length && !(isEnclosed && source[position] === '}')) {
    const [token, end] = scanToken(source, position, depth);
    yield token;
    position = skipSpace(source, end);
  }
  if (isEnclosed && position >= source.length) throw new ParseError('unterminated template expansion', start);
  yield { type: 'end', position };
}

/** Text up to the next `{` or the quote. A backslash makes either of them ordinary, and a piece ends after `\{`. */
function scanText(source: ByteString, start: number, quote: string): Scanned<ByteString[]> {
  const pieces = [''];
  let at = start;
  while (at < source.length && source[at] !== quote && source[at] !== '{') {
    const unit = source.slice(at, at + (source[at] === '\\' ? 2 : 1));
    if (unit === '\\') throw new ParseError('trailing \\ in string');
    pieces[pieces.length - 1] += unit === '\\{' ? '{' : unit;
    if (unit === '\\{') pieces.push('');
    at += unit.length;
  }
  return [pieces.filter(Boolean), at];
}

function scanExpansion(source: ByteString, start: number, depth: number): Scanned<Tree> {
  const [tree, rest] = parseTokens(GRAMMAR, tokenize(source, start + 1, true, depth));
  if (rest.type !== 'end') throw new ParseError('invalid token', rest.position);
  return [tree, rest.position + 1];
}

/** Text without expressions is a plain string. */
function joinParts(parts: Tree[]): Tree {
  const [first = leaf('string')] = parts;
  return parts.length <= 1 && first.type === 'string' ? first : branch('template', parts);
}

/** Reads text with `{expressions}` up to a quote, or to the end if that is empty. */
function scanTemplate(source: ByteString, start: number, quote: string, depth: number): Scanned<Tree> {
  if (depth > DEEPEST_NESTING) throw tooDeep(start);
  const parts: Tree[] = [];
  let at = start;
  for (;;) {
    const [pieces, textEnd] = scanText(source, at, quote);
    if (quote && textEnd >= source.length) throw new ParseError('unterminated string', start);
    for (const text of pieces) parts.push(leaf('string', unescapeLiteral(text)));
    if (source[textEnd] !== '{') return [joinParts(parts), textEnd + 1];
    const [expression, end] = scanExpansion(source, textEnd, depth);
    parts.push(expression);
    at = end;
  }
}

export function parseTemplate(source: ByteString): Tree {
  return pointingAtMistakes(
    source,
    (text) => text.replaceAll('\n', '\\n'),
    () => scanTemplate(source, 0, '', 0)[0],
  );
}

export function parseExpression(source: ByteString): Tree {
  return parseWhole(GRAMMAR, tokenize(source, 0, false, 0));
}
