import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseDag } from './dag-text';

const parentsIn = (text) => parseDag(text).nodes.map(({ parents }) => parents);

// The graphs are those that `hg debugbuilddag` builds.
test.each([
  ['labels mark a fork and a merge', '+2:f +1:a <f +1 /a', [[-1], [0], [1], [1], [3, 2]]],
  ['numbers count back, and $ starts a new root', '+3 *3/1 $ . .', [[-1], [0], [1], [0, 2], [-1], [4]]],
  ['a comment ends with its line', '.:x . *x # note\n <2 +2', [[-1], [0], [0], [1], [3]]],
])('%s', (_, text, parents) => {
  expect(parentsIn(text)).toEqual(parents);
});

test('a label names the node before it', () => {
  expect(Object.fromEntries(parseDag('+2:f +1:a <f +1').labels)).toEqual({ f: 1, a: 2 });
});

test('a branch applies to the nodes after it, and may be quoted', () => {
  expect(parseDag('. @"my br" .').nodes.map(({ branch }) => branch)).toEqual(['default', 'my br']);
});

test('an invalid character is reported with the text that starts there', () => {
  expect(() => parseDag('+1 ?abcdefghijklmn')).toThrow('invalid character in dag description: ?abcdefghi...');
});

test.each(['+2 *nowhere', '+2 *0', '+2 <4'])('%s refers to no node, and is refused', (text) => {
  expect(() => parseDag(text)).toThrow('unknown reference');
});

test('every parent comes before its child', () => {
  const elements = fc.array(fc.constantFrom('.', '+2', '*2', '/3', '*1/2', '<2', '$', ':a', '/a', '<a'));
  fc.assert(
    fc.property(elements, (chosen) => {
      const graph = parentsIn(['+3:a', ...chosen].join(' '));
      expect(graph.filter((parents, rev) => parents.some((parent) => parent >= rev))).toEqual([]);
    }),
  );
});
