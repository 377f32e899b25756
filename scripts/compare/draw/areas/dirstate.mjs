// The commands that show and repair the dirstate.
import { revision } from '../values.mjs';
import { FOLDER_ACTIVITIES, namesOf, perhapsChange } from '../working-folder.mjs';

const showStatus = (world) => world.hg(['status', '-AC']);

async function perhapsUseVersion2(world) {
  if (world.chance(0.6)) return;
  await world.configure('format.use-dirstate-v2=true');
  await world.configure('storage.dirstate-v2.slow-path=allow');
}

export default {
  weight: 1,
  commands: {
    debugrebuilddirstate: { before: perhapsChange, after: showStatus },
    debugsetparents: { args: (world) => world.several(1, 2, () => revision(world)), after: showStatus },
    debugdirstate: { before: perhapsChange, likely: { nodates: 0.8 } },
    debugrename: { args: namesOf(1) },
    debugwalk: { before: perhapsChange, args: namesOf(0) },
    debugpathcomplete: { args: (world) => world.several(0, 2, () => world.pick(['a', 'd', 'd/', 'd/g', 'l', '..'])) },
  },
  beforeInit: perhapsUseVersion2,
  activities: FOLDER_ACTIVITIES,
};
