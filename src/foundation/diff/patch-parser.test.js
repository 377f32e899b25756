import { expect, test } from 'vitest';
import { parsePatch } from './patch-parser';

const NAMES = '--- a/f\n+++ b/f\n';

test('text around a unified diff is passed over, and a missing count is 1', () => {
  expect(parsePatch('Hello\n--- a/x y\tMon\n+++ b/z 2001\n@@ -3 +4 @@ main()\n-a\n+b\n-- \nBye\n')).toEqual([
    {
      oldName: 'a/x y',
      newName: 'b/z',
      hunks: [
        {
          oldStart: 3,
          oldCount: 1,
          newStart: 4,
          newCount: 1,
          heading: ' main()',
          header: '@@ -3 +4 @@ main()\n',
          lines: ['-a\n', '+b\n'],
        },
      ],
    },
  ]);
});

test('an empty line in a hunk is empty context', () => {
  expect(parsePatch(`${NAMES}@@ -1,2 +1 @@\n\n-a\n`)[0].hunks[0].lines).toEqual([' \n', '-a\n']);
});

test('a context diff reads as the unified diff of the same change', () => {
  const mark = '*'.repeat(15);
  const context = `*** a/f\n--- b/f\n${mark}\n*** 1,3 ****\n  a\n! b\n- c\n--- 1,2 ----\n  a\n! B\n${mark}\n*** 9 ****\n--- 8,9 ----\n  x\n+ y\n`;
  expect(parsePatch(context)).toEqual(parsePatch(`${NAMES}@@ -1,3 +1,2 @@\n a\n-b\n-c\n+B\n@@ -9,1 +8,2 @@\n x\n+y\n`));
});

test.each([
  ['new file mode 100755', { operation: 'add', flags: 'x' }],
  ['deleted file mode 100644', { operation: 'delete' }],
  ['old mode 100644\nnew mode 120000', { operation: 'modify', flags: 'l' }],
  ['similarity index 90%\nrename from p q\nrename to r', { operation: 'rename', oldName: 'a/p q', newName: 'b/r' }],
  ['copy from p\r\ncopy to r\r', { operation: 'copy', oldName: 'a/p', newName: 'b/r' }],
])('a Git header is understood: %j', (header, expected) => {
  expect(parsePatch(`diff --git a/f b/f\n${header}\n`)).toMatchObject([expected]);
});

test.each([
  [`${NAMES}@@ -x +1 @@\n`, 'bad hunk #1'],
  [`${NAMES}@@ -1 +1 @@\n a\n@@ -5,2 +5,2 @@\n b\n`, 'bad hunk #2: incomplete hunk'],
  ['diff --git a/f b/f\nGIT binary patch\nother 1\n', 'could not extract "f" binary data'],
])('a malformed patch is refused: %j', (patch, message) => {
  expect(() => parsePatch(patch)).toThrow(message);
});

test('a hunk with more lines than its header says is marked', () => {
  const [hunk] = parsePatch(`${NAMES}@@ -1 +1 @@\n-a\n-b\n+c\n`)[0].hunks;
  expect(hunk.miscount.message).toBe('bad hunk #1 @@ -1 +1 @@\n (2 1 1 1)');
});
