import fc from 'fast-check';
import { expect, test } from 'vitest';
import { anyByteString } from '../../../tests/support/bytes.js';
import { printTree } from '../syntax/print-tree';
import { parsePlainRange, parseRevset, quoteRevset } from './parser';

const oneLine = (tree) => printTree(tree, true).replace(/\s+/g, ' ');

// The trees are those of `hg debugrevspec -p parsed`.
test.each([
  ['a+b&c', "(or (list (symbol 'a') (and (symbol 'b') (symbol 'c'))))"],
  ['not a::b', "(not (dagrange (symbol 'a') (symbol 'b')))"],
  ['a^:b', "(range (parentpost (symbol 'a')) (symbol 'b'))"],
  ['a~2^1', "(parent (ancestor (symbol 'a') (symbol '2')) (symbol '1'))"],
  ['a..b', "(dagrange (symbol 'a') (symbol 'b'))"],
  ['a-b', "(minus (symbol 'a') (symbol 'b'))"],
  ['f(x,k=1)', "(func (symbol 'f') (list (symbol 'x') (keyvalue (symbol 'k') (symbol '1'))))"],
  ['a%b', "(only (symbol 'a') (symbol 'b'))"],
  ['::a', "(dagrangepre (symbol 'a'))"],
  ['a::', "(dagrangepost (symbol 'a'))"],
  ['a##b', "(_concat (symbol 'a') (symbol 'b'))"],
  ['a.b/c@d', "(symbol 'a.b/c@d')"],
])('%s is grouped as hg groups it', (source, tree) => {
  expect(oneLine(parseRevset(source))).toBe(tree);
});

test.each([
  ['/a', 0, "syntax error in revset '/a'"],
  ['a $', 2, "syntax error in revset 'a $'"],
  ['a b', 2, 'invalid token'],
  ['(a', 2, 'unexpected token: end'],
  ['a and', 5, 'not a prefix: end'],
  ['"a', 1, 'unterminated string'],
])('%s is refused at position %i, as by hg', (source, position, message) => {
  expect(() => parseRevset(source)).toThrow(expect.objectContaining({ position, message }));
});

test("a repository's own names need no quotes", () => {
  const isName = (name) => ['a-b', 'x (y)'].includes(name);
  expect(oneLine(parseRevset('a-b::', isName))).toBe("(dagrangepost (symbol 'a-b'))");
  expect(oneLine(parsePlainRange('x (y):', isName))).toBe("(rangepost (symbol 'x (y)'))");
  expect(parsePlainRange('x (y):other', isName)).toBeUndefined();
});

test('any quoted text is read back as one string', () => {
  fc.assert(
    fc.property(anyByteString(), (value) => {
      expect(parseRevset(quoteRevset(value))).toMatchObject({ type: 'string', value });
    }),
  );
});
