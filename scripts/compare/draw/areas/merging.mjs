// Merging, and resolving its conflicts.
import { runDrawnCommand } from '../command-line.mjs';
import { answering, concludeMerge, conflictArgument, mergeTool } from '../conflicts.mjs';
import { commitAsRival, crossRivals, editAsRival, forkAsRivals, obstruct, rivalRevision } from '../rivals.mjs';
import { revision, revisionNumber } from '../values.mjs';

const target = (world) => (world.chance(0.8) ? rivalRevision(world) : revision(world));

async function merge(world, rev, likely = {}) {
  if (world.chance(0.1)) await obstruct(world);
  await runDrawnCommand(world, 'merge', {
    args: () => [rev],
    options: { tool: mergeTool, abort: false, preview: false, rev: false },
    likely,
  });
  await concludeMerge(world);
}

async function mergeRivals(world) {
  const [rev] = await forkAsRivals(world);
  await merge(world, rev);
}

async function mergeIntoChanges(world) {
  await world.pick([editAsRival, obstruct])(world);
  await merge(world, rivalRevision(world), { force: 0.9 });
}

async function mergeAnywhere(world) {
  await world.hg(['update', '-C', revisionNumber(world)]);
  await merge(world, rivalRevision(world));
}

export default {
  weight: 3,
  commands: {
    merge: {
      args: (world) => world.several(0, 1, () => target(world)),
      options: { rev: target, tool: mergeTool },
      surroundings: answering,
    },
    resolve: {
      args: (world) => (world.chance(0.4) ? [] : world.several(1, 2, () => conflictArgument(world))),
      options: {
        tool: mergeTool,
        template: (world) => world.pick(['json', '{path} {mergestatus} {rev}\\n', '{status}{path|relpath}\\n']),
      },
      surroundings: answering,
      weight: 1,
    },
    debugmergestate: {
      options: { template: (world) => world.pick(['json', '{files % "{path} {state}"}\\n']) },
      weight: 1,
    },
    debugpathcopies: { args: (world) => [revisionNumber(world), target(world)], weight: 1 },
  },
  settings: {
    'commands.merge.require-rev': true,
    'commands.resolve.confirm': true,
    'commands.resolve.explicit-re-merge': true,
    'commands.resolve.mark-check': ['none', 'warn', 'abort', 'wrong'],
    'experimental.copytrace': ['heuristics', 'heuristics', 'off'],
    'experimental.copytrace.movecandidateslimit': ['100', '20'],
    'experimental.copytrace.sourcecommitlimit': ['-1', '2', '100'],
    'experimental.merge.checkpathconflicts': true,
    'merge.checkignored': ['abort', 'warn', 'ignore', 'wrong'],
    'merge.checkunknown': ['abort', 'warn', 'ignore', 'wrong'],
    'merge.followcopies': true,
    'merge.on-failure': ['continue', 'halt', 'prompt', 'wrong'],
    'merge.preferancestor': (world) => world.pick(['*', '!', `${revisionNumber(world)} ${revisionNumber(world)}`]),
  },
  activities: [
    [8, mergeRivals],
    [4, async (world) => merge(world, await crossRivals(world))],
    [6, mergeAnywhere],
    [3, mergeIntoChanges],
    [2, commitAsRival],
  ],
};
