// Merging, and resolving its conflicts.
import { runDrawnCommand } from '../command-line.mjs';
import { answering, concludeMerge, conflictArgument, mergeTool } from '../conflicts.mjs';
import { commitAll } from '../history.mjs';
import { verbosity } from '../rewriting.mjs';
import { commitAsRival, crossRivals, editAsRival, forkAsRivals, obstruct, rivalRevision } from '../rivals.mjs';
import { revision, revisionNumber } from '../values.mjs';

const RESOLVE_SETTINGS = ['mark-check=warn', 'mark-check=abort', 'confirm=true', 'explicit-re-merge=true'];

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

/** Shows what a committed merge changed beyond the merge that needs no help. */
async function reviewMerge(world) {
  await mergeRivals(world);
  world.pendingSettings.push('diff.merge=true');
  await world.hg([
    ...world.pick([
      ['diff', '-c', '.'],
      ['log', '-pr', '.'],
    ]),
    ...world.pick([[], ['--git']]),
  ]);
}

/** One side has a file where the other has a folder. */
async function mergeFileWithFolder(world) {
  const paths = world.pick([
    ['place', 'place/inside'],
    ['place/inside', 'place'],
    ['d', 'd/new'],
  ]);
  const commit = async () => {
    await world.write(paths.reverse()[0], `content ${world.below(3)}\n`);
    await commitAll(world);
  };
  const [rev] = await forkAsRivals(world, commit);
  world.pendingSettings.push('experimental.merge.checkpathconflicts=true');
  await merge(world, rev);
}

/** The settings of `resolve` matter only while there are conflicts. */
async function resolveCarefully(world) {
  const commit = async () => {
    await world.write('a', `side ${world.steps.length}\n`);
    await commitAll(world);
  };
  await world.hg(['merge', (await forkAsRivals(world, commit))[0]]);
  for (const setting of world.several(2, 4, () => world.pick(RESOLVE_SETTINGS))) {
    world.pendingSettings.push(`commands.resolve.${setting}`);
    const args = ['resolve', ...world.pick([['-m'], ['-m', 'a'], ['-ma'], ['-u'], ['-a'], ['-l']])];
    await world.hg(args, answering(world, args));
  }
  await world.hg(['debugmergestate', ...verbosity(world)]);
  await concludeMerge(world);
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
    [4, reviewMerge],
    [2, mergeFileWithFolder],
    [2, resolveCarefully],
    [2, commitAsRival],
  ],
};
