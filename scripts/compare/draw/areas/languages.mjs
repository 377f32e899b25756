// Revsets, filesets and templates themselves, with their aliases and map files, and -T of every command.
import { runDrawnCommand } from '../command-line.mjs';
import { fileset } from '../filesets.mjs';
import { commitSomething } from '../history.mjs';
import { revset } from '../revsets.mjs';
import { anything } from '../template-expressions.mjs';
import { STYLES, template, templateText } from '../templates.mjs';
import { revision, revisionNumber } from '../values.mjs';

const listRevisions = (world) => world.hg(['log', '-r', revset(world), '-T', '{rev} ']);
const showTemplate = (world) =>
  world.hg(['log', '-r', world.pick([':', ':', revision(world)]), '-T', templateText(world)]);
const listFiles = (world) => world.hg([...world.pick([['status', '-A'], ['files']]), `set:${fileset(world)}`]);

/** Any command that has the option, filled in by its own area. */
function formatSomething(world) {
  const formatting = [...world.commands].filter(([, { options }]) => options.some(({ name }) => name === 'template'));
  const [name] = world.pick(formatting);
  const { options, likely } = world.fillings.get(name) ?? {};
  return runDrawnCommand(world, name, { options: { ...options, template }, likely: { ...likely, template: 1 } });
}

const PARTS = `changeset changeset changeset_verbose changeset_quiet header footer docheader docfooter separator file
  start_files end_files no_files last_file tag start_tags last_tag parent bookmark branch extra manifest file_copy
  file_add status mine`.split(/\s+/);

function mapFile(world) {
  const style = `map-cmdline.${world.pick(STYLES)}`;
  const start = world.pick([
    `%include ${style}`,
    `__base__ = ${style}`,
    'changeset = "{rev} {files} {tags} {parents}\\n"',
  ]);
  const value = (part) =>
    world.pick([`'<{${part.replace(/^last_/, '')}}>'`, `"${part}\\n"`, `'${templateText(world)}'`]);
  const parts = world.several(0, 4, () => world.pick(PARTS)).map((part) => `${part} = ${value(part)}`);
  const alias = world.pick(['desc = rev', 'rev = "r{node|short}"', 'author = branch', 'node = p1node', 'tag = rev']);
  const ending = world.pick(['', '', '', `[templatealias]\n${alias}`, 'x = missing', 'x = "open', 'x =', 'wrong']);
  return [start, ...parts, ending, ''].join('\n');
}

async function useMapFile(world) {
  await world.write('../map-mine', mapFile(world));
  const verbosity = world.pick([[], [], ['-v'], ['-q'], ['-G']]);
  await world.hg(['log', ...verbosity, world.pick(['-T', '--style']), '../map-mine']);
}

/** The files that `nodefromfile()` and `extdata()` read. */
async function writeLists(world) {
  const nodes = world.several(1, 3, () => world.pick(world.repository.changesets)?.node.slice(0, 12) ?? 'none');
  await world.write('../nodes', `${nodes.join('\n')}\n`);
  await world.write('../notes', `${revisionNumber(world)} a note\n${nodes[0]}\n\n99 unknown\n`);
  await world.configure('extdata.notes=../notes');
}

async function useOddName(world) {
  const name = world.pick(['a-b', '0+1', 'all()', 'x y', '1-0', 'tip^', 'not tip', 'a(b)', '-1x', 'and']);
  await world.hg([world.pick(['branch', 'bookmark', 'tag']), '-f', '--', name]);
  await commitSomething(world);
  await world.hg(['log', '-q', `--rev=${world.pick([name, `${name}:`, `0:${name}`, `::${name}`, `revset(${name})`])}`]);
}

const writeMailmap = (world) =>
  world.write('.mailmap', 'Ann <a@example.org> <ann@example.org>\n# note\nCy Lee <cy@example.org> # more\n');

const stage = (stages) => (world) => world.pick([...stages, 'parsed', 'wrong']);

export default {
  weight: 3,
  commands: {
    debugrevspec: {
      args: (world) => [revset(world)],
      options: { 'show-stage': stage(['parsed', 'expanded', 'concatenated']) },
    },
    debugfileset: { args: (world) => [fileset(world)], options: { 'show-stage': stage(['parsed']) } },
    debugtemplate: {
      weight: 1,
      args: (world) => [templateText(world)],
      options: { define: (world) => world.pick(['path=a', 'rev=7', 'unknown=x=y', 'ui=x', 'wrong']) },
      likely: { rev: 0.5 },
    },
  },
  settings: {
    'revsetalias.*': (world) =>
      world.pick([
        ['mine', revset(world)],
        ['near(x)', 'parents(x) + children(x)'],
        ['near($1)', '$1~1 or mine'],
        ['head()', 'heads(all())'],
        ['mine', 'mine'],
        ['broken(', 'tip'],
      ]),
    'templatealias.*': (world) =>
      world.pick([
        ['unknown', anything(world, 1)],
        ['desc', 'node|short'],
        ['short(x)', 'x|upper'],
        ['author', '"{rev}"'],
        ['broken(', 'rev'],
      ]),
    'extdata.*': (world) => [
      'notes',
      world.pick(['../nodes', 'missing', ...(world.hasShell ? ['shell:echo 0 from a command', 'shell:false'] : [])]),
    ],
    'experimental.revisions.disambiguatewithin': ['.', '0:2', 'head()'],
    'experimental.revisions.prefixhexnode': true,
    'templates.*': (world) =>
      world.pick([
        ['mine', templateText(world)],
        ['mine:separator', '", "'],
        ['mine:docheader', '"start\\n"'],
        ['unknown', '"<{rev}>"'],
        ['file', '"[{file}]"'],
        ['tag', '"[{tag}]"'],
      ]),
  },
  setUp: writeLists,
  activities: [
    [10, listRevisions],
    [10, showTemplate],
    [4, listFiles],
    [10, formatSomething],
    [2, useMapFile],
    [1, useOddName],
    [1, writeMailmap],
  ],
};
