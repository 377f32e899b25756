// Old and new formats of the store, and checking, converting and repairing it.
import { CLONE } from '../cloning.mjs';
import { runDrawnCommand } from '../command-line.mjs';
import { commitSomething } from '../history.mjs';
import { makeNews, moveOn, startPartners } from '../repositories.mjs';

const FORMATS = [
  'format.usestore=no',
  'format.usefncache=no',
  'format.dotencode=no',
  'format.usegeneraldelta=no',
  'format.sparse-revlog=no',
  'format.use-share-safe=no',
  'format.revlog-compression=zlib',
  'format.use-dirstate-v2=yes',
  'format.use-dirstate-tracked-hint=yes',
  'format.use-persistent-nodemap=yes',
  'format.bookmarks-in-store=yes',
  'format.use-internal-phase=yes',
  'experimental.treemanifest=yes',
];
const OPTIMIZATIONS = ['re-delta-parent', 're-delta-multibase', 're-delta-all', 're-delta-fulladd', 'unknown'];

function chooseFormats(world) {
  world.pendingSettings.push(...world.several(0, 3, () => world.pick(FORMATS)));
}

async function beforeInit(world) {
  for (const setting of world.several(0, 2, () => world.pick(FORMATS))) await world.configure(setting);
  chooseFormats(world);
}

const storePath = (world, name) => `.hg/${world.entry('.hg/store') ? 'store/' : ''}${name}`;

async function takeBack(world) {
  await makeNews(world);
  if (world.chance(0.3)) await runDrawnCommand(world, world.pick(['update', 'pull', 'push', 'branch', 'bookmarks']));
  await runDrawnCommand(world, 'rollback');
}

/** As a process leaves it that was killed before it had written anything. */
async function abandonTransaction(world) {
  await world.write(storePath(world, 'journal'), world.pick(['', 'data/never.i\x000\n', 'wrong\n']));
  await (world.chance(0.5) ? commitSomething(world) : runDrawnCommand(world, world.pick(['verify', 'pull', 'clone'])));
  await runDrawnCommand(world, 'recover');
}

/** Takes a file of the store away for one check. */
async function verifyWithout(world) {
  const paths = world.list('.hg').filter((path) => /^(store\/)?(data\/.*\.i|00manifest\.i|fncache)$/.test(path));
  const path = `.hg/${world.pick(paths)}`;
  if (!paths.length || !world.entry('.hg/store')) return;
  await world.edit('move', '.hg/store/aside', { source: path });
  await world.hg(['verify', ...world.pick([[], ['-q'], ['-v']])]);
  await world.edit('move', path, { source: '.hg/store/aside' });
}

/** Puts one file's revlog in the place of another's for one check. */
async function verifyWithSwapped(world) {
  const paths = world.list('.hg').filter((path) => /^store\/data\/[a-z./]*\.i$/.test(path));
  const [one, other] = world.several(2, 2, () => `.hg/${world.pick(paths)}`);
  if (one === other) return;
  const swap = async () => {
    await world.edit('move', '.hg/store/aside', { source: one });
    await world.edit('move', one, { source: other });
    await world.edit('move', other, { source: '.hg/store/aside' });
  };
  await swap();
  await world.hg(['verify', ...world.pick([[], ['-q'], ['--full']])]);
  await swap();
}

async function mendFncache(world) {
  const path = storePath(world, 'fncache');
  const lines = world.read(path).split(/(?<=\n)/);
  if (!world.entry(path)) return;
  await world.write(path, lines.filter(() => world.chance(0.7)).join('') + world.pick(['', 'data/never.i\n']));
  await world.hg(['verify']);
  await world.hg(['debugrebuildfncache']);
}

export default {
  beforeInit,
  setUp: (world) => world.chance(0.6) && startPartners(world),
  commands: {
    // Its arguments are from a later Mercurial.
    debugformat: { before: chooseFormats, args: () => [] },
    debugrequires: { weight: 1 },
    debugupgraderepo: {
      before: chooseFormats,
      args: (world) => (world.chance(0.7) ? ['-q'] : []),
      options: { optimize: (world) => world.pick(OPTIMIZATIONS) },
      likely: { run: 0.5 },
    },
    debugrebuildfncache: { weight: 1 },
    verify: {},
    rollback: {},
    recover: { weight: 1 },
  },
  settings: { 'ui.rollback': true, 'format.revlog-compression': ['zlib', 'zstd', 'none', 'unknown, zlib', 'wrong'] },
  activities: [
    [6, takeBack],
    [2, abandonTransaction],
    [3, verifyWithout],
    [3, verifyWithSwapped],
    [3, mendFncache],
    [2, moveOn],
    [4, (world) => runDrawnCommand(world, 'clone', { ...CLONE, before: chooseFormats })],
    [4, (world) => runDrawnCommand(world, world.pick(['pull', 'push', 'incoming', 'bundle']))],
  ],
};
