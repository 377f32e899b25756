// The choices and messages for differing bids are those of `hg merge --verbose` on a criss-cross history.
import { expect, test } from 'vitest';
import { pickBid } from './auction';

const KEEP = { type: 'keep' };
const GET = { type: 'get', flags: '' };
const mergeFrom = (base) => ({ type: 'merge', localPath: 'f', otherPath: 'f', basePath: 'f', base });

function auction(...bids) {
  const said = { notes: '', warnings: '' };
  const ui = {
    note(text) {
      said.notes += text;
    },
    warn(text) {
      said.warnings += text;
    },
  };
  const winner = pickBid(ui, 'f', bids);
  return { winner, ...said };
}

test('equal bids are a consensus', () => {
  expect(auction(GET, { ...GET })).toEqual({ winner: GET, notes: ' f: consensus for g\n', warnings: '' });
});

test.each([
  ['keep', KEEP],
  ['get', GET],
])('%s wins over a merge, in either order', (name, winner) => {
  const expected = { winner, notes: ` f: picking '${name}' action\n`, warnings: '' };
  expect(auction(winner, mergeFrom(1))).toEqual(expected);
  expect(auction(mergeFrom(1), winner)).toEqual(expected);
});

test('merges from different bases are ambiguous, and the first is taken with a warning', () => {
  expect(auction(mergeFrom(1), mergeFrom(2))).toEqual({
    winner: mergeFrom(1),
    notes: ' f: multiple bids for merge action:\n  versions differ -> m\n  versions differ -> m\n',
    warnings: ' f: ambiguous merge - picked m action\n',
  });
});
