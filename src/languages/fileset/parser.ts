import { ParseError } from '../../foundation/base/errors';
import type { ByteString } from '../../foundation/base/types';
import {
  branch,
  commonGrammar,
  type Grammar,
  infix,
  parseWhole,
  scanString,
  SET_OPERATORS,
  type Token,
  type Tree,
} from '../syntax/parser';

const GRAMMAR: Grammar = { ...commonGrammar(20), ...SET_OPERATORS, ':': infix('kind', 15) };

function* tokenize(source: ByteString): Generator<Token> {
  const pattern = /([ \t-\r])|([(),\-:|&+!])|[\w.*{}[\]?/\\\x80-\xff]+/y;
  for (let position = 0; position < source.length;) {
    const [string, end] = scanString(source, position) ?? [];
    pattern.lastIndex = position;
    const [text, space, operator] = pattern.exec(source) ?? [];
    if (string) yield string;
    else if (text === undefined) throw new ParseError('syntax error', position);
    else if (operator || /^(and|or|not)$/.test(text)) yield { type: text, position };
    else if (!space) yield { type: 'symbol', value: text, position };
    position = end ?? position + text!.length;
  }
  yield { type: 'end', position: source.length };
}

export function parseFilesetAsWritten(source: ByteString): Tree {
  return parseWhole(GRAMMAR, tokenize(source));
}

const isEmptyGroup = ({ type, args }: Tree) => type === 'group' && !args.length;

/** Drops brackets, except around what must be a plain name. A call whose argument is `()` has none. */
function simplify(tree: Tree): Tree {
  const { type, args, value } = tree;
  if (type === 'negate') throw new ParseError("can't use negate operator in this context");
  if (!args.length) return tree;
  if (type === 'group') return simplify(args[0]!);
  if (type !== 'call' && type !== 'kind') return branch(type, args.map(simplify), value);
  const operands = args.slice(1).map(simplify);
  return branch(type, [args[0]!, ...operands.filter((operand) => !isEmptyGroup(operand))]);
}

export function parseFileset(source: ByteString): Tree {
  return simplify(parseFilesetAsWritten(source));
}
