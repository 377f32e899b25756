// Patch queues: guards, the commands that list patches, and switching between queues.
import { guardName, series, signedGuard, somePatch } from '../queue-state.mjs';
import { QUEUE_WORK, stackPatches } from '../queue-work.mjs';

const perhapsPatch = (world) => (world.chance(0.4) ? [somePatch(world)] : []);
const queueName = (world) => world.pick(['patches', 'patches', 'other', 'other', 'more', 'a.b', 'two words']);
const guards = (world) => world.several(1, 2, () => signedGuard(world));
const guardPatch = (world) => world.hg(['qguard', world.pick(series(world)) ?? 'one', '--', ...guards(world)]);

export default {
  extensions: ['mq', 'record'],
  weight: 1,
  async setUp(world) {
    await stackPatches(world);
    await guardPatch(world);
  },
  commands: {
    qguard: {
      args: (world) => [...perhapsPatch(world), ...(world.chance(0.6) ? ['--', ...guards(world)] : [])],
      weight: 4,
    },
    qselect: { args: (world) => world.several(0, 2, () => guardName(world)), weight: 8 },
    qqueue: { args: (world) => (world.chance(0.8) ? [queueName(world)] : []), weight: 4 },
    qapplied: { args: perhapsPatch },
    qunapplied: { args: perhapsPatch },
    qseries: {},
    qtop: {},
    qnext: {},
    qprev: {},
  },
  activities: [
    ...QUEUE_WORK,
    [5, guardPatch],
    [3, (world) => world.hg(['qpush', world.pick(['-a', '-v', '-q', '--move']), ...perhapsPatch(world)])],
    [3, (world) => world.hg(['qpop', ...perhapsPatch(world)])],
    [1, (world) => world.hg(['qgoto', somePatch(world)])],
    [1, (world) => world.hg(['summary'])],
  ],
};
