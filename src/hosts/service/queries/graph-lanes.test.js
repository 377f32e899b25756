import fc from 'fast-check';
import { expect, test } from 'vitest';
import { GraphLanes } from './graph-lanes';

/** For each revision, how far back each of its parents is. */
const histories = fc.array(fc.uniqueArray(fc.integer({ min: 1, max: 6 }), { maxLength: 2 }), { maxLength: 40 });

function lanesOf(history) {
  const parentsOf = (rev) => history[rev].map((distance) => rev - distance).filter((parent) => parent >= 0);
  const revs = [...history.keys()].reverse();
  return {
    revs,
    parentsOf,
    lanes: new GraphLanes(revs, (rev) => parentsOf(rev).map((to) => ({ to, kind: 'parent' }))),
  };
}

test('the lines that leave a changeset lead to exactly its parents', () => {
  fc.assert(
    fc.property(histories, (history) => {
      const { revs, parentsOf, lanes } = lanesOf(history);
      const rows = lanes.rows(0, revs.length);
      const follow = (index, lane) =>
        rows[index].lane === lane
          ? revs[index]
          : follow(index + 1, rows[index].below.find(({ from }) => from === lane).to);
      for (const [index, { lane, below }] of rows.entries()) {
        const reached = below.filter(({ from }) => from === lane).map(({ to }) => follow(index + 1, to));
        expect(reached).toEqual(parentsOf(revs[index]));
      }
    }),
  );
});

test('a jump far down gives the same rows as scrolling there', () => {
  const history = Array.from({ length: 1500 }, (_, rev) => (rev % 7 ? [2] : [1, 5]));
  const whole = lanesOf(history).lanes.rows(0, history.length);
  const { lanes } = lanesOf(history);
  expect(lanes.rows(1400, 1410)).toEqual(whole.slice(1400, 1410));
  expect(lanes.rows(600, 610)).toEqual(whole.slice(600, 610));
});
