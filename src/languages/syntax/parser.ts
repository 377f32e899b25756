/** The operator-precedence parser that revsets, filesets and templates share. */
import { ParseError } from '../../foundation/base/errors';
import { unescapeBytes } from '../../foundation/base/strings';
import type { ByteString } from '../../foundation/base/types';

export interface Token {
  type: string;
  value?: ByteString;
  /** A token may hold a whole expression, as a template inside a template does. */
  tree?: Tree;
  position: number;
}

export interface Tree {
  readonly type: string;
  /** The text of a symbol, string or number. */
  readonly value: ByteString;
  readonly args: readonly Tree[];
  readonly depth: number;
}

/** The type of tree to build, how tightly its operand binds, and the token that closes it, if any. */
type Rule = readonly [type: string, binding: number, closer?: string];

export interface Operator {
  binding: number;
  /** The type of tree for the token standing alone. */
  alone?: string;
  prefix?: Rule;
  infix?: Rule;
  suffix?: string;
}

export type Grammar = Readonly<Record<string, Operator>>;

export const DEEPEST_NESTING = 200;

/** Chains of these are kept flat, so their length is not limited. */
const FLAT_TYPES = new Set(['list', 'or']);

export function tooDeep(position?: number): ParseError {
  return new ParseError(`expression is nested more than ${DEEPEST_NESTING} levels deep`, position);
}

export function leaf(type: string, value: ByteString = ''): Tree {
  return { type, value, args: [], depth: 1 };
}

export function branch(type: string, args: readonly Tree[], value: ByteString = ''): Tree {
  const depth = 1 + args.reduce((deepest, arg) => Math.max(deepest, arg.depth), 0);
  if (depth > DEEPEST_NESTING) throw tooDeep();
  return { type, value, args, depth };
}

export const infix = (type: string, binding: number): Operator => ({ binding, infix: [type, binding] });

/** Brackets group, or call the name before them. */
export function commonGrammar(callBinding: number): Grammar {
  return {
    '(': { binding: callBinding, prefix: ['group', 1, ')'], infix: ['call', 1, ')'] },
    ',': infix('list', 2),
    symbol: { binding: 0, alone: 'symbol' },
    string: { binding: 0, alone: 'string' },
  };
}

export const SET_OPERATORS: Grammar = {
  '-': { ...infix('minus', 5), prefix: ['negate', 19] },
  not: { binding: 10, prefix: ['not', 10] },
  '!': { binding: 10, prefix: ['not', 10] },
  and: infix('and', 5),
  '&': infix('and', 5),
  or: infix('or', 4),
  '|': infix('or', 4),
  '+': infix('or', 4),
};

/** Reads one expression. The tokens must end with one of type `end`. Returns the first token that was not used. */
export function parseTokens(grammar: Grammar, tokens: Iterator<Token>): [Tree, Token] {
  let current: Token = tokens.next().value;
  let depth = 0;
  const advance = () => {
    const token = current;
    if (token.type !== 'end') current = tokens.next().value;
    return token;
  };
  const startsTerm = () => !!(grammar[current.type]?.alone ?? grammar[current.type]?.prefix);
  const operand = ([, binding, closer]: Rule): Tree[] => {
    const found = closer && current.type === closer ? [] : [expression(binding)];
    if (closer && current.type !== closer) throw new ParseError(`unexpected token: ${current.type}`, current.position);
    if (closer) advance();
    return found;
  };
  const expression = (binding: number): Tree => {
    if (++depth > DEEPEST_NESTING) throw tooDeep(current.position);
    const first = advance();
    const { alone, prefix } = grammar[first.type] ?? {};
    let tree: Tree;
    if (alone && !(prefix && startsTerm())) tree = first.tree ?? leaf(alone, first.value);
    else if (prefix) tree = branch(prefix[0], operand(prefix));
    else throw new ParseError(`not a prefix: ${first.type}`, first.position);
    while (binding < (grammar[current.type]?.binding ?? 0)) {
      const token = advance();
      const { infix: rule, suffix } = grammar[token.type]!;
      if (suffix && !(rule && startsTerm())) tree = branch(suffix, [tree]);
      else if (!rule) throw new ParseError(`not an infix: ${token.type}`, token.position);
      else {
        const operands = [tree, ...operand(rule)];
        while (FLAT_TYPES.has(rule[0]) && grammar[current.type]?.infix?.[0] === rule[0] && advance())
          operands.push(...operand(rule));
        tree = branch(rule[0], operands);
      }
    }
    depth--;
    return tree;
  };
  return [expression(0), current];
}

export function parseWhole(grammar: Grammar, tokens: Iterator<Token>): Tree {
  const [tree, rest] = parseTokens(grammar, tokens);
  if (rest.type !== 'end') throw new ParseError('invalid token', rest.position);
  return tree;
}

export function unescapeLiteral(text: ByteString): ByteString {
  const bad = /\\(?:(x(?![\da-fA-F]{2}))|[^])/g;
  const mistake = [...text.matchAll(bad)].find((match) => match[1]);
  if (mistake) throw new ParseError(`invalid \\x escape at position ${mistake.index}`);
  return unescapeBytes(text);
}

/** Reads a quoted string, or a raw one after `r`, if one starts here. Returns it and the position after it. */
export function scanString(source: ByteString, start: number): [Token, end: number] | undefined {
  const isRaw = source[start] === 'r';
  const quote = source[start + Number(isRaw)];
  if (quote !== '"' && quote !== "'") return undefined;
  const position = start + Number(isRaw) + 1;
  for (let at = position; at < source.length; at += source[at] === '\\' ? 2 : 1) {
    if (source[at] !== quote) continue;
    const text = source.slice(position, at);
    return [{ type: 'string', value: isRaw ? text : unescapeLiteral(text), position }, at + 1];
  }
  throw new ParseError('unterminated string', position);
}

/** Adds a hint that points at the place of a mistake. */
export function pointingAtMistakes<Result>(
  source: ByteString,
  shown: (text: ByteString) => ByteString,
  parse: () => Result,
): Result {
  try {
    return parse();
  } catch (error) {
    if (!(error instanceof ParseError) || error.position === undefined) throw error;
    const column = shown(source.slice(0, error.position)).length + 1;
    throw new ParseError(error.message, error.position, `${shown(source)}\n${' '.repeat(column)}^ here`);
  }
}
