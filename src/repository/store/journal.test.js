import fc from 'fast-check';
import { expect, test } from 'vitest';
import { anyByteString, bytesOf } from '../../../tests/support/bytes.js';
import { Folder } from '../../foundation/vfs/folder';
import { PackVfs } from '../../foundation/vfs/packs/pack-vfs';
import { Journal, playBack } from './journal';
import { StoreFiles } from './store-files';

const BEFORE = { bookmarks: 'marks', 'store/00changelog.i': 'changes', 'store/data/a.i': 'file' };

function newRepository() {
  const hg = new Folder(new PackVfs(), '/.hg');
  for (const [name, text] of Object.entries(BEFORE)) hg.write(name, text);
  return { hg, files: new StoreFiles(hg.folder('store'), new Set(['store'])) };
}

function filesIn(hg) {
  const names = [...hg.walk()].filter(([, kind]) => kind === 'file');
  return Object.fromEntries(names.map(([name]) => [name, hg.readString(name)]));
}

const STEPS = {
  append: (journal, name, text) => journal.append(name, bytesOf(text)),
  replace: (journal, name, text) => journal.replace('', name, text),
  replaceOutside: (journal, name, text) =>
    journal.replace('plain', name === 'data/a.i' ? 'bookmarks' : 'dirstate', text),
  truncate: (journal) => journal.truncate('data/a.i', 1),
};
const anyStep = fc.tuple(
  fc.constantFrom(...Object.keys(STEPS)),
  fc.constantFrom('00changelog.i', 'data/a.i', 'data/new.i'),
  anyByteString(),
);

test.each(['journal', 'undo'])('playing back the %s restores every file and leaves nothing else', (stage) => {
  const check = (steps) => {
    const { hg, files } = newRepository();
    const journal = new Journal(files, hg);
    for (const [step, name, text] of steps) STEPS[step](journal, name, text);
    if (stage === 'undo') {
      journal.prepareUndo();
      journal.finish();
    }
    playBack(files, hg, stage);
    expect(filesIn(hg)).toEqual(BEFORE);
  };
  fc.assert(fc.property(fc.array(anyStep), check), { numRuns: 40 });
});

test('a last line that a crash cut short is ignored', () => {
  const { hg, files } = newRepository();
  hg.write('store/journal', '00changelog.i\x003\ndata/a.i\x001');
  playBack(files, hg, 'journal');
  expect(filesIn(hg)).toEqual({ ...BEFORE, 'store/00changelog.i': 'cha' });
});

test.each([
  ['../../outside\x000\n', 'outside the repository'],
  ['data/a.i\x0099\n', 'attempted to truncate'],
])('the journal %j is refused, and nothing changes', (text, message) => {
  const { hg, files } = newRepository();
  hg.write('store/journal', text);
  expect(() => playBack(files, hg, 'journal')).toThrow(message);
  expect(filesIn(hg)).toEqual({ ...BEFORE, 'store/journal': text });
});
