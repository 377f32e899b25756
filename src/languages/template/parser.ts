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

/** Inside a nested template, quotes may be written `\"`. Such a string was escaped twice. */
function scanEscapedString(source: ByteString, start: number, depth: number): [Token, end: number] | undefined {
  const [opening, quote] = /^r?(\\['"])/.exec(source.slice(start, start + 3)) ?? [];
  if (!opening || !quote) return undefined;
  const position = start + opening.length;
  for (let at = position; at < source.length; at += source.startsWith(`\\\\${quote}`, at) ? 4 : 1) {
    if (!source.startsWith(quote, at)) continue;
    const value = unescapeLiteral(source.slice(position, at));
    return [
      opening[0] === 'r'
        ? { type: 'string', value, position }
        : { type: 'template', tree: scanTemplate(value, 0, '', depth + 1)[0], position },
      at + 2,
    ];
  }
  throw new ParseError('unterminated string', position);
}

/** With `isEnclosed` the expression ends at `}`. */
function* tokenize(source: ByteString, start: number, isEnclosed: boolean, depth: number): Generator<Token> {
  const pattern = /([ \t-\r])|([(=,).%|+\-*/])|(\d+)|[a-zA-Z_]\w*/y;
  for (let position = start; position < source.length;) {
    const first = source[position]!;
    if (first === '}' && isEnclosed) return yield { type: 'end', position };
    let quoted = first === 'r' ? scanString(source, position) : undefined;
    if (first === '"' || first === "'") {
      const [tree, end] = scanTemplate(source, position + 1, first, depth + 1);
      quoted = [{ type: 'template', tree, position: position + 1 }, end];
    }
    quoted ??= scanEscapedString(source, position, depth);
    pattern.lastIndex = position;
    const [text, space, operator, digits] = pattern.exec(source) ?? [];
    if (quoted) yield quoted[0];
    else if (text === undefined) throw new ParseError('syntax error', position);
    else if (!space) yield { type: operator ?? (digits ? 'integer' : 'symbol'), value: text, position };
    position = quoted?.[1] ?? position + text!.length;
  }
  if (isEnclosed) throw new ParseError('unterminated template expansion', start);
  yield { type: 'end', position: source.length };
}

/** Reads text with `{expressions}` up to a quote, or to the end if that is empty. */
function scanTemplate(source: ByteString, start: number, quote: string, depth: number): [Tree, end: number] {
  if (depth > DEEPEST_NESTING) throw tooDeep(start);
  const parts: Tree[] = [];
  let text = '';
  const endText = () => {
    if (text) parts.push(leaf('string', unescapeLiteral(text)));
    text = '';
  };
  let at = start;
  while (at < source.length && source[at] !== quote) {
    if (source[at] === '{') {
      endText();
      const [tree, rest] = parseTokens(GRAMMAR, tokenize(source, at + 1, true, depth));
      if (rest.type !== 'end') throw new ParseError('invalid token', rest.position);
      parts.push(tree);
      at = rest.position + 1;
    } else {
      const piece = source.slice(at, at + (source[at] === '\\' ? 2 : 1));
      if (piece === '\\') throw new ParseError('trailing \\ in string');
      text += piece === '\\{' ? '{' : piece;
      at += piece.length;
    }
  }
  if (quote && at >= source.length) throw new ParseError('unterminated string', start);
  endText();
  const isPlain = !parts.length || (parts.length === 1 && parts[0]!.type === 'string');
  return [isPlain ? (parts[0] ?? leaf('string')) : branch('template', parts), at + 1];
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
