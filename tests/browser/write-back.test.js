// The browser's private file system hands out the same handles as a folder picker.
import { createHg } from 'hgwasm';
import { beforeEach, describe, expect, test } from 'vitest';
import { SMALL } from '../support/fixtures.js';
import { realHg, Twin } from '../support/twin.js';

let twin, folder;
const newHandle = async () =>
  (await navigator.storage.getDirectory()).getDirectoryHandle(crypto.randomUUID(), { create: true });
const run = (...args) => twin.hg.run(args, { cwd: '/picked', env: { HGUSER: 'test' } });
const readFrom = async (name) => (await (await folder.getFileHandle(name)).getFile()).text();

async function writeTo(name, text) {
  const stream = await (await folder.getFileHandle(name, { create: true })).createWritable();
  await stream.write(text);
  await stream.close();
}

beforeEach(async () => {
  twin = await Twin.create(SMALL);
  folder = await newHandle();
  await twin.hg.saveTo(twin.root, folder);
  await twin.hg.load(folder, '/picked');
  return () => twin.close();
});

test('an empty folder gets everything but what a browser cannot write', async () => {
  const { written, skipped } = await twin.hg.saveTo(twin.root, await newHandle());
  expect(written).toEqual(expect.arrayContaining(['a', 'run', '.hg/store/00changelog.i']));
  expect(skipped).toEqual(['link', 'run']);
});

test('commits go back to the folder, data first, and real hg accepts them', async () => {
  await run('rename', 'a', 'sub/b');
  await run('commit', '-m', 'moved');
  const { written, removed, skipped } = await twin.hg.saveTo('/picked', folder);
  const order = [
    '.hg/store/data/sub/b.i',
    '.hg/store/00manifest.i',
    '.hg/store/00changelog.i',
    'sub/b',
    '.hg/dirstate',
  ];
  expect(written.filter((path) => [...order, 'run'].includes(path))).toEqual(order);
  expect([removed.filter((path) => !path.includes('undo.')), skipped]).toEqual([['a'], []]);
  expect(await twin.hg.saveTo('/picked', folder)).toEqual({ written: [], removed: [], skipped: [] });

  await twin.hg.fs.rm(twin.root, { recursive: true });
  await twin.hg.load(folder, twin.root);
  const cwd = await twin.exported();
  expect((await realHg(['verify'], { cwd })).stdout).toContain('checked 3 changesets');
  expect(await realHg(['status'], { cwd })).toEqual({ exitCode: 0, stdout: '', stderr: '' });
});

test.each([
  ['a was modified', () => writeTo('a', 'edited elsewhere')],
  ['new was added', () => writeTo('new', '')],
  ['a was removed', () => folder.removeEntry('a')],
])('a folder in which %s is refused, and left alone', async (cause, change) => {
  await twin.hg.fs.writeFile('/picked/run', 'edited here');
  await change();
  await expect(twin.hg.saveTo('/picked', folder)).rejects.toMatchObject({
    code: 'STATE',
    message: expect.stringContaining(cause),
  });
  expect(await readFrom('run')).toBe('#!/bin/sh');
});

test('an unrelated folder is refused', async () => {
  folder = await newHandle();
  await writeTo('notes', 'mine');
  await expect(twin.hg.saveTo('/picked', folder)).rejects.toThrow('is not the folder that this repository came from');
});

test('a name that the browser does not allow is refused before anything is written', async () => {
  await twin.hg.fs.writeFile('/picked/a', 'edited');
  await twin.hg.fs.writeFile('/picked/z\\z', '');
  await expect(twin.hg.saveTo('/picked', folder)).rejects.toThrow('does not allow the name z\\z');
  expect(await readFrom('a')).toBe('one\ntwo\n');
});

test("Finder's own notes neither stop a write-back nor are removed, and tracked ones go back", async () => {
  await writeTo('.DS_Store', '\0\0\0\x01Bud1');
  await twin.hg.fs.writeFile('/picked/._a', 'mine');
  await run('commit', '-Am', 'add');
  expect((await twin.hg.saveTo('/picked', folder)).written).toContain('._a');
  expect(await readFrom('.DS_Store')).toBe('\0\0\0\x01Bud1');
  expect(await twin.hg.saveTo('/picked', folder)).toEqual({ written: [], removed: [], skipped: [] });
  await writeTo('._a', 'changed on disk');
  await expect(twin.hg.saveTo('/picked', folder)).rejects.toThrow('._a was modified');
});

test('names that differ in case are written where the disk tells them apart', async () => {
  await twin.hg.fs.writeFile('/picked/A', 'capital');
  expect((await twin.hg.saveTo('/picked', folder)).written).toEqual(['A']);
  expect([await readFrom('A'), await readFrom('a')]).toEqual(['capital', 'one\ntwo\n']);
  expect(await twin.hg.saveTo('/picked', folder)).toEqual({ written: [], removed: [], skipped: [] });
});

describe('on a disk that ignores case', () => {
  let hg;
  const namesIn = async (handle) => (await Array.fromAsync(handle.keys())).toSorted();

  beforeEach(async () => {
    hg = await createHg({ database: twin.database, extensions: { disk: '/tests/support/ignore-case.mjs' } });
    await hg.run(['root', '--config', 'extensions.disk='], { cwd: '/picked' });
    return () => hg.close();
  });

  test.each([
    ['A', 'a and A'],
    ['A/b', 'a and directory of A/b'],
  ])('%s beside a is refused, and nothing is written', async (name, pair) => {
    await hg.fs.writeFile(`/picked/${name}`, 'capital');
    for (const target of [folder, await newHandle()]) {
      const before = await namesIn(target);
      await expect(hg.saveTo('/picked', target)).rejects.toThrow(`case-folding collision between ${pair}`);
      expect(await namesIn(target)).toEqual(before);
    }
    expect(await readFrom('a')).toBe('one\ntwo\n');
  });

  test('a rename that changes only the case goes back', async () => {
    await run('rename', 'a', 'A');
    await hg.saveTo('/picked', folder);
    expect(await namesIn(folder)).toEqual(['.hg', 'A', 'run']);
    expect(await readFrom('A')).toBe('one\ntwo\n');
  });
});
