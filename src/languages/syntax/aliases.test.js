import { expect, test } from 'vitest';
import { render } from '../../../tests/support/bare-templates.js';

const withAliases = (template, aliases) => render(template, { aliases: Object.entries(aliases) });

test('an alias may be used in its own arguments', () => {
  expect(withAliases('{f(f(1))}', { 'f(x)': 'x + 1' })).toBe('3');
});

test('an argument is one operand, whatever operators it has', () => {
  expect(withAliases('{twice(1 + 2)}', { 'twice(x)': 'x * 2' })).toBe('6');
});

test('a parameter does not reach into another alias', () => {
  expect(withAliases('{f("inner")}', { 'f(x)': 'g', g: 'x', x: '"outer"' })).toBe('outer');
});

test('a broken alias is no error until it is used', () => {
  expect(withAliases('{"ok"}', { a: '(1' })).toBe('ok');
});

// The messages are those of hg 6.3.
test.each([
  ['{a}', { a: '(1' }, 'bad definition of template alias "a": at 2: unexpected token: end'],
  ['{a}', { a: 'a' }, 'infinite expansion of template alias "a" detected'],
  ['{f(1, 2)}', { 'f(x)': 'x' }, 'invalid number of arguments: 2'],
])('%s with %j is refused: %s', (template, aliases, message) => {
  expect(() => withAliases(template, aliases)).toThrow(expect.objectContaining({ message }));
});
