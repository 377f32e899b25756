import { ParseError } from '../../foundation/base/errors';
import { escapeBytes, splitOnce } from '../../foundation/base/strings';
import type { ByteString } from '../../foundation/base/types';
import {
  branch,
  commonGrammar,
  type Grammar,
  infix,
  leaf,
  type Operator,
  parseWhole,
  pointingAtMistakes,
  scanString,
  SET_OPERATORS,
  type Token,
  type Tree,
} from '../syntax/parser';
import { nameOfType } from '../syntax/print-tree';

const rangeOperator = (type: string, binding: number): Operator => ({
  ...infix(type, binding),
  alone: `${type}All`,
  prefix: [`${type}To`, binding],
  suffix: `${type}From`,
});

const GRAMMAR: Grammar = {
  ...commonGrammar(21),
  ...SET_OPERATORS,
  '[': { binding: 21, infix: ['subscript', 1, ']'] },
  '#': infix('relation', 21),
  '##': infix('concat', 20),
  '~': infix('ancestor', 18),
  '^': { ...infix('parent', 18), suffix: 'firstParent' },
  '::': rangeOperator('dag', 17),
  '..': rangeOperator('dag', 17),
  ':': rangeOperator('range', 15),
  '%': { ...infix('only', 5), suffix: 'only' },
  '=': infix('keyvalue', 3),
};

type NameTest = (name: ByteString) => boolean;

function* splitAtDashes(word: ByteString, start: number): Generator<Token> {
  let position = start;
  for (const [index, value] of word.split('-').entries()) {
    if (index) yield { type: '-', position: position++ };
    if (value) yield { type: 'symbol', value, position };
    position += value.length;
  }
}

/** A known name needs no quotes where it stands alone or in `a:b`, whatever characters it has. */
export function parsePlainRange(source: ByteString, isName: NameTest): Tree | undefined {
  const [from, to] = splitOnce(source, ':');
  if (/^revset\(.*\)$/s.test(source) || ![from, to].every((name) => !name || isName(name))) return undefined;
  const ends = [from, to].flatMap((name) => (name ? [leaf('symbol', name)] : []));
  if (to === undefined) return ends[0];
  if (from) return branch(to ? 'range' : 'rangeFrom', ends);
  return branch(to ? 'rangeTo' : 'rangeAll', ends);
}

/** A word with dashes is one name if the repository has it, and a subtraction if not. */
function tokensOfWord(word: ByteString, position: number, isName?: NameTest): Iterable<Token> {
  if (/^(and|or|not)$/.test(word)) return [{ type: word, position }];
  if (word.includes('-') && !isName?.(word)) return splitAtDashes(word, position);
  return [{ type: 'symbol', value: word, position }];
}

const SPACE = /[ \t-\r]/;
const OPERATOR = /::|\.\.|##|[()[\]#:=,\-|&+!~^%]/;
/** A word ends before `..`, and cannot start with a slash. Only in an alias may it have `$`. */
const WORD = /(?!\/)(?:(?!\.\.)[\w.@/\x80-\xff-])+/;
const ALIAS_WORD = /(?!\/)(?:(?!\.\.)[\w.@/\x80-\xff$-])+/;

function* tokenize(source: ByteString, isName?: NameTest, wordPattern = WORD): Generator<Token> {
  const pattern = new RegExp(`${SPACE.source}|(${OPERATOR.source})|(${wordPattern.source})`, 'y');
  for (let position = 0; position < source.length;) {
    const string = scanString(source, position);
    if (string) {
      yield string[0];
      position = string[1];
      continue;
    }
    pattern.lastIndex = position;
    const [text, operator, word] = pattern.exec(source) ?? [];
    if (text === undefined) throw new ParseError(`syntax error in revset '${source}'`, position);
    if (operator) yield { type: operator, position };
    else if (word) yield* tokensOfWord(word, position, isName);
    position += text.length;
  }
  yield { type: 'end', position: source.length };
}

/**
 * In `x^:y` the range starts at `x^`, although the parser takes `:y` for the operand of `^`.
 * `x#relation[n]` is one operator with three operands.
 */
function regroup(tree: Tree): Tree {
  if (!tree.args.length) return tree;
  const [left, right] = tree.args;
  const [, kind, form] = (tree.type === 'parent' && /^(dag|range)(To|All)$/.exec(right!.type)) || [];
  if (kind)
    return regroup(branch(form === 'To' ? kind : `${kind}From`, [branch('firstParent', [left!]), ...right!.args]));
  if (tree.type === 'subscript' && left!.type === 'relation')
    return branch('relsubscript', [...left!.args, ...tree.args.slice(1)].map(regroup));
  return branch(tree.type, tree.args.map(regroup), tree.value);
}

export function parseRevset(source: ByteString, isName?: NameTest): Tree {
  const [, strict] = /^revset\((.*)\)$/s.exec(source) ?? [];
  const tokens = tokenize(source, strict === undefined ? isName : undefined);
  return pointingAtMistakes(
    source,
    (text) => text.replaceAll('\n', ' '),
    () => regroup(parseWhole(GRAMMAR, tokens)),
  );
}

export function parseRevsetAlias(source: ByteString): Tree {
  return regroup(parseWhole(GRAMMAR, tokenize(source, undefined, ALIAS_WORD)));
}

const isText = ({ type }: Tree) => type === 'symbol' || type === 'string';

/** Joins the operands of each `##` into one string. */
export function concatenate(tree: Tree): Tree {
  if (!tree.args.length) return tree;
  const args = tree.args.map(concatenate);
  if (tree.type !== 'concat') return branch(tree.type, args, tree.value);
  const other = args.find((arg) => !isText(arg));
  if (other) throw new ParseError(`"##" can't concatenate "${nameOfType(other)}" element`);
  return leaf('string', args.map(({ value }) => value).join(''));
}

function negated(operand: Tree): Tree {
  if (!isText(operand)) throw new ParseError("can't negate that");
  return leaf('string', `-${operand.value}`);
}

/** Drops brackets, and makes a leading `-` part of its string. Empty brackets stand for a missing operand. */
export function simplify(tree: Tree): Tree {
  if (tree.type === 'dagAll') throw new ParseError("can't use '::' in this context");
  if (!tree.args.length) return tree.type === 'group' ? leaf('missing') : tree;
  if (tree.type === 'call' && tree.args[0]!.type !== 'symbol') throw new ParseError('not a symbol');
  const args = tree.args.map(simplify);
  if (tree.type === 'group') return args[0]!;
  if (tree.type === 'negate') return negated(args[0]!);
  const mayLackOperand = tree.type === 'call' || tree.type === 'firstParent';
  return branch(tree.type, mayLackOperand ? args.filter(({ type }) => type !== 'missing') : args, tree.value);
}

export function quoteRevset(text: ByteString): ByteString {
  return `'${escapeBytes(text)}'`;
}
