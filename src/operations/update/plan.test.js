import { expect, test } from 'vitest';
import { actionWithoutMerge } from './plan';

const BASE = { path: 'f', node: 'base', flags: '' };

/** What a side may have done to the file. */
const versionsOf = (side) => ({
  nothing: BASE,
  chmod: { ...BASE, flags: 'x' },
  edit: { ...BASE, node: side },
  both: { ...BASE, node: side, flags: 'x' },
  link: { ...BASE, node: side, flags: 'l' },
});

function describeAction(action) {
  if (!action) return 'merge';
  return action.flags ? `${action.type} ${action.flags}` : action.type;
}

// From `hg merge --debug`. The columns are the other side's changes, in the order above.
test.each([
  ['nothing', ['keep', 'set-flags x', 'get', 'get x', 'get l']],
  ['edit', ['keep', 'set-flags x', 'merge', 'merge', 'merge']],
  ['both', ['keep', 'set-flags x', 'merge', 'merge', 'merge']],
  ['link', ['keep', 'merge', 'merge', 'merge', 'merge']],
])('a local change of "%s" meets each change of the other side as in hg', (change, expected) => {
  const mine = versionsOf('local')[change];
  const actions = Object.values(versionsOf('other')).map((theirs) => actionWithoutMerge(mine, theirs, BASE));
  expect(actions.map(describeAction)).toEqual(expected);
});

test("a local executable bit stays on the other side's new content, unless that is a link", () => {
  const { edit, link } = versionsOf('other');
  const { chmod } = versionsOf('local');
  expect(actionWithoutMerge(chmod, edit, BASE)).toEqual({ type: 'get', flags: 'x' });
  expect(actionWithoutMerge(chmod, link, BASE)).toBeUndefined();
});
