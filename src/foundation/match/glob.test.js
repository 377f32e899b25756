// The table records what `hg status glob:PATTERN` lists.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PythonRegExp } from '../base/regexp';
import { globRoot, globToRegExp } from './glob';

const FILES = ['#x', 'a.c', 'b.h', 'lib/a.c', 'lib/deep/c.c', 'lib/x.o', 'libs', 'x.o'];
const matches = (glob, path) => new PythonRegExp(`${globToRegExp(glob)}\\Z`).matchesStart(path);

test.for([
  ['?.[ch]', ['a.c', 'b.h']],
  ['[!a].?', ['b.h', 'x.o']],
  ['[^a].c', ['a.c']],
  ['*.{c,o}', ['a.c', 'x.o']],
  ['{lib/{a,x},b}.*', ['b.h', 'lib/a.c', 'lib/x.o']],
  ['**/a.c', ['a.c', 'lib/a.c']],
  ['lib/**', ['lib/a.c', 'lib/deep/c.c', 'lib/x.o']],
  ['lib?a.c', ['lib/a.c']],
  ['\\a.*', ['a.c']],
  ['\\*', []],
])('the glob %s matches %j', ([glob, files]) => {
  expect(FILES.filter((path) => matches(glob, path))).toEqual(files);
});

test('a name with every character escaped matches only itself', () => {
  fc.assert(
    fc.property(fc.string(), (name) => {
      const glob = name.replace(/./g, '\\$&');
      expect([matches(glob, name), matches(glob, `${name}x`)]).toEqual([true, false]);
    }),
  );
});

test('a glob starts in the folders before its first wildcard', () => {
  expect(['a/b/*.c', 'a/{b,c}/d', '*/a', 'a/b'].map(globRoot)).toEqual(['a/b', 'a', '', 'a/b']);
});
