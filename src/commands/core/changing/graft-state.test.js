import { expect, test } from 'vitest';
import { formatGraftState, parseGraftState } from './graft-state';

const NODE = 'c802e8be9d42503f34eee77507dff74339e3328e';
const STATE = { nodes: [NODE], newnodes: [], user: 'ann', log: true };
/** What `hg graft -u ann --log` wrote at a conflict. */
const WRITTEN_BY_HG = `1\n\xa4Clog\xf5Hnewnodes\x80Enodes\x81X(${NODE}DuserCann`;

test('reads the state that hg writes', () => {
  expect(parseGraftState(WRITTEN_BY_HG)).toEqual(STATE);
});

test('writes the same bytes as hg, without the options that were not given', () => {
  expect(formatGraftState({ ...STATE, date: undefined, no_commit: false })).toBe(WRITTEN_BY_HG);
});

test('reads the older list of nodes', () => {
  const other = '1'.repeat(40);
  expect(parseGraftState(`${other}\n${NODE}\n`)).toEqual({ nodes: [other, NODE] });
});

test('new changesets are written as raw bytes, and read in hex too', () => {
  const raw = Buffer.from(NODE, 'hex').toString('latin1');
  const withNew = (stored) => WRITTEN_BY_HG.replace('\x80', () => `\x81${stored}`);
  expect(formatGraftState({ ...STATE, newnodes: [NODE] })).toBe(withNew(`T${raw}`));
  expect(parseGraftState(withNew(`T${raw}`)).newnodes).toEqual([NODE]);
  expect(parseGraftState(withNew(`X(${NODE}`)).newnodes).toEqual([NODE]);
});
