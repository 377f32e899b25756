// The tables record what Python 3.11's `re`, the engine of `hg`, gives for bytes.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileRegExp, escapeRegExp, PythonRegExp } from './regexp';

test.for([
  ['a$', 'a\n', ['a']],
  ['a\\Z', 'a\n', null],
  ['(?m)^b$', 'a\nb\r\nb', ['b']],
  ['a.b', 'a\rb', ['a\rb']],
  ['(?s)a.b', 'a\nb', ['a\nb']],
  ['\\s', '\u00a0', null],
  ['(?i)[a-c]+\u00e9', 'AbC\u00c9 aB\u00e9', ['aB\u00e9']],
  ['(?i:a)(?-i:b)', 'AB Ab', ['Ab']],
  ['(?x) a b # c', 'ab', ['ab']],
  ['a{,2}b{x}', 'aaab{x}', ['aab{x}']],
  ['[]a-]+', '-]a', ['-]a']],
  ['[^\\S\\n]+', '\n \t', [' \t']],
  ['(?P<q>[ab])(c)?(?P=q)\\1', 'abbb', ['bbb', 'b', null]],
  ['a++a', 'aaa', null],
  ['(?>a|ab)(c)', 'abc ac', ['ac', 'c']],
  ['(?<!a)b(?=c)', 'abc bc', ['b']],
  ['\\101\\x42', 'AB', ['AB']],
  ['<.+?>', '<a><b>', ['<a>']],
])('%j finds in %j what Python does', ([source, text, groups]) => {
  const match = new PythonRegExp(source).search(text);
  expect(match?.groups.map((group) => group ?? null) ?? null).toEqual(groups);
});

test.for([
  ['(a', 'missing ), unterminated subpattern at position 0'],
  ['a)', 'unbalanced parenthesis at position 1'],
  ['[a', 'unterminated character set at position 0'],
  ['*a', 'nothing to repeat at position 0'],
  ['a|+', 'nothing to repeat at position 2'],
  ['^*', 'nothing to repeat at position 1'],
  ['a**', 'multiple repeat at position 2'],
  ['[b-a]', 'bad character range b-a at position 1'],
  ['\\q', 'bad escape \\q at position 0'],
  ['a\\', 'bad escape (end of pattern) at position 1'],
  ['(a)\\2', 'invalid group reference 2 at position 4'],
  ['(?P=x)', "unknown group name 'x' at position 4"],
  ['a(?i)', 'global flags not at the start of the expression at position 1'],
  ['(?z)', 'unknown extension ?z at position 1'],
])('%j is refused: %s', ([source, reason]) => {
  expect(() => compileRegExp(source, '', (message) => new Error(message))).toThrow(new Error(reason));
});

test.for([
  ['(\\w+) (?P<last>\\w+)', '\\g<last> \\1', 'a b', 'b a'],
  ['x*', '-', 'axb', '-a--b-'],
  ['a', '\\n\\\\\\&\\0', 'a', '\n\\\\&\u0000'],
  ['(a)|b', '[\\1]', 'ab', '[a][]'],
])('%j is replaced by %j', ([source, replacement, text, result]) => {
  expect(new PythonRegExp(source).replaceAll(text, replacement)).toBe(result);
});

test('escaped text matches all of itself, even in verbose mode', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary-ascii' }), (text) => {
      expect(new PythonRegExp(escapeRegExp(text), 'x').search(text).groups).toEqual([text]);
    }),
  );
});

test('every match contains the literal by which a search skips lines', () => {
  const atom = fc.tuple(fc.constantFrom('a', 'b', '.', '\\.', '\\w'), fc.constantFrom('', '', '*', '+', '?', '+?'));
  const sources = fc.array(atom, { maxLength: 4 }).map((atoms) => atoms.flat().join(''));
  const texts = fc.string({ unit: fc.constantFrom('a', 'b', '.', '\n'), minLength: 10 });
  fc.assert(
    fc.property(sources, texts, (source, text) => {
      const pattern = new PythonRegExp(source, 'm');
      for (const { groups } of pattern.searchAll(text)) expect(groups[0]).toContain(pattern.lineLiteral ?? '');
    }),
  );
  expect(new PythonRegExp('^int x+ mains?', 'm').lineLiteral).toBe('int x');
});
