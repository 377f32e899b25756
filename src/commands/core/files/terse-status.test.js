import { expect, test } from 'vitest';
import { emptyStatus } from '../../../repository/changesets/status';
import { collapseFolders } from './terse-status';

// The expected lists are those of `hg status --terse` for these files.
const STATUS = {
  ...emptyStatus(),
  added: ['docs/d'],
  unknown: ['lib/new/x', 'lib/new/y', 'out/deep/p', 'out/o', 'top'],
  clean: ['lib/a'],
};

test('the outermost folder with only one status stands for its files', () => {
  expect(collapseFolders(STATUS, 'u').unknown).toEqual(['lib/new/', 'out/', 'top']);
});

test('only the statuses that are named are shortened', () => {
  expect(collapseFolders(STATUS, 'a')).toEqual({ ...STATUS, added: ['docs/'] });
});

test('a letter that is no status is refused', () => {
  expect(() => collapseFolders(STATUS, 'uz')).toThrow("'z' not recognized");
});
