import fc from 'fast-check';
import { expect, test } from 'vitest';
import { anyGraph, dagOf, leadsTo } from '../../../tests/support/graphs.js';
import { nextBisectStep } from './bisect';
import {
  ancestors,
  ancestryTest,
  between,
  commonAncestor,
  commonAncestorHeads,
  descendants,
  independent,
  onlyIn,
} from './graph';
import { edgeFinder } from './graph-edges';

const forAnyGraph = (check) => fc.assert(fc.property(anyGraph, check));
const isBelow = (dag, heads) => (rev) => heads.some((head) => leadsTo(dag, rev, head));
const isAbove = (dag, roots) => (rev) => roots.some((root) => leadsTo(dag, root, rev));

test('ancestors come once each, descending, and descendants ascending', () => {
  forAnyGraph(({ dag, some }) => {
    expect([...ancestors(dag, some)]).toEqual(dag.revs.filter(isBelow(dag, some)).reverse());
    expect([...descendants(dag, some)]).toEqual(dag.revs.filter(isAbove(dag, some)));
  });
});

test('an ancestry test gives the right answers in any order of questions', () => {
  forAnyGraph(({ dag, some, others }) => {
    expect(others.filter(ancestryTest(dag, some))).toEqual(others.filter(isBelow(dag, some)));
  });
});

test('a range has what lies above a root and below a head', () => {
  forAnyGraph(({ dag, some, others }) => {
    expect(between(dag, some, others)).toEqual(dag.revs.filter(isAbove(dag, some)).filter(isBelow(dag, others)));
  });
});

test('onlyIn leaves out all that the bases have', () => {
  forAnyGraph(({ dag, some, others }) => {
    const wanted = dag.revs.filter((rev) => isBelow(dag, some)(rev) && !isBelow(dag, others)(rev));
    expect(onlyIn(dag, some, others)).toEqual(wanted);
  });
});

const topsOf = (dag, revs) => revs.filter((rev) => !revs.some((other) => other !== rev && leadsTo(dag, rev, other)));

test('independent revisions are no ancestors of each other', () => {
  forAnyGraph(({ dag, some }) => {
    expect(independent(dag, some)).toEqual(topsOf(dag, some));
  });
});

test('the heads of the common ancestors are all found, from either side', () => {
  forAnyGraph(({ dag, some: [left], others: [right] }) => {
    const common = dag.revs.filter((rev) => leadsTo(dag, rev, left) && leadsTo(dag, rev, right));
    expect(commonAncestorHeads(dag, left, right)).toEqual(topsOf(dag, common).reverse());
    expect(commonAncestorHeads(dag, right, left)).toEqual(topsOf(dag, common).reverse());
  });
});

test('after a criss-cross merge, the common ancestor is the deepest, and then the one with the lowest node', () => {
  const withNodes = (parents, nodes) => ({ ...dagOf(parents), node: (rev) => nodes[rev] });
  const level = [[], [0], [0], [1, 2], [2, 1]];
  expect(commonAncestor(withNodes(level, 'abcde'), 3, 4)).toBe(1);
  expect(commonAncestor(withNodes(level, 'acbde'), 3, 4)).toBe(2);
  expect(commonAncestor(withNodes([[], [0], [1], [0], [2, 3], [3, 2]], 'abzcde'), 4, 5)).toBe(2);
});

test('an edge of a drawn graph leads to each shown ancestor that no shown one stands before', () => {
  forAnyGraph(({ dag, some: shown }) => {
    const nearest = (rev) => dag.parents(rev).flatMap((parent) => (shown.includes(parent) ? parent : nearest(parent)));
    const edgesOf = edgeFinder(
      dag,
      (rev) => shown.includes(rev),
      () => Math.min(...shown),
    );
    for (const rev of shown) {
      const drawn = edgesOf(rev).filter(({ kind }) => kind !== 'missing');
      expect(drawn.map(({ to }) => to).sort()).toEqual([...new Set(nearest(rev))].sort());
      for (const { to, kind } of drawn) expect(kind).toBe(dag.parents(rev).includes(to) ? 'parent' : 'indirect');
    }
  });
});

test('a bisection ends at the changeset that broke things', () => {
  forAnyGraph(({ dag: forest, some: [picked] }) => {
    // One root under everything, and a chain of merges above everything.
    const parents = [
      [],
      ...forest.revs.map((rev) => [...forest.parents(rev).map((parent) => parent + 1), 0].slice(0, 2)),
    ];
    for (const rev of forest.revs.slice(0, -1)) parents.push([parents.length - 1, rev + 1]);
    const dag = dagOf(parents);
    const culprit = picked + 1;
    const state = { good: [0], bad: [dag.length - 1], skip: [] };
    let step = nextBisectStep(dag, state);
    while (step.remaining) {
      state[leadsTo(dag, culprit, step.revs[0]) ? 'bad' : 'good'].push(step.revs[0]);
      step = nextBisectStep(dag, state);
    }
    expect(step).toEqual({ revs: [culprit], remaining: 0, seeksGood: false });
  });
});
