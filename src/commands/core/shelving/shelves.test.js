import { expect, onTestFinished, test, vi } from 'vitest';
import { Folder } from '../../../foundation/vfs/folder';
import { PackVfs } from '../../../foundation/vfs/packs/pack-vfs';
import { Shelves } from './shelves';

test('shelves keep their order while the clock stands still', () => {
  vi.setSystemTime(1_700_000_000_000);
  onTestFinished(() => vi.useRealTimers());
  const shelves = new Shelves({ hg: new Folder(new PackVfs(), '/.hg') });
  for (const name of ['m', 'z', 'b']) {
    for (const ending of ['hg', 'patch', 'shelve']) shelves.folder.write(`${name}.${ending}`, '');
    shelves.markNewest(name);
  }
  expect(shelves.list().map(({ name }) => name)).toEqual(['b', 'z', 'm']);
});
