// Showing changes and searching them, in files whose lines differ by white space, words and little else.
import { commitAll, mergeSomething } from '../history.mjs';
import { template } from '../templates.mjs';
import { fileArgument, fileOrPattern, outsideFile, revision, someFile } from '../values.mjs';
import { utf8 } from '../world.mjs';

const WORDS = ['int', 'main()', '{', '}', 'line', 'edit', 'x_1', '=', utf8('grün'), '1'];
const SPACES = [' ', ' ', ' ', '  ', '\t', '', '\f'];
const ENDS = ['\n', '\n', '\n', '\n', '\n', ' \n', '\t\n', '\r\n', '\n\n', '\r'];

const codeLine = (world) =>
  world.several(0, 4, () => (world.chance(0.8) ? world.pick(SPACES) : '') + world.pick(WORDS)).join('') +
  world.pick(ENDS);

function reworked(world, line) {
  return world.pick([
    () => line.replace(/[ \t]+/, world.pick(SPACES)),
    () => line.replace(/\s*$/, world.pick(ENDS)),
    () => line.replace(/\w+/, world.pick(WORDS)),
    () => line + world.pick(['\n', ' \n', '\n\n']),
    () => line + codeLine(world),
    () => line + line,
    () => line.trimEnd(),
    () => '',
  ])();
}

async function editCode(world) {
  const path = world.chance(0.7) ? 'code.c' : someFile(world);
  if (path.startsWith('.hg')) return;
  const old = world.read(path).split(/(?<=\n)/);
  const share = world.pick([0.1, 0.3]);
  const lines =
    old.length > 3
      ? old.map((line) => (world.chance(share) ? reworked(world, line) : line))
      : world.several(8, 30, () => codeLine(world));
  await world.write(path, lines.join(''));
  if (world.chance(0.6)) await commitAll(world);
}

const templateOf = (own) => (world) => (world.chance(0.8) ? world.pick(['json', ...own]) : template(world));
const someFiles = (world, least) => world.several(least, world.pick([least, least, 2]), () => fileOrPattern(world));

const OUTPUT_NAMES = ['%n-of-%N', '%R-%r-%h', '%H', '%m.patch', '%b%%', 'all', 'new/%R', '{rev}-{branch}', '\\{%h}'];
const WRONG_OUTPUT_NAMES = ['%z', '%', '{', '%s', '%{rev}', ''];
const EXPRESSIONS = [
  'line',
  'edit',
  'e',
  '^line [12]$',
  '\\d+',
  'LINE|int',
  '.',
  '',
  '^',
  'x*',
  '\\s$',
  '1\\nline',
  '(',
];

const BOOLEAN_SETTINGS = [
  ...['ignorews', 'ignorewsamount', 'ignoreblanklines', 'ignorewseol'].flatMap((key) => [
    `diff.${key}`,
    `annotate.${key}`,
  ]),
  ...['git', 'nobinary', 'nodates', 'noprefix', 'showfunc', 'word-diff'].map((key) => `diff.${key}`),
];

async function diffInColour(world) {
  const sides = world.pick([[], ['-c', revision(world)], ['-r', revision(world)]]);
  const words = world.chance(0.6) ? ['--config', 'diff.word-diff=true'] : [];
  await world.hg(['diff', ...sides, ...words, `--color=${world.pick(['debug', 'always'])}`]);
}

export default {
  commands: {
    diff: {
      weight: 4,
      args: (world) => someFiles(world, 0),
      options: { unified: (world) => world.pick(['0', '1', '2', '8', '0', '1', '-1', 'x', '']) },
      likely: { git: 0.3, change: 0.25, rev: 0.15, stat: 0.1 },
    },
    export: {
      args: (world) => world.several(0, 2, () => revision(world)),
      options: {
        output: (world) =>
          world.chance(0.1)
            ? '-'
            : outsideFile(world, world.pick(world.chance(0.85) ? OUTPUT_NAMES : WRONG_OUTPUT_NAMES)),
        template: templateOf(['{diff}', '{parents} {user} {date} {branch}\\n', '{parents % "{node}."}{desc}\\n']),
      },
    },
    annotate: {
      weight: 3,
      args: (world) =>
        world.chance(0.6) ? [world.pick([fileArgument(world), world.relative('code.c')])] : someFiles(world, 1),
      options: {
        rev: (world) => (world.chance(0.3) ? 'wdir()' : revision(world)),
        template: templateOf([
          '{path}\\n{lines}',
          '{lines % "{rev} {lineno} {path}: {line}"}',
          '{lines % "{node|short} {user} {date} {desc}\\n"}',
          '{rev} {lines|count} {lines|json}\\n',
        ]),
      },
    },
    grep: {
      weight: 3,
      args: (world) => [world.pick(EXPRESSIONS), ...someFiles(world, 0)],
      options: {
        rev: (world) => (world.chance(0.4) ? world.pick(['all()', 'tip:0', '0:wdir()']) : revision(world)),
        template: templateOf(['{path}:{rev}:{lineno}:{change}:{texts}\\n', '{texts % "{matched}[{text}]"} {user}\\n']),
      },
      likely: { diff: 0.3, follow: 0.15, rev: 0.2 },
    },
  },
  settings: {
    ...Object.fromEntries(BOOLEAN_SETTINGS.map((name) => [name, true])),
    'experimental.extendedheader.index': ['none', 'short', 'full', '7', '50', 'wrong'],
    'experimental.extendedheader.similarity': true,
    'diff.unified': ['0', '1', '5', '', 'wrong'],
  },
  activities: [
    [8, editCode],
    [3, diffInColour],
    [1, mergeSomething],
  ],
  setUp: async (world) => {
    for (let count = 0; count < 3; count++) await editCode(world);
  },
};
