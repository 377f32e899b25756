import { expect, test } from 'vitest';
import { blockingGuards } from './guards';

test.each([
  [[], ['x'], []],
  [['-x'], [], []],
  [['+x', '+y'], [], ['+x', '+y']],
  [['+x', '+y'], ['y'], []],
  [['+x', '-y'], ['x', 'y'], ['-y']],
])('of the guards %j, with %j selected, %j block the patch', (guards, selected, blocking) => {
  expect(blockingGuards(guards, selected)).toEqual(blocking);
});
