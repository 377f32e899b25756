import fc from 'fast-check';
import { posix } from 'node:path';
import { expect, test } from 'vitest';
import {
  basename,
  dirname,
  expandPath,
  foldersOf,
  joinPath,
  normalizePath,
  parentFolders,
  pathBelow,
  relativePath,
  resolvePath,
  windowsProblem,
} from './paths';

const pathOf = (...names) => fc.array(fc.constantFrom(...names), { maxLength: 6 }).map((parts) => parts.join('/'));
const untidy = pathOf('a', 'b', '.a', '', '.', '..');
const tidy = pathOf('a', 'ab', 'c.d');

test('a path resolves as in POSIX', () => {
  fc.assert(
    fc.property(untidy, untidy, (base, path) => {
      expect(resolvePath(`/${base}`, path)).toBe(posix.resolve(`/${base}`, path));
    }),
  );
});

test('a relative path keeps the steps that climb out, and its top is empty', () => {
  expect(['a/../../b/', './a/..'].map(normalizePath)).toEqual(['../b', '']);
});

test('a relative path leads from its folder to its goal', () => {
  fc.assert(
    fc.property(tidy, tidy, (from, to) => {
      expect(relativePath(from, to)).toBe(posix.relative(`/${from}`, `/${to}`) || '.');
    }),
  );
});

test('a path is its folder joined with its name, and lies below each of its folders', () => {
  fc.assert(
    fc.property(tidy, (path) => {
      expect(joinPath(dirname(path), basename(path))).toBe(path);
      expect([...foldersOf([path])]).toEqual(parentFolders(path));
      for (const folder of parentFolders(path)) expect(joinPath(folder, pathBelow(folder, path))).toBe(path);
    }),
  );
});

test('a name that only starts like a folder is not below it', () => {
  expect(pathBelow('a', 'ab/c')).toBeUndefined();
});

test('known variables and a leading tilde are expanded', () => {
  expect(expandPath('~/$A/${A}b/$B/~', { HOME: '/home', A: 'a' })).toBe('/home/a/ab/$B/~');
});

// The warnings are those of `hg add`.
test.for([
  ['a/b:c', "filename contains ':', which is reserved on Windows"],
  ['aux.txt/a', "filename contains 'aux', which is reserved on Windows"],
  ['d/COM1', "filename contains 'COM1', which is reserved on Windows"],
  ['tab\there', "filename contains '\\t', which is invalid on Windows"],
  ['end./a', "filename ends with '.', which is not allowed on Windows"],
  ['space ', "filename ends with ' ', which is not allowed on Windows"],
  ['back\\', "filename ends with '\\', which is invalid on Windows"],
  ['back\\/a', "directory name ends with '\\', which is invalid on Windows"],
  ['auxiliary/com0', null],
])('%j is judged for Windows as hg does', ([path, warning]) => {
  expect(windowsProblem(path) ?? null).toBe(warning);
});
