import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toBytes } from '../base/bytes';
import { Encoding } from '../base/encoding';
import { applyBinaryPatch } from './apply-binary';
import { formatBinaryPatch, loadBinaryPatches } from './binary-patch';
import { countChanges, formatDiffstat } from './diffstat';
import { formatFilePatch, makeFilePatch } from './file-patch';
import { formatHunk } from './hunks';
import { paintFilePatch } from './paint';
import { parsePatch } from './patch-parser';

// Expected texts are the output of `hg diff` with the same options.

const side = (text) => ({ path: 'f', data: toBytes(text), flags: '' });

function diff(before, after, options) {
  return makeFilePatch({ before: side(before), after: side(after) }, ['0'], { context: 0, noDates: true, ...options });
}

test.each([
  [
    'changes share a hunk only if their context touches',
    ['a\nb\nc\nd\ne\nf\ng\nh\n', 'A\nb\nc\nD\ne\nf\ng\nH\n', { context: 1 }],
    '@@ -1,5 +1,5 @@\n-a\n+A\n b\n c\n-d\n+D\n e\n@@ -7,2 +7,2 @@\n g\n-h\n+H\n',
  ],
  ['an empty side names the line before it', ['a\nb\n', 'a\nX\nb\n'], '@@ -1,0 +2,1 @@\n+X\n'],
  [
    'a missing last newline is marked',
    ['a\nb', 'a\nc', { context: 3 }],
    '@@ -1,2 +1,2 @@\n a\n-b\n\\ No newline at end of file\n+c\n\\ No newline at end of file\n',
  ],
  ['a deletion goes as far down as it can', ['a\na\na\n', 'a\n'], '@@ -2,2 +1,0 @@\n-a\n-a\n'],
  ['an insertion goes as far down as it can', ['a\nb\na\nb\n', 'a\nb\na\nb\na\nb\n'], '@@ -4,0 +5,2 @@\n+a\n+b\n'],
  ['of two swapped lines, the first is kept', ['a\nb\n', 'b\na\n'], '@@ -0,0 +1,1 @@\n+b\n@@ -2,1 +2,0 @@\n-b\n'],
  [
    '-p names the function',
    ['int f()\n 1\n 2\n 3\n', 'int f()\n 1\n 2\n X\n', { context: 1, showFunction: true }],
    '@@ -3,2 +3,2 @@ int f()\n  2\n- 3\n+ X\n',
  ],
  ['-w ignores all space', ['a b\nc\n', 'ab\nC\n', { ignoreAllSpace: true }], '@@ -2,1 +2,1 @@\n-c\n+C\n'],
  [
    '-b ignores the amount of space',
    ['a b\nc d\n', 'a  b \ncd\n', { ignoreSpaceChange: true }],
    '@@ -2,1 +2,1 @@\n-c d\n+cd\n',
  ],
  ['-Z ignores space at line ends', ['a\nb\n', 'a \n b\n', { ignoreSpaceAtEol: true }], '@@ -2,1 +2,1 @@\n-b\n+ b\n'],
  [
    '-B leaves ignored lines out of the line numbers',
    ['a\nb\nc\n', 'a\n\n\nb\nC\n', { ignoreBlankLines: true }],
    '@@ -3,1 +3,1 @@\n-c\n+C\n',
  ],
])('%s', (_name, input, expected) => {
  const { hunks } = diff(...input);
  expect(hunks.map(formatHunk).join('')).toBe(expected);
});

const label = (text, labels) => text && `[${labels}|${text}]`;

test('colour marks tabs and trailing space', () => {
  expect(paintFilePatch(diff('one two\n', 'one\tthree \n'), label).split('\n')).toEqual([
    '[diff.diffline|diff -r 0 f]',
    '[diff.file_a|--- a/f]',
    '[diff.file_b|+++ b/f]',
    '[diff.hunk|@@ -1,1 +1,1 @@]',
    '[diff.deleted|-one two]',
    '[diff.inserted|+one][diff.tab|\t][diff.inserted|three][diff.trailingwhitespace| ]',
    '',
  ]);
});

test('a word diff marks the words that changed', () => {
  expect(paintFilePatch(diff('one two\n', 'one\tthree \n'), label, true)).toContain(
    '[diff.deleted|-][diff.deleted.unchanged|one][diff.deleted.unchanged| ][diff.deleted.changed|two]\n' +
      '[diff.inserted|+][diff.inserted.unchanged|one][diff.tab|\t][diff.inserted.changed|three]',
  );
});

test('a scaled diffstat keeps one sign for a small change', () => {
  const counts = countChanges(diff('a\nb\nc\n', `a\n${'x\n'.repeat(200)}`), 'f');
  expect(formatDiffstat([counts], 80, new Encoding(), (text) => text)).toBe(
    ` f |  202 ${'+'.repeat(69)}-\n 1 files changed, 200 insertions(+), 2 deletions(-)\n`,
  );
});

test('a Git patch carries a binary file whole', async () => {
  await loadBinaryPatches();
  expect(formatFilePatch(diff('\0old', '\0new content', { git: true }))).toBe(
    'diff --git a/f b/f\n' +
      'index e7be1ea5722fddec13dbce5018dc1056c0dd3fdb..60b97b4e11a5e91057a778021ae5049e514e214f\n' +
      'GIT binary patch\nliteral 12\nTc${O%OD$JO&d)1J%_{)_8LI?l\n\n',
  );
});

test('a binary patch gives back any content', async () => {
  await loadBinaryPatches();
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 200, size: 'max' }), (data) => {
      const [{ binary }] = parsePatch(`diff --git a/f b/f\n${formatBinaryPatch(data)}`);
      expect(applyBinaryPatch('f', toBytes('old'), binary)).toEqual(data);
    }),
    { numRuns: 40 },
  );
});
