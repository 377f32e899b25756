import { expect, test } from 'vitest';
import { render } from '../../../tests/support/bare-templates.js';

// The results and messages are those of hg 6.3.
test.each([
  ['{date()}', 'date expects one or two arguments'],
  ['{mod(1)}', 'mod expects two arguments'],
  ['{fill()}', 'fill expects one to four arguments'],
  ['{max()}', 'max expects one argument'],
  ['{word(1)}', 'word expects two or three arguments, got 1'],
  ['{pad(1, 2, left=1, left=2)}', "pad got multiple values for keyword argument 'left'"],
  ['{pad(1, 2, wide=1)}', "pad got an unexpected keyword argument 'wide'"],
  ['{pad(width=1, 2)}', 'pad got an invalid argument'],
])('%s is refused: %s', (template, message) => {
  expect(() => render(template)).toThrow(expect.objectContaining({ message }));
});

test('a wrong number of arguments is no error in a branch that is not taken', () => {
  expect(render('{if("", pad(), "ok")}')).toBe('ok');
});

test('a dictionary is serialized with its keys in order', () => {
  expect(render('{dict(b=1, a="x")|json} {dict(a=1)|cbor|hex}')).toBe('{"a": "x", "b": 1} a1416101');
});

test('fill wraps each paragraph and bullet by itself', () => {
  const fields = { text: 'one  two three\n- four five six\n\nseven' };
  expect(render('{fill(text, 10)}', { fields })).toBe('one two\nthree\n- four five\nsix\n\nseven');
});
