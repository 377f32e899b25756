import { expect, test } from 'vitest';
import { hasOtherEnding, isMixed, parseRules } from './eol-rules';

function parse(text, native) {
  const warnings = [];
  const rules = parseRules(text, native, (message) => warnings.push(message))?.patterns;
  return { rules, warnings };
}

test('rules keep their order, after one that leaves the .hg files alone', () => {
  const { rules } = parse('[patterns]\nb.txt = bin\n**.txt = CRLF\n**.c = native\n[repository]\nnative = CRLF\n');
  expect(rules).toEqual([
    ['.hg*', {}],
    ['b.txt', {}],
    ['**.txt', { stored: '\r\n', working: '\r\n' }],
    ['**.c', { stored: '\r\n', working: '\n' }],
  ]);
});

test('native files are stored with LF by default, and checked out as eol.native says', () => {
  expect(parse('[patterns]\n** = native\n', 'crlf').rules[1]).toEqual(['**', { stored: '\n', working: '\r\n' }]);
});

test('an unknown style is passed over with a warning that names its line', () => {
  const { patterns, ignored } = parseRules('[patterns]\n**.x = ODD\n', undefined, expect.unreachable);
  expect(patterns).toEqual([['.hg*', {}]]);
  expect([...ignored]).toEqual([['**.x', "ignoring unknown EOL style 'ODD' from .hgeol:2\n"]]);
});

test('a file with a mistake converts nothing', () => {
  const { rules, warnings } = parse('[patterns]\n** = CRLF\nmistake\n');
  expect(rules).toBeUndefined();
  expect(warnings).toEqual([expect.stringContaining('parse error at .hgeol:3')]);
});

test.each([
  ['a\nb\n', false, false],
  ['a\r\nb\r\n', true, false],
  ['a\r\nb\n', true, true],
  ['a\rb', false, false],
])('%j breaks an LF rule: %s, and is mixed: %s', (text, breaksLf, mixed) => {
  expect(hasOtherEnding(text, '\n')).toBe(breaksLf);
  expect(isMixed(text)).toBe(mixed);
});
