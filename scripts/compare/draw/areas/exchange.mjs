// Exchange between repositories on one disk.
import { CLONE } from '../cloning.mjs';
import { runDrawnCommand } from '../command-line.mjs';
import {
  addEmpty,
  addOwnHook,
  location,
  locations,
  makeNews,
  makeNewsElsewhere,
  moveOn,
  optional,
  REMOTE_OPTIONS,
  sometimesWatchHooks,
  startPartners,
} from '../repositories.mjs';
import { outsideFile, revision } from '../values.mjs';

const FETCHING = { before: sometimesWatchHooks, args: locations, options: REMOTE_OPTIONS };
const SENDING = { ...FETCHING, options: { ...REMOTE_OPTIONS, rev: revision } };

const pathName = (world) => world.pick(['default', 'default', 'other', 'default-push']);
const sibling = (world) => `../${world.pick(world.roots)}`;

function pathSetting(world) {
  const name = pathName(world);
  return world.weighted([
    [6, `paths.${name}=${sibling(world)}${world.pick(['', '', '', '/', '#default', '#stable', '#mark'])}`],
    [1, `paths.${name}=path://${pathName(world)}`],
    [2, `paths.${name}:pushurl=${world.pick(['file:', 'file:', ''])}${sibling(world)}${world.pick(['', '', '#x'])}`],
    [2, `paths.${name}:pushrev=${world.pick(['.', 'draft()', 'none()', 'head()', '('])}`],
    [3, `paths.${name}:bookmarks.mode=${world.pick(['mirror', 'mirror', 'ignore', 'default', 'unknown'])}`],
  ]);
}

async function nameSeveral(world) {
  const name = pathName(world);
  await world.configure(`paths.${name}=${sibling(world)}, ${sibling(world)}`, '.hg/hgrc');
  await world.configure(`paths.${name}:multi-urls=yes`, '.hg/hgrc');
}

async function pullNews(world) {
  await makeNewsElsewhere(world);
  await runDrawnCommand(world, world.pick(['pull', 'pull', 'incoming']));
}

async function pushNews(world) {
  await makeNews(world);
  await runDrawnCommand(world, world.pick(['push', 'push', 'outgoing']));
}

export default {
  weight: 4,
  setUp: startPartners,
  commands: {
    clone: CLONE,
    pull: { ...FETCHING, weight: 4, likely: { update: 0.2 } },
    push: {
      ...SENDING,
      weight: 4,
      options: { ...SENDING.options, pushvars: (world) => world.pick(['A=1', 'reason=two words', 'empty=', 'wrong']) },
    },
    incoming: {
      ...FETCHING,
      args: (world) => optional(world, 0.6, location),
      options: { ...REMOTE_OPTIONS, bundle: (world) => outsideFile(world, 'incoming.hg') },
      likely: { bookmarks: 0.1 },
    },
    outgoing: { ...SENDING, likely: { bookmarks: 0.1 } },
    paths: { weight: 1, args: (world) => optional(world, 0.4, pathName) },
  },
  settings: {
    'phases.publish': true,
    'experimental.auto-publish': ['publish', 'warn', 'confirm', 'abort', 'wrong'],
    'commands.push.require-revs': true,
    'pull.confirm': true,
    'push.pushvars.server': true,
    'server.bookmarks-pushkey-compat': true,
    'server.validate': true,
    'paths.*': (world) => ['other', world.pick(world.roots)],
    'paths.*:bookmarks.mode': (world) => ['default', world.pick(['mirror', 'ignore'])],
    'paths.*:multi-urls': (world) => ['default', world.pick(['yes', 'no'])],
    'paths.*:pushrev': (world) => ['default', world.pick(['.', 'draft()'])],
    'paths.*:pushurl': (world) => ['default', `file:${sibling(world)}`],
  },
  activities: [
    [8, pullNews],
    [8, pushNews],
    [6, makeNewsElsewhere],
    [5, moveOn],
    [3, (world) => world.configure(pathSetting(world), '.hg/hgrc')],
    [1, nameSeveral],
    [2, (world) => world.configure(`phases.publish=${world.pick(['true', 'false'])}`, '.hg/hgrc')],
    [1, addOwnHook],
    [1, addEmpty],
    [2, (world) => runDrawnCommand(world, 'summary', { likely: { remote: 1 } })],
    [1, (world) => runDrawnCommand(world, 'identify', { args: () => [location(world)] })],
    [1, (world) => world.hg(['log', '-r', world.pick(['outgoing()', 'remote()', `outgoing("${location(world)}")`])])],
    [1, (world) => world.hg(['rollback', '-v'])],
  ],
};
