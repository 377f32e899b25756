import { expect, test } from 'vitest';
import { bareUi } from '../../../tests/support/bare-templates.js';
import { toBytes } from '../../foundation/base/bytes';
import { readMapFile } from './map-file';
import { findStyle } from './styles';
import { Templater } from './templater';

/** Reads `/maps/main`. The other files are in the same folder. */
function read(main, others = {}) {
  const files = new Map(Object.entries({ main, ...others }).map(([name, text]) => [`/maps/${name}`, toBytes(text)]));
  const vfs = { stat: (path) => (files.has(path) ? { kind: 'file' } : undefined), read: (path) => files.get(path) };
  return readMapFile(vfs, '/maps/main');
}

const show = (set, name) => new Templater(bareUi(), undefined, set).show(name, {});

test('a quoted value is a template, and any other names a file', () => {
  expect(show(read(`a = "<{b}{c}>"\nb = 'x'\nc = part`, { part: '{1 + 1}' }), 'a')).toBe('<x2>');
});

test('a missing template file is an error only when it is used', () => {
  const set = read('a = "fine"\nb = absent');
  expect(show(set, 'a')).toBe('fine');
  expect(() => show(set, 'b')).toThrow('template file /maps/absent: No such file or directory');
});

test('an include replaces earlier lines, and a base does not', () => {
  const others = { other: 'a = "theirs"\nb = "{a}"' };
  expect(show(read('a = "ours"\n%include other', others), 'b')).toBe('theirs');
  expect(show(read('a = "ours"\n__base__ = other', others), 'b')).toBe('ours');
});

test('aliases come from the base too', () => {
  const set = read('__base__ = other\na = "{twice(2)}"', { other: '[templatealias]\ntwice(x) = x * 2' });
  expect(show(set, 'a')).toBe('4');
});

test.each(['%include map-cmdline.default', '__base__ = map-cmdline.default'])(
  '%s gives the parts of the built-in style that the file does not replace',
  (line) => {
    const { templates } = read(`${line}\nluser = "mine"`);
    expect(templates.get('luser')).toBe('mine');
    expect(templates.get('ldate')).toBe(findStyle('default').ldate);
  },
);

test('a part of an included style can be unset', () => {
  const { templates } = read('%include map-cmdline.default\n%unset tag');
  expect(templates.has('tag')).toBe(false);
  expect(templates.has('bookmark')).toBe(true);
});

test('a file hides the built-in style of its name', () => {
  const { templates } = read('%include map-cmdline.default', { 'map-cmdline.default': 'a = "x"' });
  expect([...templates]).toEqual([['a', 'x']]);
});

test.each([
  ['a = "x"\nb =', 'missing value'],
  ['a = "x"\nb = "y', 'unmatched quotes'],
])('%j is refused with its line: %s', (text, message) => {
  expect(() => read(text)).toThrow(expect.objectContaining({ message, location: '/maps/main:2' }));
});

test.each(['%include main', '__base__ = main'])('%s in the file itself is refused', (line) => {
  expect(() => read(line)).toThrow('map files include each other without end');
});
