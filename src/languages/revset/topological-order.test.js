import fc from 'fast-check';
import { expect, test } from 'vitest';
import { anyGraph, dagOf, leadsTo } from '../../../tests/support/graphs.js';
import { sortTopologically } from './topological-order';

test('every revision comes once, before all its ancestors', () => {
  fc.assert(
    fc.property(anyGraph, ({ dag, some, others }) => {
      const revs = [...new Set([...some, ...others])];
      const order = sortTopologically(dag, revs, []);
      expect(order.toSorted()).toEqual(revs.toSorted());
      expect(order.filter((rev, at) => order.slice(at + 1).some((later) => leadsTo(dag, rev, later)))).toEqual([]);
    }),
  );
});

test('lines of history stay together, in the order that hg gives', () => {
  const dag = dagOf([[], [0], [1], [2], [1], [4], [3], [6, 5], [1], [8], [5], [], [11]]);
  expect(sortTopologically(dag, dag.revs, [])).toEqual([12, 11, 10, 7, 6, 5, 4, 3, 2, 9, 8, 1, 0]);
  expect(sortTopologically(dag, dag.revs.slice(0, 11), [9])).toEqual([9, 8, 10, 7, 6, 5, 4, 3, 2, 1, 0]);
  expect(sortTopologically(dag, [0, 3, 4, 7, 9, 10], [])).toEqual([10, 7, 4, 3, 9, 0]);
});
