// The expected values are what bash gives with the same files and variables.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { expandText, expandWords } from './expand';
import { parseScript, quoteWord } from './syntax';

const FOLDERS = new Map([
  ['/play', ['.hidden.c', 'a.c', 'b.c', 'd e.h', 'lib', 'src']],
  ['/play/lib', []],
  ['/play/src', ['main.c']],
]);
const VARIABLES = { spaced: ' x  y ', pattern: '*.c', slash: 'a\\b' };

const scope = {
  cwd: '/play',
  variable: (name) => VARIABLES[name] ?? '',
  outputOf: async (source) => source.replace('echo ', ''),
  namesIn: async (folder) => FOLDERS.get(folder),
};

const wordsOf = (line) => parseScript(`echo ${line}`)[0].commands[0].words.slice(1);
const expand = (line) => expandWords(wordsOf(line), scope);

test.each([
  ['$spaced', ['x', 'y']],
  ['a${spaced}b', ['a', 'x', 'y', 'b']],
  ['"$spaced"', [' x  y ']],
  ['$unset "$unset" ""$unset', ['', '']],
  ['$slash', ['a\\b']],
  ['$(echo p q) "$(echo p q)"', ['p', 'q', 'p q']],
  ['~ ~/a a~ "~"', ['/home/user', '/home/user/a', 'a~', '~']],
  ['*.c', ['a.c', 'b.c']],
  ['.*.c', ['.hidden.c']],
  ['?.c [!a].c [a-b].c', ['a.c', 'b.c', 'b.c', 'a.c', 'b.c']],
  ['*.h', ['d e.h']],
  ['*/ */*.c */main.c', ['lib/', 'src/', 'src/main.c', 'src/main.c']],
  ['src/../a.* /play/s*', ['src/../a.c', '/play/src']],
  ['$pattern "$pattern" \\*.c', ['a.c', 'b.c', '*.c', '*.c']],
  ['*.none missing/* [z-a]', ['*.none', 'missing/*', '[z-a]']],
])('%s expands to %j', async (line, expected) => {
  expect(await expand(line)).toEqual(expected);
});

test('the value of an assignment is neither split nor globbed', async () => {
  expect(await expandText(wordsOf('$spaced$pattern')[0], scope)).toBe(' x  y *.c');
});

test('quoted text is one argument, whatever it holds', async () => {
  const text = fc.string({ unit: fc.constantFrom(...'a.c/ *?[]\\$~\'"\n'.split('')) });
  await fc.assert(
    fc.asyncProperty(text, async (given) => {
      expect(await expand(quoteWord(given))).toEqual([given]);
    }),
  );
});
