import fc from 'fast-check';
import { expect, test } from 'vitest';
import { render } from '../../../tests/support/bare-templates.js';
import { ParseError } from '../../foundation/base/errors';
import { parseTemplate } from './parser';

// The results and messages are those of hg 6.3.
test.each([
  ['{"a{"b"}c"}', 'abc'],
  [String.raw`\{x} \x41\101\t|{r'\n{x}'}`, '{x} AA\t|\\n{x}'],
  [String.raw`{if(1, \"a{1 + 1}\")}`, 'a2'],
  [String.raw`{if(1, r\"a\\\"b\")}`, 'a\\"b'],
  ['{1 + 2 * 3} {(1 + 2) * 3} {7 - 2 - 1} {-7 / 2} {mod(-7, 2)}', '7 9 4 -4 1'],
  ['{"a b"|upper|count * 2}', '6'],
  ['{dict(a=1, b="x").b}', 'x'],
  [String.raw`{"a\nb"|splitlines % "{index}{line};"}`, '0a;1b;'],
])('%s means what it does in hg', (template, text) => {
  expect(render(template)).toBe(text);
});

test.each([
  ['{rev', 'unterminated template expansion', 1],
  ['{"open}', 'unterminated string', 2],
  ['{a b}', 'invalid token', 3],
  ['{a@}', 'syntax error', 2],
  ['{}', 'not a prefix: end', 1],
  [String.raw`{if(1, \"a)}`, 'unterminated string', 9],
  ['{f(1}', 'unexpected token: end', 4],
  ['a\\', 'trailing \\ in string', undefined],
  ['\\xZ', 'invalid \\x escape at position 0', undefined],
])('%s is refused: %s', (template, message, position) => {
  expect(() => parseTemplate(template)).toThrow(expect.objectContaining({ message, position }));
});

test('the hint points at the mistake', () => {
  expect(() => parseTemplate('{a b}')).toThrow(expect.objectContaining({ hint: '{a b}\n    ^ here' }));
});

test('text with its backslashes and braces escaped renders as itself', () => {
  fc.assert(
    fc.property(fc.string(), (text) => {
      expect(render(text.replace(/[\\{]/g, '\\$&'))).toBe(text);
    }),
  );
});

test('any input gives a tree or a parse error', () => {
  const unit = fc.constantFrom('{', '}', '"', "'", '\\', '(', ')', ',', '|', '%', 'r', 'x', '1', ' ');
  const outcomeOf = (source) => {
    try {
      return parseTemplate(source).type;
    } catch (error) {
      return error instanceof ParseError ? 'refused' : error;
    }
  };
  fc.assert(
    fc.property(fc.string({ unit, maxLength: 16 }), (source) => {
      expect(['string', 'template', 'refused']).toContain(outcomeOf(source));
    }),
  );
});

test('strings nested without end are a parse error and no stack overflow', () => {
  expect(() => parseTemplate('{"'.repeat(10_000))).toThrow('nested more than 200 levels deep');
});
