// Shelve and unshelve.
import { runDrawnCommand } from '../command-line.mjs';
import { changeFile, editSomething } from '../edits.mjs';
import { commitAll, commitSomething, copyOrRename } from '../history.mjs';
import { seeThrough, without } from '../rewriting.mjs';
import { BOOKMARKS, BRANCHES, fileOrPattern, revisionNumber } from '../values.mjs';

const shelfNames = (world) => world.list('.hg/shelved').flatMap((file) => /^(.*)\.patch$/.exec(file)?.[1] ?? []);

const newShelfName = (world) =>
  world.pick(world.chance(0.85) ? ['one', 'two', 'default'] : ['a/b', '.hidden', 'a\\b', 'with space', 'x.y', '']);

const someShelf = (world) => (world.chance(0.9) && world.pick(shelfNames(world))) || newShelfName(world);

async function makeChanges(world) {
  for (let count = 1 + world.below(3); count > 0; count--)
    await world.weighted([
      [8, changeFile],
      [6, editSomething],
      [2, copyOrRename],
      [2, () => world.hg(['addremove'])],
      [1, () => world.hg(['branch', '-f', world.pick(BRANCHES)])],
      [1, () => world.hg(['bookmark', '-f', world.pick(BOOKMARKS)])],
    ])(world);
}

async function shelve(world) {
  await makeChanges(world);
  await runDrawnCommand(world, 'shelve', {
    options: { name: newShelfName, ...without('cleanup', 'delete', 'list', 'patch', 'stat') },
    args: () => (world.chance(0.2) ? world.several(1, 2, () => fileOrPattern(world)) : []),
  });
}

async function unshelve(world) {
  await runDrawnCommand(world, 'unshelve', {
    options: { name: someShelf, ...without('abort', 'continue') },
    args: () => (world.chance(0.1) ? [someShelf(world)] : []),
  });
  await seeThrough(world, 'unshelve', 'shelvedstate', [
    [3, () => runDrawnCommand(world, 'unshelve', { options: without('name', 'abort'), args: () => ['-c'] })],
  ]);
}

const MEANWHILE = [
  [3, makeChanges],
  [3, commitSomething],
  [2, (world) => world.hg(['update', revisionNumber(world)])],
  [1, (world) => world.hg(['commit', '--amend', '-m', 'amended under a shelf'])],
  [1, (world) => world.hg(['debugstrip', '-f', '.'])],
  [1, shelve],
];

async function shelveAndReturn(world) {
  await shelve(world);
  while (world.chance(0.5)) await world.weighted(MEANWHILE)(world);
  await unshelve(world);
}

async function shelveIntoConflict(world) {
  const path = world.pick(world.tracked.filter((one) => !one.startsWith('.hg'))) ?? 'a';
  await world.write(path, `shelved\n${world.read(path)}`);
  await shelve(world);
  await world.write(path, `meanwhile\n${world.read(path)}`);
  if (world.chance(0.5)) await commitAll(world);
  while (world.chance(0.3)) await world.weighted(MEANWHILE)(world);
  await unshelve(world);
}

const manageShelves = (world) =>
  runDrawnCommand(world, 'shelve', {
    options: without(...world.commands.get('shelve').options.map(({ name }) => name)),
    args: () => [
      ...world.pick([['-l'], ['-l'], ['-p'], ['--stat'], ['-lp'], ['-l', '--stat'], ['-p', '--stat'], ['-d']]),
      ...world.several(0, 2, () => someShelf(world)),
    ],
  });

export default {
  async beforeInit(world) {
    if (world.chance(0.3)) await world.configure('format.use-internal-phase=true');
  },
  commands: {
    shelve: { options: { name: newShelfName }, before: makeChanges },
    unshelve: { options: { name: someShelf }, args: (world) => (world.chance(0.2) ? [someShelf(world)] : []) },
  },
  settings: { 'shelve.maxbackups': true, 'shelve.store': ['strip', 'internal', 'wrong'] },
  activities: [
    [6, shelveAndReturn],
    [5, shelveIntoConflict],
    [2, shelve],
    [2, unshelve],
    [3, manageShelves],
  ],
};
