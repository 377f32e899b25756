import { expect, test } from 'vitest';
import { planPush } from './push-plan';

// Messages and exit codes are those of Mercurial 6.3.2.
const seriesWith = (...guarded) =>
  ['p1', 'p2', 'p3', 'p4'].map((name) => ({ name, blockingGuards: guarded.includes(name) ? ['+x'] : [] }));
const namesIn = (patches) => patches.map(({ name }) => name);

test('with no goal, the next patch that is not guarded is pushed', () => {
  const { passedOver, patches } = planPush(seriesWith('p2'), 'p1', {});
  expect(namesIn(passedOver)).toEqual(['p2']);
  expect(namesIn(patches)).toEqual(['p3']);
});

test('a target ends the push even with --all', () => {
  expect(namesIn(planPush(seriesWith(), undefined, { target: 'p2', all: true }).patches)).toEqual(['p1', 'p2']);
});

test('--all runs to the end of the series, so that guarded patches on the way are named', () => {
  expect(namesIn(planPush(seriesWith('p4'), 'p2', { all: true }).patches)).toEqual(['p3', 'p4']);
});

test('--move pushes the target alone', () => {
  expect(namesIn(planPush(seriesWith(), undefined, { target: 'p3', move: true }).patches)).toEqual(['p3']);
});

test.each([
  [[], 'p4', {}, 'patch series already fully applied', 1],
  [[], 'p4', { all: true }, 'all patches are currently applied', 0],
  [['p4'], 'p3', { all: true }, 'patch series already fully applied', 1],
  [[], 'p2', { target: 'p2' }, 'qpush: p2 is already at the top', 0],
  [['p1'], 'p3', { target: 'p1' }, "cannot push 'p1' - guarded by '+x'", 1],
])('with %j guarded and %s on top, %j pushes nothing', (guarded, top, goal, message, exitCode) => {
  expect(planPush(seriesWith(...guarded), top, goal)).toMatchObject({ kind: 'nothing', message, exitCode });
});

test('a patch before the top one is refused', () => {
  expect(planPush(seriesWith(), 'p3', { target: 'p2' })).toEqual({
    kind: 'refusal',
    message: 'cannot push to a previous patch: p2',
  });
});
