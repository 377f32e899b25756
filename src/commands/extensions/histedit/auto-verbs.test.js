import { expect, test } from 'vitest';
import { applyAutoVerbs } from './auto-verbs';

test('a summary names a verb, and the whole summary of the changeset to follow', () => {
  const summaries = ['first', 'second', 'roll! first', 'mess! fir', 'EDIT! second', 'drop!', 'f! first'];
  const steps = summaries.map((node) => ({ verb: 'pick', node }));
  expect(applyAutoVerbs(steps, ({ node }) => node).map(({ verb, node }) => `${verb} ${node}`)).toEqual([
    'pick first',
    'roll roll! first',
    'pick second',
    'edit EDIT! second',
    'mess mess! fir',
    'drop drop!',
    'pick f! first',
  ]);
});
