// Exchange between repositories on one disk.
import { CLONE } from '../cloning.mjs';
import { runDrawnCommand } from '../command-line.mjs';
import { commitSomething } from '../history.mjs';
import {
  addEmpty,
  addOwnHook,
  inAnother,
  location,
  locations,
  makeNews,
  makeNewsElsewhere,
  moveOn,
  optional,
  REMOTE_OPTIONS,
  sometimesWatchHooks,
  startPartners,
  workOnBookmark,
} from '../repositories.mjs';
import { BOOKMARKS, outsideFile, revision } from '../values.mjs';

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

async function pushBookmarks(world) {
  await workOnBookmark(world);
  if (world.chance(0.2)) await world.hg(['phase', '-fs', '.']);
  await runDrawnCommand(world, 'push', { likely: { bookmark: 0.8, force: 0.3, pushvars: 0.2 } });
  if (world.chance(0.5)) await world.hg(['bookmark', '-d', world.pick(world.bookmarks) ?? 'mark']);
  await runDrawnCommand(world, world.pick(['push', 'outgoing', 'incoming']), { likely: { bookmarks: 1, bookmark: 1 } });
}

/** Both sides move the same bookmark. */
async function pullRivalBookmark(world) {
  const name = world.pick(['mark', '@']);
  const advance = async () => {
    await world.hg(['bookmark', '-f', name]);
    await commitSomething(world);
  };
  await inAnother(world, advance);
  await advance();
  await runDrawnCommand(world, 'pull');
}

async function pushCarefully(world) {
  await commitSomething(world);
  world.pendingSettings.push(`experimental.auto-publish=${world.pick(['warn', 'confirm', 'abort'])}`);
  await runDrawnCommand(world, 'push');
}

/** Rewrites what another repository has too, with obsolescence markers. */
async function exchangeRewritten(world) {
  await world.configure('experimental.evolution=all');
  await world.configure('phases.publish=false');
  await commitSomething(world);
  await world.hg(['push', '-f', location(world)]);
  if (world.chance(0.4)) await commitSomething(world);
  if (world.chance(0.3)) await world.hg(['update', '-C', '.^']);
  await world.hg(['commit', '--amend', '-m', `amended ${world.steps.length}`]);
  await runDrawnCommand(world, world.pick(['push', 'push', 'pull', 'incoming', 'outgoing']));
}

const someNode = (world) => world.pick(world.repository.changesets)?.node ?? '0'.repeat(40);

function keyArguments(world) {
  const change = world.pick([
    [world.pick(['bookmarks', 'phases', 'namespaces', 'unknown'])],
    ['bookmarks', world.pick(BOOKMARKS), world.pick(['', '', someNode(world)]), world.pick(['', someNode(world)])],
    ['phases', someNode(world), world.pick(['1', '1', '0']), world.pick(['0', '0', '1'])],
  ]);
  return [outsideFile(world, world.pick(world.roots)), ...change];
}

const union = (world) => `union:${sibling(world)}+${sibling(world)}`;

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
    debugknown: { weight: 1, args: (world) => [sibling(world), ...world.several(0, 3, () => someNode(world))] },
    debugpushkey: { weight: 1, before: sometimesWatchHooks, args: keyArguments },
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
    [4, pushBookmarks],
    [3, pullRivalBookmark],
    [2, pushCarefully],
    [2, exchangeRewritten],
    [1, (world) => world.hg(['log', '-G', '-T', '{rev} {phase} {tags}\\n', '-R', union(world)])],
    [5, moveOn],
    [3, (world) => world.configure(pathSetting(world), '.hg/hgrc')],
    [1, nameSeveral],
    [2, (world) => world.configure(`phases.publish=${world.pick(['true', 'false'])}`, '.hg/hgrc')],
    [1, addOwnHook],
    [1, addEmpty],
    [2, (world) => runDrawnCommand(world, 'summary', { likely: { remote: 1 } })],
    [1, (world) => runDrawnCommand(world, 'identify', { args: () => [location(world)] })],
    [3, (world) => world.hg(['log', '-r', world.pick(['outgoing()', 'remote()', `outgoing("${location(world)}")`])])],
    [1, (world) => world.hg(['rollback', '-v'])],
  ],
};
