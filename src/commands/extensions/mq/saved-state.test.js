import { expect, test } from 'vitest';
import { formatSavedState, parseSavedState } from './saved-state';

const node = '12d3b4350e5d3f342106d40f89da6b5bcac6df01';
const state = { title: 'hg patches saved state', applied: [{ node, name: 'p0' }], lines: ['p0', 'p1 #+x'] };

test('a saved state is written as qsave of hg writes it', () => {
  expect(formatSavedState(state)).toBe(`hg patches saved state\n\nPatch Data:\n${node}:p0\n:p0\n:p1 #+x\n`);
});

test("a state with the parents of the queue's repository reads back whole", () => {
  const versioned = { ...state, queueParents: [node, '0'.repeat(40)] };
  expect(parseSavedState(formatSavedState(versioned))).toEqual(versioned);
});

test('an ordinary description holds no state', () => {
  expect(parseSavedState('fix the parser')).toBeUndefined();
});
