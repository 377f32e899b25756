import { expect, test } from 'vitest';
import { applyMailmap } from './mailmap';

const MAILMAP = 'Ann Lee <ann@x.org>\n<new@x.org> <old@x.org> # moved\nBo B <bo@x.org> bob <shared@x.org>\n';

// The results are those of hg 6.3.
test.each([
  ['ann <ann@x.org>', 'Ann Lee <ann@x.org>'],
  ['Cy <old@x.org>', 'Cy <new@x.org>'],
  ['bob <shared@x.org>', 'Bo B <bo@x.org>'],
  ['eve <shared@x.org>', 'eve <shared@x.org>'],
  ['ann@x.org', 'ann@x.org'],
])('%s is shown as %s', (user, shown) => {
  expect(applyMailmap(MAILMAP, user)).toBe(shown);
});
