// Taking changesets out of history, and bringing them back.
import { runDrawnCommand } from '../command-line.mjs';
import { commitSomething, diverge, unrelatedRevision } from '../history.mjs';
import { BOOKMARKS, revision, revisionNumber } from '../values.mjs';

const STRIP = { args: (world) => (world.chance(0.8) ? [revision(world)] : []) };

async function restoreBackup(world) {
  const name = world.pick(world.list('.hg/strip-backup'));
  if (!name) return;
  await world.judge(['debugbundle', `.hg/strip-backup/${name}`]);
  await world.hg(['unbundle', `.hg/strip-backup/${name}`]);
}

async function stripBookmark(world) {
  for (const name of world.several(1, 2, () => world.pick(BOOKMARKS)))
    await world.hg(['bookmark', '-f', '-r', revisionNumber(world), name]);
  await runDrawnCommand(world, 'strip', { args: () => [], likely: { bookmark: 1 } });
}

async function stripDuringMerge(world) {
  await world.hg(['merge', unrelatedRevision(world) ?? 'tip']);
  await runDrawnCommand(world, 'strip', { args: () => [world.pick(['.', 'p2()', 'tip'])], likely: { force: 0.5 } });
}

export default {
  extensions: ['strip'],
  weight: 1,
  commands: { strip: { ...STRIP, weight: 6 }, debugstrip: { ...STRIP, weight: 1 } },
  activities: [
    [4, commitSomething],
    [3, diverge],
    [4, restoreBackup],
    [3, stripBookmark],
    [1, stripDuringMerge],
    [1, (world) => world.hg(['phase', '-f', world.pick(['-p', '-s']), revisionNumber(world)])],
  ],
};
