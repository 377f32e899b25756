import fc from 'fast-check';
import { expect, test } from 'vitest';
import { commonGrammar, infix, parseWhole, scanString, SET_OPERATORS } from './parser';
import { printTree } from './print-tree';

const GRAMMAR = {
  ...commonGrammar(21),
  ...SET_OPERATORS,
  ':': { ...infix('range', 15), alone: 'all', prefix: ['upTo', 15], suffix: 'from' },
};

/** Tokens have spaces between them, and their position is their number. */
function parse(source) {
  const words = [...source.split(' '), 'end'];
  const typeOf = (word) => (word in GRAMMAR || word === ')' || word === 'end' ? word : 'symbol');
  return parseWhole(GRAMMAR, words.map((value, position) => ({ type: typeOf(value), value, position })).values());
}

const outline = ({ type, value, args }) => (type === 'symbol' ? value : `${type}(${args.map(outline).join(' ')})`);

test.each([
  ['a or b and not c', 'or(a and(b not(c)))'],
  ['a - b - c', 'minus(minus(a b) c)'],
  ['a - - b', 'minus(a negate(b))'],
  ['not a and b', 'and(not(a) b)'],
  ['( a or b ) and c', 'and(group(or(a b)) c)'],
  ['a or b | c + d', 'or(a b c d)'],
  ['f ( )', 'call(f)'],
  ['f ( a , b or c , d )', 'call(f list(a or(b c) d))'],
  ['a : b', 'range(a b)'],
  ['a : or : b or :', 'or(from(a) upTo(b) all())'],
])('%s groups as %s', (source, grouped) => {
  expect(outline(parse(source))).toBe(grouped);
});

test.each([
  ['( a', 'unexpected token: end', 2],
  ['a and', 'not a prefix: end', 2],
  ['a not b', 'not an infix: not', 1],
  ['a b', 'invalid token', 1],
])('%s is refused: %s', (source, message, position) => {
  expect(() => parse(source)).toThrow(expect.objectContaining({ message, position }));
});

test('a fully bracketed expression parses to the tree that it was written from', () => {
  const { expression } = fc.letrec((tie) => ({
    expression: fc.oneof(
      { maxDepth: 5 },
      fc.constantFrom('a', 'b').map((name) => ({ source: name, grouped: name })),
      fc
        .tuple(fc.constantFrom('and', 'or'), tie('expression'), tie('expression'))
        .map(([type, left, right]) => ({
          source: `( ${left.source} ${type} ${right.source} )`,
          grouped: `group(${type}(${left.grouped} ${right.grouped}))`,
        })),
    ),
  }));
  fc.assert(
    fc.property(expression, ({ source, grouped }) => {
      expect(outline(parse(source))).toBe(grouped);
    }),
  );
});

test('nesting is limited, but the length of an `or` is not', () => {
  expect(() => parse(`${'( '.repeat(300)}a`)).toThrow('nested more than 200 levels deep');
  expect(() => parse(`${'a and '.repeat(300)}a`)).toThrow('nested more than 200 levels deep');
  expect(parse(`${'a or '.repeat(3000)}a`).args).toHaveLength(3001);
});

test('a string has escapes unless it is raw', () => {
  expect(scanString(String.raw`x 'a\'\n' y`, 2)).toEqual([{ type: 'string', value: "a'\n", position: 3 }, 9]);
  expect(scanString(String.raw`r"a\n"`, 0)).toEqual([{ type: 'string', value: 'a\\n', position: 2 }, 6]);
  expect(scanString('rev', 0)).toBeUndefined();
});

test('a tree is printed as by hg debugrevspec', () => {
  expect(printTree(parse('f ( )'), true)).toBe("(func\n  (symbol 'f')\n  None)");
  expect(printTree(parse('1 or 2 and not 3'), true)).toBe(
    "(or\n  (list\n    (symbol '1')\n    (and\n      (symbol '2')\n      (not\n        (symbol '3')))))",
  );
});
