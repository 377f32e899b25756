import fc from 'fast-check';
import { expect, test } from 'vitest';
import { anyByteString, bytesOf, textOf } from '../../../tests/support/bytes.js';
import { Folder } from './folder';
import { OverlayVfs } from './overlay-vfs';
import { PackVfs } from './packs/pack-vfs';

function newFileSystem() {
  const vfs = new PackVfs();
  vfs.write('/a', bytesOf('first file'));
  vfs.write('/d/b', bytesOf('second file'));
  return vfs;
}

function describeAll(vfs, offset = 0, length = Infinity) {
  const files = [...new Folder(vfs, '/').walk()].filter(([, kind]) => kind === 'file');
  return files.map(([name]) => [name, vfs.stat(`/${name}`).size, textOf(vfs.read(`/${name}`, offset, length))]);
}

const CHANGES = {
  write: (vfs, path, text) => vfs.write(path, bytesOf(text)),
  append: (vfs, path, text) => vfs.append(path, bytesOf(text)),
  truncate: (vfs, path) => vfs.stat(path) && vfs.truncate(path, vfs.stat(path).size >> 1),
  remove: (vfs, path) => vfs.stat(path) && vfs.remove(path),
  rename: (vfs, path) => vfs.stat(path) && vfs.rename(path, '/moved'),
};
const anyChange = fc.tuple(
  fc.constantFrom(...Object.keys(CHANGES)),
  fc.constantFrom('/a', '/d/b', '/new/c'),
  anyByteString(),
);

test('an overlay reads like a file system that was changed, and the one below stays as it was', () => {
  const check = (changes, offset, length) => {
    const below = newFileSystem();
    const overlay = new OverlayVfs(below);
    const changed = newFileSystem();
    for (const vfs of [overlay, changed]) for (const [change, path, text] of changes) CHANGES[change](vfs, path, text);
    expect(describeAll(overlay, offset, length)).toEqual(describeAll(changed, offset, length));
    expect(describeAll(below)).toEqual(describeAll(newFileSystem()));
  };
  fc.assert(fc.property(fc.array(anyChange), fc.nat(15), fc.nat(30), check), { numRuns: 60 });
});

test('a removed file cannot be read, and a folder with files cannot be removed', () => {
  const overlay = new OverlayVfs(newFileSystem());
  overlay.remove('/a');
  expect(() => overlay.read('/a')).toThrow(expect.objectContaining({ code: 'ENOENT' }));
  expect(() => overlay.remove('/d')).toThrow(expect.objectContaining({ code: 'ENOTEMPTY' }));
});
