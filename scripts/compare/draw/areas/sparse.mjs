// Sparse checkouts, with rules of their own and committed profiles.
import { runDrawnCommand } from '../command-line.mjs';
import { concludeMerge } from '../conflicts.mjs';
import { forkAsRivals } from '../rivals.mjs';
import { editSomething } from '../edits.mjs';
import { commitAll } from '../history.mjs';
import { ordinaryWork, visitClone } from '../ordinary-work.mjs';

const rule = (world) => world.pick(['d', 'd', 'lib', 'a', 'b', '*.txt', 'glob:**.c', 'path:d/g', 're:.*e$']);
const profile = (world) => world.pick(['.hgsparse', '.hgsparse', 'other.sparse']);

function writeProfile(world) {
  const section = (name) => (world.chance(0.6) ? `[${name}]\n${rule(world)}\n${rule(world)}\n` : '');
  const nested = world.chance(0.15) ? '%include other.sparse\n' : '';
  return world.write(profile(world), nested + section('include') + section('exclude'));
}

const changeSomething = (world) => (world.chance(0.8) ? editSomething(world) : writeProfile(world));

const RULE_OPTIONS = {
  include: rule,
  exclude: rule,
  delete: rule,
  'enable-profile': profile,
  'disable-profile': profile,
  'import-rules': profile,
};

const someRule = (world) =>
  world.pick([
    ['--include', rule(world)],
    ['--exclude', rule(world)],
    ['--enable-profile', profile(world)],
  ]);

/** A merge or a graft must bring in the files that it changes. */
async function mergeOutside(world) {
  await world.hg(['debugsparse', '--reset']);
  const [rival] = await forkAsRivals(world);
  await world.hg(['debugsparse', ...someRule(world)]);
  await world.hg([world.pick(['merge', 'merge', 'graft']), rival]);
  await concludeMerge(world);
}

export default {
  extensions: ['sparse'],
  async setUp(world) {
    await writeProfile(world);
    await commitAll(world);
    await world.hg(['debugsparse', ...someRule(world)]);
  },
  settings: { 'sparse.missingwarning': true },
  activities: [
    ...ordinaryWork(changeSomething, { likely: { sparse: 0.3 } }),
    [6, (world) => runDrawnCommand(world, 'debugsparse', { options: RULE_OPTIONS })],
    [4, (world) => world.hg(['debugsparse', ...someRule(world)])],
    [5, mergeOutside],
    [2, (world) => visitClone(world, someRule(world))],
  ],
};
