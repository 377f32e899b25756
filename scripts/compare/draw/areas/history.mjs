// Reading history: the commands that show changesets, and the graph.
import { runDrawnCommand } from '../command-line.mjs';
import { commitSomething, diverge, mergeSomething } from '../history.mjs';
import { revset } from '../revsets.mjs';
import { changesetTemplate, STYLES, templateText } from '../templates.mjs';
import { dateRange, fileArgument, fileOrPattern, revision, user, word } from '../values.mjs';

const someOf = (draw, share) => (world) => (world.chance(share) ? world.several(1, 2, () => draw(world)) : []);
const oneFile = (world) => (world.chance(0.5) ? [fileOrPattern(world)] : []);
const lineRange = (world) => `${fileArgument(world)},${world.pick(['1:1', '1:2', '1:2', '2:4', '3:1', '1:99', '1'])}`;

const shown = { template: changesetTemplate };

const log = {
  args: someOf(fileOrPattern, 0.35),
  options: {
    ...shown,
    rev: (world) => (world.chance(0.5) ? revset(world) : revision(world)),
    date: dateRange,
    keyword: word,
    user: (world) => (world.chance(0.5) ? user(world) : word(world)),
    'line-range': lineRange,
  },
  likely: { rev: 0.25, template: 0.25, graph: 0.2, follow: 0.15, patch: 0.1 },
};

async function growBushy(world) {
  for (const grow of world.several(2, 4, () => world.pick([diverge, mergeSomething, commitSomething])))
    await grow(world);
}

async function closeHead(world) {
  await world.hg(['commit', '--close-branch', '-m', 'closed']);
}

const followLines = (world) =>
  runDrawnCommand(world, 'log', { args: () => [], likely: { follow: 1, 'line-range': 1, patch: 0.7, graph: 0.2 } });

const followFiles = (world) =>
  runDrawnCommand(world, 'log', { args: someOf(fileArgument, 1), likely: { follow: 1, patch: 0.4, rev: 0.3 } });

const drawGraph = (world) => runDrawnCommand(world, 'log', { args: () => [], likely: { graph: 1, rev: 0.7 } });

const writeChurnAliases = (world) =>
  world.write('.hgchurn', world.pick(['test = tester\n', 'ann ann@example.org\n\nwrong\n', 'a=b=c\ntest  other \n']));

const SYMBOLS = ['{rev}', '"{graphnode}"', '{ifeq(phase, "draft", "d", "p")}', '{label("red", graphnode)}', '{x}'];
const STROKES = ['|', ':', '.', '!', '', '3.', '-1.'];

export default {
  weight: 4,
  extensions: ['graphlog', 'children', 'churn'],
  commands: {
    log: { ...log, weight: 14 },
    glog: { ...log, weight: 1 },
    heads: { args: someOf(revision, 0.4), options: shown },
    parents: { args: oneFile, options: shown, likely: { rev: 0.4 } },
    tip: { weight: 1, options: shown },
    children: { args: oneFile, options: shown, likely: { rev: 0.6 } },
    churn: {
      args: oneFile,
      options: {
        rev: log.options.rev,
        date: dateRange,
        template: templateText,
        oldtemplate: templateText,
        dateformat: (world) => world.pick(['%Y', '%Y-%m', '%H', '']),
        aliases: (world) => world.pick([world.relative('.hgchurn'), fileArgument(world), 'missing']),
      },
    },
  },
  settings: {
    'command-templates.graphnode': SYMBOLS,
    'ui.graphnodetemplate': SYMBOLS,
    'command-templates.log': ['{rev}:{desc}\\n', '"{node|short} {tags}\\n"', 'json', 'compact'],
    'ui.logtemplate': ['{rev} {files}\\n', "'{rev}\\n'"],
    'ui.style': [...STYLES, 'wrong'],
    'experimental.graphshorten': true,
    'experimental.graphstyle.parent': STROKES,
    'experimental.graphstyle.grandparent': STROKES,
    'experimental.graphstyle.missing': STROKES,
  },
  activities: [
    [2, growBushy],
    [1, closeHead],
    [2, followLines],
    [4, followFiles],
    [5, drawGraph],
    [1, writeChurnAliases],
  ],
};
