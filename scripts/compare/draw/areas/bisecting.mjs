// Bisecting, by hand and with a command, in histories with merges.
import { runDrawnCommand } from '../command-line.mjs';
import { commitSomething, mergeSomething } from '../history.mjs';
import { cleanUp } from '../rewriting.mjs';
import { revision, revisionNumber } from '../values.mjs';

const TESTS = [
  'true',
  'false',
  'exit 125',
  'exit 127',
  'test -f b',
  'grep -qs edit a',
  'echo $HG_NODE; case $HG_NODE in [0-6]*) exit 1;; [7-9]*) exit 125;; esac',
];
const SETS = ['good', 'bad', 'skip', 'goods', 'bads', 'range', 'pruned', 'untested', 'ignored', 'current'];

const test = (world) => (world.hasShell ? world.pick(TESTS) : '');

const bisectArguments = (world) => [
  ...(world.chance(0.1) ? [world.pick(['good', 'bad', 'reset', 'skip'])] : []),
  ...world.several(0, 1, () => revision(world)),
];

const look = (world) =>
  world.hg(['log', '-T', '{rev} {bisect}\\n', ...world.pick([[], ['-r', `bisect(${world.pick(SETS)})`]])]);

async function search(world) {
  await cleanUp(world);
  await world.hg(['bisect', '--reset']);
  const early = world.chance(0.7) ? '-g' : '-b';
  const late = early === '-g' ? '-b' : '-g';
  await world.hg(['bisect', early, world.pick(['0', '0', '1', 'null', revisionNumber(world)])]);
  await world.hg(['bisect', late, world.pick(['tip', revisionNumber(world)])]);
  for (let count = world.below(6); count > 0; count--) {
    await world.weighted([
      [8, () => world.hg(['bisect', world.pick(['-g', '-b', '-g', '-b', '-s', '-e'])])],
      [2, () => world.hg(['bisect', '-c', test(world), ...world.pick([[], ['-U']])])],
      [2, () => runDrawnCommand(world, 'bisect')],
      [3, look],
    ])(world);
  }
}

export default {
  commands: { bisect: { args: bisectArguments, options: { command: test } } },
  activities: [
    [6, search],
    [2, commitSomething],
    [2, mergeSomething],
  ],
};
