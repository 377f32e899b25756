// The commands that show and repair the dirstate.
import { revision } from '../values.mjs';
import { FOLDER_ACTIVITIES, perhapsChange } from '../working-folder.mjs';

const showStatus = (world) => world.hg(['status', '-AC']);

/** With other parents, status depends on whether a second passed before a file's time was recorded. */
async function rebuild(world) {
  await world.hg(['debugrebuilddirstate']);
  await showStatus(world);
}

/** Only files that the workflow writes have the same times on both sides, so it writes them all again first. */
async function sortByTime(world) {
  if (world.files.some((path) => world.entry(path).kind === 'symlink')) return;
  for (const path of world.files.toReversed()) await world.write(path, world.read(path));
  await rebuild(world);
  await world.hg(['debugdirstate', '--datesort']);
}

async function perhapsUseVersion2(world) {
  if (world.chance(0.6)) return;
  await world.configure('format.use-dirstate-v2=true');
  await world.configure('storage.dirstate-v2.slow-path=allow');
}

export default {
  weight: 1,
  commands: {
    debugrebuilddirstate: { before: perhapsChange, after: showStatus },
    debugsetparents: { args: (world) => world.several(1, 2, () => revision(world)), after: rebuild },
    debugdirstate: { before: perhapsChange, likely: { nodates: 0.8 }, options: { datesort: false } },
  },
  beforeInit: perhapsUseVersion2,
  activities: [...FOLDER_ACTIVITIES, [3, sortByTime]],
};
