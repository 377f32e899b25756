// The expected values follow the POSIX shell grammar.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isIncomplete, parseScript, quoteWord, ShellError } from './syntax';

const textOf = (word) => word.map(({ text }) => text).join('');
const firstCommand = (source) => parseScript(source)[0].commands[0];
const wordsOf = (source) => firstCommand(source).words.map(textOf);

test.each([
  ['a  b\tc', ['a', 'b', 'c']],
  [`a'b c'"d e"f`, ['ab cd ef']],
  [String.raw`a\ b \; '\n' "\n \" \\ \$"`, ['a b', ';', '\\n', '\\n " \\ $']],
  [`'' ""`, ['', '']],
  ['a\\\nb \\\n c', ['ab', 'c']],
  ['a#b # c', ['a#b']],
  ['$ a$', ['$', 'a$']],
])('%j has the words %j', (source, words) => {
  expect(wordsOf(source)).toEqual(words);
});

test('variables and command output are parts of a word, and know whether they are quoted', () => {
  expect(firstCommand('$a${b}"$?$(c ")" $(d))"`e`').words[0].filter(({ kind }) => kind !== 'text')).toEqual([
    { kind: 'variable', text: 'a', isQuoted: false },
    { kind: 'variable', text: 'b', isQuoted: false },
    { kind: 'variable', text: '?', isQuoted: true },
    { kind: 'output', text: 'c ")" $(d)', isQuoted: true },
    { kind: 'output', text: 'e', isQuoted: false },
  ]);
});

test('a pipe binds tighter than && and ||, and a line may end after any of them', () => {
  const outline = parseScript('a | b &&\nc ||\nd |\ne; f\n\ng').map(({ after, commands, line }) => [
    after,
    commands.map(({ words }) => textOf(words[0])).join(' '),
    line,
  ]);
  expect(outline).toEqual([
    [';', 'a b', 0],
    ['&&', 'c', 1],
    ['||', 'd e', 2],
    [';', 'f', 3],
    [';', 'g', 5],
  ]);
});

test('a redirection may stand anywhere, and has a default stream', () => {
  const { words, redirects } = firstCommand('<in a >>out b2>c 2>&1');
  expect(words.map(textOf)).toEqual(['a', 'b2']);
  expect(redirects.map(({ stream, operator, word }) => [stream, operator, textOf(word)])).toEqual([
    [0, '<', 'in'],
    [1, '>>', 'out'],
    [1, '>', 'c'],
    [2, '>&', '1'],
  ]);
});

test('here-documents follow their line in order, and a quoted end word stops expansion', () => {
  const [first, second] = firstCommand("cat <<A <<-'B'\n$x\nA\n\t$x\n\tB\n").redirects;
  expect(first.word).toContainEqual({ kind: 'variable', text: 'x', isQuoted: true });
  expect(second.word).toEqual([{ kind: 'text', text: '$x\n', isQuoted: true }]);
});

test.each(['a "b', "a 'b", 'a `b', 'a $(b', 'a |', 'a &&', 'a \\', 'cat <<END\ntext'])(
  '%j needs more lines',
  (source) => {
    expect(isIncomplete(source)).toBe(true);
  },
);

test.each([
  ['a\n| b', "unexpected '|'", 1],
  ['a & b', "unexpected '&'", 0],
  ['a >', 'a name must follow >', 0],
  ['a\n\nif b', "has no 'if'", 2],
  ['a $((1))', 'only $NAME', 0],
])('%j is refused with its cause and line', (source, cause, line) => {
  const error = expect.objectContaining({ message: expect.stringContaining(cause), line, isIncomplete: false });
  expect(() => parseScript(source)).toThrow(error);
});

const shellText = fc.string({ unit: fc.constantFrom(...'ab2 \t\n\'"\\$`(){}<>|&;#*-=é😀'.match(/./gsu)) });

test('a quoted word parses back to its text, with nothing to expand', () => {
  fc.assert(
    fc.property(fc.array(shellText), (texts) => {
      const { words, redirects } = firstCommand(['echo', ...texts.map(quoteWord)].join(' '));
      expect(words.map(textOf)).toEqual(['echo', ...texts]);
      expect(words.flat().filter(({ kind }) => kind !== 'text')).toEqual([]);
      expect(redirects).toEqual([]);
    }),
  );
});

test('any text parses, or is refused as a mistake of the script', () => {
  const crashOf = (source) => {
    try {
      parseScript(source);
      return undefined;
    } catch (error) {
      return error instanceof ShellError ? undefined : error;
    }
  };
  fc.assert(
    fc.property(shellText, (source) => {
      expect(crashOf(source)).toBeUndefined();
    }),
    { numRuns: 500 },
  );
});
