import { expect, test } from 'vitest';
import { Config } from './config';
import { parseHgrc } from './hgrc';
import { parseList } from './settings/definition';

function configOf(text, include = () => {}) {
  const config = new Config();
  parseHgrc(config, text, 'hgrc', include);
  return config;
}

test('a setting that is not set has the default of the table', () => {
  const config = new Config();
  expect(config.value('ui.timeout')).toBe(600);
  expect(config.value('ui.interactive')).toBeUndefined();
  expect(config.value('merge-tools.*.args', 'meld')).toBe('$local $base $other');
});

test('a value is read by its type', () => {
  const config = configOf(
    '[ui]\nrollback = Off\nlarge-file-limit = 1.5k\n[progress]\ndelay = 0.5\nformat = bar, topic',
  );
  expect(config.value('ui.rollback')).toBe(false);
  expect(config.value('ui.large-file-limit')).toBe(1536);
  expect(config.value('progress.delay')).toBe(0.5);
  expect(config.value('progress.format')).toEqual(['bar', 'topic']);
});

test.each([
  ['ui.rollback', "ui.rollback is not a boolean ('x')"],
  ['ui.timeout', "ui.timeout is not a valid integer ('x')"],
  ['ui.large-file-limit', "ui.large-file-limit is not a byte quantity ('x')"],
])('a wrong value of %s is refused by name', (name, message) => {
  expect(() => configOf(`[ui]\n${name.slice('ui.'.length)} = x`).value(name)).toThrow(message);
});

test('an older name counts only where the newer one is not set', () => {
  const older = '[ui]\nlogtemplate = old\n';
  expect(configOf(older).value('command-templates.log')).toBe('old');
  expect(configOf(`[command-templates]\nlog = new\n${older}`).value('command-templates.log')).toBe('new');
});

test('a chosen part may have any characters', () => {
  expect(configOf('[alias]\n$&.* = log').value('alias.*', '$&.*')).toBe('log');
});

test('lines continue, comments are skipped, and a setting moves to where it was last set', () => {
  const config = configOf('[a]\nx = 1\ny = one\n# note\n  two\nz = 3\n%unset z\nx = 2\n');
  expect(config.items('a')).toEqual([
    ['y', 'one\ntwo'],
    ['x', '2'],
  ]);
});

test('an include is reported with its place', () => {
  const included = [];
  configOf('\n%include  other.rc ', (...args) => included.push(args));
  expect(included).toEqual([['other.rc', 'hgrc:2']]);
});

test('a line that is no setting is an error', () => {
  expect(() => configOf('[a]\n  stray')).toThrow('unexpected leading whitespace:   stray');
});

test('a list keeps what stands in quotes together', () => {
  expect(parseList('"a b, c", d e,,f "g\\"h"')).toEqual(['a b, c', 'd', 'e', 'f', 'g"h']);
});
