// Patch queues that are repositories, and saved states of a queue.
import { runDrawnCommand } from '../command-line.mjs';
import { commitSomething } from '../history.mjs';
import { queueFolder } from '../queue-state.mjs';
import { haveApplied, QUEUE_WORK, stackPatches } from '../queue-work.mjs';
import { outsideFile, revision } from '../values.mjs';

const IN_QUEUE = [
  'status',
  'log',
  'diff',
  'summary',
  'identify',
  'add',
  'addremove',
  'update',
  'root',
  'tags',
  'config',
];
const copyName = (world) => world.pick(['patches.1', 'kept', 'patches.queue']);

async function mergeOntoNewWork(world) {
  await haveApplied(world);
  await world.hg(['qsave', '-ec']);
  await world.hg(['update', '-C', `max(::. - desc('re:^(.mq|imported|hg patches)'))`]);
  await commitSomething(world);
  await runDrawnCommand(world, 'qpush', { likely: { merge: 1, all: 0.7 }, options: { name: copyName } });
  if (world.chance(0.5)) await world.hg(['qpop', '-a', '-n', 'patches.1']);
}

async function saveAndRestore(world) {
  await runDrawnCommand(world, 'qsave');
  if (world.chance(0.4)) await world.hg([world.pick(['qpop', 'qtop', 'qapplied', 'qpush'])]);
  await runDrawnCommand(world, 'qrestore');
}

async function versionQueue(world) {
  await world.hg(world.chance(0.5) ? ['qinit', '-c'] : ['init', '--mq']);
}

const changePatches = (world) =>
  runDrawnCommand(world, world.pick(['qrename', 'qrename', 'qdelete', 'qimport', 'qfold', 'qfinish']));

export default {
  extensions: ['mq', 'record'],
  weight: 1,
  async setUp(world) {
    if (world.chance(0.5)) await versionQueue(world);
    await stackPatches(world);
    if (!world.entry(`${queueFolder(world)}/.hg`)) await versionQueue(world);
    await world.hg(['qcommit', '-m', 'patches']);
  },
  commands: {
    qinit: { weight: 1 },
    qcommit: { args: () => [], likely: { message: 0.8 } },
    qclone: {
      args: (world) => [outsideFile(world, world.root), outsideFile(world, `qclone${world.below(3)}`)],
      options: { patches: (world) => world.relative(world.pick([queueFolder(world), '.', 'missing'])) },
    },
    qsave: { options: { name: copyName } },
    qrestore: { args: (world) => [world.chance(0.7) ? 'tip' : revision(world)], weight: 1 },
  },
  activities: [
    ...QUEUE_WORK,
    [8, changePatches],
    [3, mergeOntoNewWork],
    [3, saveAndRestore],
    [5, (world) => world.hg([world.pick(IN_QUEUE), '--mq'])],
    [2, (world) => world.hg(['commit', '--mq', '-m', 'patches'])],
  ],
};
