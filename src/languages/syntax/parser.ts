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

/** Something read from a source, and the position after it. */
export type Scanned<Found> = [Found, end: number];

export interface Tree {
  readonly type: string;
  /** The text of a symbol, string or number. */
  readonly value: ByteString;
  readonly args: readonly Tree[];
  readonly depth: number;
}

/** The type of tree to build, how tightly its operand binds, and the token that closes it, if any. */
type Rule = readonly [type: string, binding: number, closer?: string];

/** What a type of token can do in an expression. */
export interface Operator {
  /** How tightly it holds the operand before it. Higher is tighter. */
  binding: number;
  /** The type of tree for the token standing alone. */
  alone?: string;
  prefix?: Rule;
  infix?: Rule;
  /** The type of tree for the token after its only operand. */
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

/** An operator that waits for its last operand. */
interface Unfinished {
  rule: Rule;
  operands: Tree[];
}

/**
 * Keeps a stack of unfinished operators. Each complete operand goes to whichever holds it more tightly: the operator
 * on top of the stack, which is then complete itself, or the operator that comes next, which is then stacked.
 * A method that returns no tree has stacked an operator, so an operand must be read next.
 */
class ExpressionReader {
  next: Token;
  private readonly unfinished: Unfinished[] = [];

  constructor(
    private readonly grammar: Grammar,
    private readonly tokens: Iterator<Token>,
  ) {
    this.next = tokens.next().value;
  }

  read(): Tree {
    let operand: Tree | undefined;
    for (;;) {
      if (!operand) operand = this.readOperand();
      else if (this.isNextTighter()) operand = this.giveToNext(operand);
      else if (this.unfinished.length) operand = this.giveToStacked(operand);
      else return operand;
    }
  }

  private take(): Token {
    const token = this.next;
    if (token.type !== 'end') this.next = this.tokens.next().value;
    return token;
  }

  private isNextTighter(): boolean {
    const stackedBinding = this.unfinished.at(-1)?.rule[1] ?? 0;
    return (this.grammar[this.next.type]?.binding ?? 0) > stackedBinding;
  }

  /** This settles what a token with two uses means, such as `::` in `a::` and `a::b`. */
  private isOperandNext(): boolean {
    const operator = this.grammar[this.next.type];
    return operator?.alone !== undefined || operator?.prefix !== undefined;
  }

  private readOperand(): Tree | undefined {
    if (this.unfinished.length >= DEEPEST_NESTING) throw tooDeep(this.next.position);
    const token = this.take();
    const { alone, prefix } = this.grammar[token.type] ?? {};
    if (prefix && (!alone || this.isOperandNext())) return this.stack(prefix, []);
    if (!alone) throw new ParseError(`not a prefix: ${token.type}`, token.position);
    return token.tree ?? leaf(alone, token.value);
  }

  private giveToNext(operand: Tree): Tree | undefined {
    const token = this.take();
    const { infix: rule, suffix } = this.grammar[token.type]!;
    if (rule && (!suffix || this.isOperandNext())) return this.stack(rule, [operand]);
    if (!suffix) throw new ParseError(`not an infix: ${token.type}`, token.position);
    return branch(suffix, [operand]);
  }

  /** Empty brackets are complete at once. */
  private stack(rule: Rule, operands: Tree[]): Tree | undefined {
    const [type, , closer] = rule;
    if (this.next.type !== closer) {
      this.unfinished.push({ rule, operands });
      return undefined;
    }
    this.take();
    return branch(type, operands);
  }

  private giveToStacked(operand: Tree): Tree | undefined {
    const { rule, operands } = this.unfinished.at(-1)!;
    const [type, , closer] = rule;
    operands.push(operand);
    if (FLAT_TYPES.has(type) && this.grammar[this.next.type]?.infix?.[0] === type) {
      this.take();
      return undefined;
    }
    if (closer && this.next.type !== closer)
      throw new ParseError(`unexpected token: ${this.next.type}`, this.next.position);
    if (closer) this.take();
    this.unfinished.pop();
    return branch(type, operands);
  }
}

/** Reads one expression. The tokens must end with one of type `end`. Returns the first token that was not used. */
export function parseTokens(grammar: Grammar, tokens: Iterator<Token>): [Tree, Token] {
  const reader = new ExpressionReader(grammar, tokens);
  const tree = reader.read();
  return [tree, reader.next];
}

export function parseWhole(grammar: Grammar, tokens: Iterator<Token>): Tree {
  const [tree, rest] = parseTokens(grammar, tokens);
  if (rest.type !== 'end') throw new ParseError('invalid token', rest.position);
  return tree;
}

export function unescapeLiteral(text: ByteString): ByteString {
  const escapes = /\\(?:(x(?![\da-fA-F]{2}))|[^])/g;
  const mistake = [...text.matchAll(escapes)].find((match) => match[1]);
  if (mistake) throw new ParseError(`invalid \\x escape at position ${mistake.index}`);
  return unescapeBytes(text);
}

/** Reads a quoted string, or a raw one after `r`, if one starts here. */
export function scanString(source: ByteString, start: number): Scanned<Token> | undefined {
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

/** Adds a hint that points at the place of a mistake. `shown` turns source into the one line that the hint quotes. */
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
