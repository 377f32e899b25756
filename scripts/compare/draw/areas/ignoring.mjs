// Files of patterns: .hgignore, and those that it includes.
import { runDrawnCommand } from '../command-line.mjs';
import { createFile } from '../edits.mjs';
import { newName } from '../values.mjs';
import { makeChanges } from '../working-folder.mjs';

const GLOBS = [
  '*.txt',
  '*.c',
  'e',
  'd',
  'd/g',
  'd/',
  '**/h.c',
  'l?b',
  '{a,b}',
  '[!a-c]',
  '*',
  '*.orig',
  '\\#50%',
  '/a',
];
const EXPRESSIONS = ['\\.txt$', '^d/', '^d$', 'e$', '^[ab]$', '(?i)read', 'lib|g/', '.*\\.c', '^(?!d)', 'a b', '*.o'];
const PATTERN_FILES = ['.hgignore', '.hgignore', '.hgignore', 'more-ignores', 'd/.hgignore'];

/** A file includes only those after it in the list, as hg has no answer to a circle. */
function inclusion(world, path) {
  const later = PATTERN_FILES.slice(PATTERN_FILES.lastIndexOf(path) + 1);
  return `${world.pick(['include', 'subinclude'])}:${world.pick([...later, 'missing'])}`;
}

function patternLine(world, path) {
  return world.weighted([
    [5, () => world.pick(EXPRESSIONS)],
    [5, () => `syntax: ${world.pick(['glob', 'glob', 'rootglob'])}\n${world.pick(GLOBS)}`],
    [2, () => `syntax:${world.pick(['regexp', ' re ', ' unknown', ' path', ''])}`],
    [5, () => `${world.pick(['glob', 'relglob', 'rootglob'])}:${world.pick(GLOBS)}`],
    [2, () => `${world.pick(['re', 'regexp', 'relre'])}:${world.pick(EXPRESSIONS)}`],
    [1, () => `${world.pick(['path:', 'rootfilesin:', 'set:', 'listfile:', ''])}${newName(world)}`],
    [2, () => world.pick(['', '# a comment', 'glob:b # why', 'glob:a  ', ' glob:a', 'glob:a\\\\#b'])],
    [3, () => inclusion(world, path)],
  ])();
}

function writePatterns(world, path = world.pick(PATTERN_FILES)) {
  const end = world.chance(0.9) ? '\n' : '\r\n';
  return world.write(path, world.several(1, 4, () => patternLine(world, path) + end).join(''));
}

async function useIgnored(world) {
  await createFile(world);
  const name = world.pick(['status', 'status', 'status', 'add', 'addremove', 'purge', 'commit', 'copy', 'revert']);
  await runDrawnCommand(world, name, { likely: { all: 0.5, ignored: 0.2, message: 1, addremove: 1 } });
}

function filterByFile(world) {
  const filter = `${world.pick(['include', 'include', 'subinclude'])}:${world.pick(PATTERN_FILES)}`;
  return world.hg([...world.pick([['status', '-A'], ['files']]), ...world.pick([['-I'], ['-X'], []]), filter]);
}

export default {
  weight: 1,
  settings: {
    'ui.ignore': ['more-ignores', 'd/.hgignore', 'missing', '~/missing', ''],
    'ui.ignore.*': [
      ['more', 'more-ignores'],
      ['inner', 'd/.hgignore'],
    ],
  },
  setUp: (world) => writePatterns(world, '.hgignore'),
  activities: [
    [5, writePatterns],
    [2, makeChanges],
    [10, useIgnored],
    [2, filterByFile],
  ],
};
