// The tables record what `hg status` answers in a repository with these files.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toBytes } from '../base/bytes';
import { parentFolders } from '../base/paths';
import { Folder } from '../vfs/folder';
import { PackVfs } from '../vfs/packs/pack-vfs';
import { compilePatterns } from './patterns';

const FILES = ['#x', 'a.c', 'b.h', 'lib/a.c', 'lib/deep/c.c', 'lib/x.o', 'libs', 'x.o'];

function compileIn(folder, choice, { contents = {}, warnings = [] } = {}) {
  const vfs = new PackVfs();
  for (const path of [...FILES, ...Object.keys(contents)]) vfs.write(`/repo/${path}`, toBytes(contents[path] ?? ''));
  const root = new Folder(vfs, '/repo');
  return compilePatterns(
    { root, cwd: root.join(folder), looksAtDisk: true, warn: (text) => warnings.push(text) },
    choice,
  );
}

const matchedBy = (matcher) => FILES.filter((path) => matcher.matches(path));
const ignoredBy = (contents, warnings) =>
  matchedBy(compileIn('', { include: ['include:.hgignore'] }, { contents, warnings }));

test.for([
  ['', { patterns: ['lib'] }, ['lib/a.c', 'lib/deep/c.c', 'lib/x.o']],
  ['', { patterns: ['glob:*.c'] }, ['a.c']],
  ['', { patterns: ['glob:**.c'] }, ['a.c', 'lib/a.c', 'lib/deep/c.c']],
  ['', { patterns: ['glob:lib'] }, []],
  ['', { patterns: ['relglob:*.o'] }, ['lib/x.o', 'x.o']],
  ['', { patterns: ['re:.*/a'] }, ['lib/a.c']],
  ['', { patterns: ['re:a'] }, ['a.c']],
  ['', { patterns: ['relre:a\\.'] }, ['a.c', 'lib/a.c']],
  ['', { include: ['rootfilesin:lib'] }, ['lib/a.c', 'lib/x.o']],
  ['lib', { patterns: ['a.c'] }, ['lib/a.c']],
  ['lib', { patterns: ['../a.c'] }, ['a.c']],
  ['lib', { patterns: ['path:a.c'] }, ['a.c']],
  ['lib', { patterns: ['glob:*.c'] }, ['lib/a.c']],
  ['lib', { patterns: ['rootglob:*.c'] }, ['a.c']],
  ['', { include: ['l*b'] }, ['lib/a.c', 'lib/deep/c.c', 'lib/x.o']],
  ['', { patterns: ['lib'], include: ['**.c'], exclude: ['lib/deep'] }, ['lib/a.c']],
])('in the folder %j, %j chooses its files', ([folder, choice, files]) => {
  expect(matchedBy(compileIn(folder, choice))).toEqual(files);
});

test.for([
  ['\\.o$ # objects\n', ['lib/x.o', 'x.o']],
  ['syntax: glob\n*.c\nre:^b\n', ['a.c', 'b.h', 'lib/a.c', 'lib/deep/c.c']],
  ['rootglob:*.o\r\nglob:deep\r\n', ['lib/deep/c.c', 'x.o']],
  ['\\#x\n', ['#x']],
  ['x\\\\#x\n', []],
  ['syntax: rootglob\nlib\nsyntax: regexp\nh$\n', ['b.h', 'lib/a.c', 'lib/deep/c.c', 'lib/x.o']],
])('an ignore file of %j ignores %j', ([text, files]) => {
  expect(ignoredBy({ '.hgignore': text })).toEqual(files);
});

test.for([
  ['.hg/hgrc', 'path contains illegal component: .hg/hgrc'],
  ['.HG./x', 'path contains illegal component: .HG./x'],
  ['HG~1/x', 'path contains illegal component: HG~1/x'],
  ['lib/.hg/x', "path 'lib/.hg/x' is inside nested repo 'lib'"],
  ['../x', "../x not under root '/repo'"],
  ['re:(', 'invalid pattern (re): ('],
  ['listfile:none', 'unable to read file list (none)'],
])('the pattern %s is refused', ([pattern, message]) => {
  expect(() => compileIn('', { patterns: [pattern] })).toThrow(message);
});

test('a subinclude applies only below its own folder', () => {
  expect(ignoredBy({ '.hgignore': 'subinclude:lib/ignore', 'lib/ignore': '^a' })).toEqual(['lib/a.c']);
});

test('an unknown syntax is reported, and the earlier one stays', () => {
  const warnings = [];
  expect(ignoredBy({ '.hgignore': 'syntax: glob\nsyntax: odd\n*.h' }, warnings)).toEqual(['b.h']);
  expect(warnings).toEqual(["/repo/.hgignore: ignoring invalid syntax 'odd'\n"]);
});

test('a file that includes itself is an error', () => {
  expect(() => ignoredBy({ '.hgignore': 'include:.hgignore' })).toThrow('include each other without end');
});

test('a walk may skip no folder that holds a match', () => {
  const pattern = fc.constantFrom('lib', 'a.c', 'lib/deep/c.c', 'glob:lib/*/*', 'glob:**.o', 'rootfilesin:lib', 're:l');
  const list = fc.array(pattern, { maxLength: 2 });
  fc.assert(
    fc.property(fc.record({ patterns: list, include: list, exclude: list }), (choice) => {
      const matcher = compileIn('', choice);
      const folders = matchedBy(matcher).flatMap(parentFolders);
      expect(folders.filter((folder) => !matcher.mayMatchBelow(folder))).toEqual([]);
    }),
  );
});
