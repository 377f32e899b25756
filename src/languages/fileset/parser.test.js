import { expect, test } from 'vitest';
import { printTree } from '../syntax/print-tree';
import { parseFileset } from './parser';

// The trees are those of `hg debugfileset -p parsed`.
test.each([
  ['a or b and not c', "(or (symbol 'a') (and (symbol 'b') (not (symbol 'c'))))"],
  ['glob:*.c - b', "(minus (kindpat (symbol 'glob') (symbol '*.c')) (symbol 'b'))"],
  ['**/{a}.[ch]', "(symbol '**/{a}.[ch]')"],
  ['size(">1k")', "(func (symbol 'size') (string '>1k'))"],
])('%s is grouped as hg groups it', (source, tree) => {
  expect(printTree(parseFileset(source), false).replace(/\s+/g, ' ')).toBe(tree);
});

test.each([
  ['a$', 1, 'syntax error'],
  ['a b', 2, 'invalid token'],
  ['(a', 2, 'unexpected token: end'],
])('%s is refused at position %i, as by hg', (source, position, message) => {
  expect(() => parseFileset(source)).toThrow(expect.objectContaining({ position, message }));
});
