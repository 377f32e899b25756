import { expect, test } from 'vitest';
import { flag, list, text } from '../command';
import { findEarlyOptions, parseOptions } from './parse-options';

const OPTIONS = {
  graph: flag('G', ''),
  noMerges: flag('M', ''),
  rev: list('r', 'REV', ''),
  removed: flag('', ''),
  limit: text('l', 'NUM', ''),
};

const parse = (line) => parseOptions(line.split(' '), OPTIONS, 'log');

test.each([
  ['-GMl3 file', { graph: true, noMerges: true, limit: '3', rev: [] }, ['file']],
  ['a --rev=1 b -r 2 --rev -G', { rev: ['1', '2', '-G'] }, ['a', 'b']],
  ['--gr --no-graph --merges', { graph: false, noMerges: false, rev: [] }, []],
  ['- -- -G', { rev: [] }, ['-', '-G']],
])('%s is read as hg reads it', (line, values, args) => {
  expect(parse(line)).toEqual({ values, args });
});

test.each([
  ['--re', 'option --re not a unique prefix'],
  ['--other', 'option --other not recognized'],
  ['-Gx', 'option -x not recognized'],
  ['--lim', 'option --limit requires argument'],
  ['--graph=1', 'option --graph must not have an argument'],
])('%s is refused', (line, message) => {
  expect(() => parse(line)).toThrow(message);
});

test('reading can stop at the first argument', () => {
  expect(parseOptions(['-G', 'log', '-x'], OPTIONS, undefined, true).args).toEqual(['log', '-x']);
});

test('the options that choose the settings are found anywhere before --', () => {
  const found = findEarlyOptions('log -Rone --config a.b=1 --config-file f --cwd=two -- --config c.d=2'.split(' '));
  expect(found).toEqual({ repository: 'one', cwd: 'two', config: ['a.b=1'], configFile: ['f'] });
});
