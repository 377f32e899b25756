import { expect, test } from 'vitest';
import { formatRebaseState, parseRebaseState } from './state';

const NULL = '0'.repeat(40);
const NODES = [
  'bb7e13c3233841a5988603568afbac6e91588aa7',
  '71d807c1d2b714c0dca7ba0013e5b1dc3ebf8397',
  '7768332a0d4d4f7f542ca545a70c6b3bd525095e',
  'bf683dcad609f2816b5bb61433f76336479da183',
  'f24b8bfc0cd7e99bc502b2ab1a6323109ce04ac1',
];
const nodeOf = (rev) => NODES[rev] ?? NULL;
const parse = (text) => parseRebaseState(text, (node) => NODES.indexOf(node));

/** Written by `hg rebase -s 1 -d 3 --keep`, which stopped at a conflict in 2. */
const STOPPED = `${NODES[3]}

${NULL}
0
1
0
mark
${NODES[1]}:${NODES[4]}:${NODES[3]}
${NODES[2]}:-1:${NODES[3]}
`;

test("hg's file gives the options, the copies so far and what is left", () => {
  expect(parse(STOPPED)).toEqual({
    startedAt: 3,
    outsideParent: -1,
    collapses: false,
    keeps: true,
    keepsBranches: false,
    bookmark: 'mark',
    moves: new Map([
      [1, { destination: 3, result: 4, isSkipped: false }],
      [2, { destination: 3, isSkipped: false }],
    ]),
  });
});

test('the same state is written as hg wrote it', () => {
  expect(formatRebaseState(parse(STOPPED), nodeOf)).toBe(STOPPED);
});

test('a source whose result is the copy of an earlier one was skipped', () => {
  const { moves } = parse(STOPPED.replace('-1', NODES[4]));
  expect([...moves.values()].map(({ isSkipped }) => isSkipped)).toEqual([false, true]);
});

test('a file that ends within its header is refused', () => {
  expect(() => parse(STOPPED.slice(0, 60))).toThrow('.hg/rebasestate is incomplete');
});
