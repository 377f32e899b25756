import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ascending, descending, range } from '../../foundation/base/collections';
import { JoinedSet, RevSet, Span, WalkedSet, WholeRepository } from './rev-set';

const ALL = range(0, 12);
const anyRev = fc.constantFrom(...ALL);
const anyRevs = fc.uniqueArray(anyRev);
const isVisible = (rev) => rev !== 5;

// Each operation on a set, beside the same operation on a plain array.
const listed = (revs) => ({ set: RevSet.of(revs), revs });
const walked = ([unsorted, isDescending]) => {
  const revs = unsorted.toSorted(isDescending ? descending : ascending);
  return { set: new WalkedSet(revs, isDescending), revs };
};
const span = ([low, high]) => ({ set: new Span(low, high, isVisible), revs: range(low, high + 1).filter(isVisible) });
const reversed = ({ set, revs }) => ({ set: set.reversed(), revs: revs.toReversed() });
const sorted = ([{ set, revs }, isDescending]) => ({
  set: set.sorted(isDescending),
  revs: revs.toSorted(isDescending ? descending : ascending),
});
const both = ([left, right]) => ({
  set: left.set.and(right.set),
  revs: left.revs.filter((rev) => right.revs.includes(rev)),
});
const either = ([left, right]) => ({
  set: new JoinedSet([left.set, right.set]),
  revs: [...new Set([...left.revs, ...right.revs])],
});

const { anySet } = fc.letrec((tie) => ({
  anySet: fc.oneof(
    { maxDepth: 4 },
    fc.oneof(anyRevs.map(listed), fc.tuple(anyRevs, fc.boolean()).map(walked), fc.tuple(anyRev, anyRev).map(span)),
    tie('anySet').map(reversed),
    fc.tuple(tie('anySet'), fc.boolean()).map(sorted),
    fc.tuple(tie('anySet'), tie('anySet')).map(both),
    fc.tuple(tie('anySet'), tie('anySet')).map(either),
  ),
}));

test('any combination of sets has the members and the order of the same combination of arrays', () => {
  fc.assert(
    fc.property(anySet, anyRev, ({ set, revs }, rev) => {
      expect(set.has(rev)).toBe(revs.includes(rev));
      expect(set.take(rev)).toEqual(revs.slice(0, rev));
      expect([set.first(), set.last()]).toEqual([revs[0], revs.at(-1)]);
      expect([...set]).toEqual(revs);
      expect(ALL.filter((one) => set.has(one))).toEqual(revs.toSorted(ascending));
    }),
  );
});

test('the whole repository does not list the null revision, but keeps it in an intersection', () => {
  const whole = new WholeRepository(0, 2, isVisible);
  expect([...whole]).toEqual([0, 1, 2]);
  expect([...whole.among([2, -1])]).toEqual([-1, 2]);
});

test('a walk goes no further than a question needs', () => {
  const walk = ALL.values();
  const set = new WalkedSet(walk, false);
  expect(set.has(3)).toBe(true);
  expect(set.take(2)).toEqual([0, 1]);
  expect(walk.next().value).toBe(4);
});
