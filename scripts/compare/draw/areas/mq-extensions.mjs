// Patch queues with the extensions that know of them.
import { runDrawnCommand } from '../command-line.mjs';
import { commitSomething } from '../history.mjs';
import { newPatchName, patchRevision } from '../queue-state.mjs';
import { changeSomething, haveApplied, QUEUE_WORK, stackPatches } from '../queue-work.mjs';

async function rebasePatches(world) {
  await haveApplied(world);
  await world.hg(['update', '-C', 'qparent']);
  await commitSomething(world);
  const { exitCode } = await world.hg([
    'rebase',
    world.pick(['-s', '-s', '-b', '-r']),
    world.chance(0.7) ? 'qbase' : patchRevision(world),
    ...world.pick([[], [], [], ['--keep'], ['--collapse'], ['-t', ':local'], ['-t', ':other'], ['-v']]),
    '-d',
    'tip',
  ]);
  if (exitCode !== 1 && exitCode !== 240) return;
  await world.hg(['resolve', '-a', '-t', world.pick([':local', ':other'])]);
  await world.hg(['rebase', world.pick(['--continue', '--continue', '--abort'])]);
}

async function sendPatches(world) {
  const target = `../sent${world.below(2)}`;
  if (!world.entry(target))
    await world.hg(world.pick([['init'], ['clone', '.'], ['clone', '-r0', '.']]).concat(target));
  const options = world.pick([[], [], ['-f'], ['-r', patchRevision(world)], ['-r', 'tip'], ['-b', 'default']]);
  await world.hg([world.pick(['push', 'push', 'outgoing']), ...options, target]);
}

const chooseFor = (name) => async (world) => {
  await changeSomething(world);
  await runDrawnCommand(world, name, { likely: { interactive: 1 } });
};

export default {
  extensions: ['mq', 'rebase', 'record', 'histedit'],
  weight: 1,
  setUp: stackPatches,
  commands: { qrecord: { before: changeSomething, args: (world) => [newPatchName(world)] } },
  activities: [
    ...QUEUE_WORK,
    [8, rebasePatches],
    [4, sendPatches],
    [4, chooseFor('qrefresh')],
    [2, chooseFor('qnew')],
    [1, (world) => world.hg(['histedit', patchRevision(world)])],
  ],
};
