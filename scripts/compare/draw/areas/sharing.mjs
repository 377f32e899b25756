// Working directories that share one store.
import { adoptDestination, CLONE, destination } from '../cloning.mjs';
import { runDrawnCommand } from '../command-line.mjs';
import { location, makeNews, makeNewsElsewhere, moveOn } from '../repositories.mjs';
import { outsideFile } from '../values.mjs';

async function cloneThroughPool(world) {
  world.pendingSettings.push('share.pool=~/pool');
  if (world.chance(0.4)) world.pendingSettings.push(`share.poolnaming=${world.pick(['identity', 'remote', 'wrong'])}`);
  await runDrawnCommand(world, 'clone', CLONE);
}

async function lookAfterNews(world) {
  await makeNewsElsewhere(world);
  await runDrawnCommand(world, world.pick(['bookmarks', 'summary', 'heads', 'tags', 'root', 'rollback', 'update']));
}

/** The source gains or loses `share-safe`, and its shares must follow or refuse. */
async function changeSafety(world) {
  const isSafe = world.read('../main/.hg/requires').includes('share-safe');
  await world.hg(['debugupgraderepo', '-q', '--run', '--no-backup', '--config', `format.use-share-safe=${!isSafe}`], {
    cwd: 'main',
  });
  const side = isSafe ? 'source-not-safe' : 'source-safe';
  const verb = isSafe ? 'downgrade' : 'upgrade';
  const policy = world.pick(['abort', 'allow', `${verb}-abort`, `${verb}-allow`, 'unknown']);
  for (const root of world.roots.slice(1))
    await world.hg(['identify', '--config', `share.safe-mismatch.${side}=${policy}`], { cwd: root });
  await world.configure(`share.safe-mismatch.${side}=${verb}-allow`);
}

export default {
  extensions: ['share'],
  setUp: (world) => runDrawnCommand(world, 'share'),
  commands: {
    share: {
      args: (world) => [world.chance(0.8) ? outsideFile(world, 'main') : location(world), destination(world)],
      likely: { bookmarks: 0.4 },
      after: adoptDestination,
    },
    unshare: { weight: 1, before: moveOn },
  },
  settings: {
    'format.use-share-safe': true,
    'format.bookmarks-in-store': true,
    'phases.publish': true,
    'share.pool': ['~/pool'],
    'share.poolnaming': ['identity', 'remote', 'wrong'],
  },
  activities: [
    [4, moveOn],
    [4, makeNews],
    [4, lookAfterNews],
    [3, cloneThroughPool],
    [2, changeSafety],
    [1, (world) => runDrawnCommand(world, 'clone', CLONE)],
    [2, (world) => runDrawnCommand(world, world.pick(['pull', 'push', 'incoming', 'outgoing']))],
    [1, (world) => world.configure('ui.username=Shared Name', world.pick(['.hg/hgrc', '.hg/hgrc-not-shared']))],
    [1, (world) => world.hg(['config', 'ui.username', 'paths.default'])],
  ],
};
