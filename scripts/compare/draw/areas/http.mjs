// Exchange with a real hg server. A browser's repositories are not on that server's disk, so only Node draws these.
import { URL_VARIABLE } from '../../sides/web-server.mjs';
import { runDrawnCommand } from '../command-line.mjs';
import { commitSomething, diverge } from '../history.mjs';
import { makeNews } from '../repositories.mjs';
import { BOOKMARKS, BRANCHES, revisionNumber } from '../values.mjs';

const SERVED = 'served';

function address(world) {
  if (!world.hasShell) return world.relative(`../${SERVED}`);
  if (world.chance(0.15)) return `${URL_VARIABLE}/static/${SERVED}`;
  return `${URL_VARIABLE}/${SERVED}${world.chance(0.1) ? `#${world.pick(BRANCHES)}` : ''}`;
}

const SERVER_SETTINGS = [
  'phases.publish=no',
  'phases.publish=no',
  'server.compressionengines=zlib',
  'server.compressionengines=none',
  'server.maxhttpheaderlen=100',
  'server.preferuncompressed=yes',
  'experimental.httppostargs=yes',
  'experimental.bundle2-advertise=no',
  'web.allow-pull=no',
  'web.deny_push=*',
  'hooks.pretxnchangegroup=false',
  'hooks.prepushkey=false',
];

const configureServer = (world) => world.configure(world.pick(SERVER_SETTINGS), `../${SERVED}/.hg/hgrc`);

async function workOnServer(world) {
  const { root } = world;
  world.root = SERVED;
  await world.weighted([
    [4, commitSomething],
    [2, diverge],
    [2, () => world.hg(['bookmark', '-f', '-r', revisionNumber(world), world.pick(BOOKMARKS)])],
    [1, () => world.hg(['phase', '-f', world.pick(['-p', '-d', '-s']), revisionNumber(world)])],
  ])(world);
  world.root = root;
}

const withServer = (name, likely) => (world) => runDrawnCommand(world, name, { args: () => [address(world)], likely });

async function pushNews(world) {
  await makeNews(world);
  await withServer('push', { force: 0.4, bookmark: 0.3 })(world);
}

async function pullNews(world) {
  await workOnServer(world);
  await withServer(world.pick(['pull', 'incoming']))(world);
}

async function cloneFromServer(world) {
  const target = `../copy${world.steps.length}`;
  await runDrawnCommand(world, 'clone', {
    args: () => [address(world), world.relative(target)],
    likely: { stream: 0.3 },
  });
  await world.edit('remove', target);
}

export default {
  weight: 3,
  async setUp(world) {
    await world.hg(['clone', '-q', '.', `../${SERVED}`, ...(world.chance(0.5) ? ['-r', revisionNumber(world)] : [])]);
    for (let count = world.below(3); count > 0; count--) await configureServer(world);
  },
  activities: [
    [6, workOnServer],
    [3, withServer('pull')],
    [3, withServer('push')],
    [4, pullNews],
    [5, pushNews],
    [1, configureServer],
    [2, withServer('incoming')],
    [2, withServer('outgoing')],
    [1, withServer('identify')],
    [3, cloneFromServer],
  ],
};
