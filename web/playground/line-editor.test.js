import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LineEditor } from './line-editor';

const LEFT = '\x1b[D';
const RIGHT = '\x1b[C';
const UP = '\x1b[A';
const DOWN = '\x1b[B';
const BACKSPACE = '\x7f';
const control = (letter) => String.fromCharCode(letter.charCodeAt(0) & 0x1f);
const alt = (letter) => `\x1b${letter}`;

/** Just enough of a VT100 for narrow characters. Like a real one, it wraps only when the next character comes. */
class Screen {
  rows = [''];
  row = 0;
  column = 0;

  constructor(cols) {
    this.cols = cols;
  }

  write(text) {
    for (const [token, count, command] of text.matchAll(/\x1b\[(\d*)([AGJ])|[^]/g)) {
      if (command === 'A') this.row -= Number(count);
      else if (command === 'G') this.column = Number(count) - 1;
      else if (command === 'J') this.rows = [...this.rows.slice(0, this.row), ''];
      else if (token === '\r') this.column = 0;
      else this.#put(token);
    }
  }

  #put(character) {
    if (this.column === this.cols) {
      this.row++;
      this.column = 0;
    }
    this.rows[this.row] = (this.rows[this.row] ?? '') + character;
    this.column++;
  }
}

function edit(keys, { cols = 80, ...options } = {}) {
  const screen = new Screen(cols);
  const editor = new LineEditor(screen, '$ ', options);
  editor.draw();
  for (const key of keys) editor.press(key);
  return { editor, screen, line: `${editor.before}|${editor.after}` };
}

test.each([
  ['typing inserts at the cursor', ['ac', LEFT, 'b'], 'ab|c'],
  ['the cursor stops at both ends', ['a', LEFT, LEFT, 'b', RIGHT, RIGHT], 'ba|'],
  ['Ctrl-A and Ctrl-E go to the ends', ['b', control('a'), 'a', control('e')], 'ab|'],
  ['Alt-B goes to the start of a word', ['hg log  ', alt('b')], 'hg |log  '],
  ['Alt-F goes to the end of a word', ['hg log', control('a'), alt('f')], 'hg| log'],
  ['Ctrl-W deletes a word', ['hg log ', control('w')], 'hg |'],
  ['Ctrl-U deletes to the start', ['abc', LEFT, control('u')], '|c'],
  ['Ctrl-K deletes to the end', ['abc', LEFT, LEFT, control('k')], 'a|'],
  ['Ctrl-D deletes the next character', ['abc', LEFT, LEFT, control('d')], 'a|c'],
  ['Backspace deletes a whole emoji', ['a😀', BACKSPACE], 'a|'],
  ['an unknown key inserts nothing', ['a', '\x1b[15~', control('g')], 'a|'],
])('%s', (_behaviour, keys, expected) => {
  expect(edit(keys).line).toBe(expected);
});

test('the arrows walk the history, and come back to what was typed', () => {
  const options = { history: ['old', 'new'] };
  expect(edit(['draft', UP], options).line).toBe('new|');
  expect(edit(['draft', UP, UP, UP], options).line).toBe('old|');
  expect(edit(['draft', UP, UP, DOWN, DOWN, DOWN], options).line).toBe('draft|');
});

test('a secret is never drawn', () => {
  const { editor, screen } = edit(['s3cret'], { isSecret: true });
  expect([editor.text, screen.rows]).toEqual(['s3cret', ['$ ']]);
});

test('control characters in a recalled line are drawn as symbols', () => {
  expect(edit([UP], { history: ['a\x1b[Jb'] }).screen.rows).toEqual(['$ a␛[Jb']);
});

test('a wide character takes two columns, and a combining one none', () => {
  expect(edit(['日本']).screen.column).toBe(6);
  expect(edit(['e\u0301']).screen.column).toBe(3);
});

test('after any keys, the screen shows just the line, with the cursor in its place', () => {
  const key = fc.constantFrom(
    'a',
    'word ',
    'longer-text',
    LEFT,
    RIGHT,
    UP,
    DOWN,
    BACKSPACE,
    ...'aekuw'.split('').map(control),
  );
  fc.assert(
    fc.property(fc.array(key, { maxLength: 20, size: 'max' }), fc.integer({ min: 3, max: 12 }), (keys, cols) => {
      const { editor, screen } = edit(keys, { cols, history: ['hg log --graph'] });
      expect(screen.rows.join('').trimEnd()).toBe(`$ ${editor.text}`.trimEnd());
      expect(screen.row * cols + screen.column).toBe(`$ ${editor.before}`.length);
    }),
  );
});
