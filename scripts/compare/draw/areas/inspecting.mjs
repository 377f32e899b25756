// The debug commands that show what is stored, and how names and dates are read.
import { date, dateRange, fileArgument, folder, revision, revisionNumber, someFile } from '../values.mjs';
import { FOLDER_ACTIVITIES, namesOf, perhapsChange, untrackedFile } from '../working-folder.mjs';

const choosesRevlog = { changelog: 0.15, manifest: 0.15 };
const storedFile = (world) => (world.chance(0.7) ? [someFile(world)] : []);
const storedRevision = (world) => world.pick(['0', '0', '0', '1', '1', '2', 'a', 'tip', '0'.repeat(40)]);
const startOfName = (world) =>
  world
    .pick([fileArgument, folder])(world)
    .slice(0, world.pick([1, 2, 3, 9]));
const symbol = (world) => (world.chance(0.8) ? revisionNumber(world) : revision(world));

export default {
  weight: 1,
  commands: {
    debugancestor: { args: (world) => [symbol(world), symbol(world)] },
    debugchangedfiles: { args: (world) => [revision(world)], likely: { compute: 0.9 } },
    debugcheckstate: { before: perhapsChange },
    debugdata: { args: (world) => [...storedFile(world), storedRevision(world)], options: { dir: folder } },
    debugdate: { args: (world) => [date(world), ...(world.chance(0.1) ? [dateRange(world)] : [])] },
    debugignore: { before: perhapsChange, args: namesOf(0, untrackedFile) },
    'debug-revlog-index': { args: storedFile, likely: choosesRevlog, options: { dir: folder } },
    debugpathcomplete: { before: perhapsChange, args: (world) => world.several(0, 2, () => startOfName(world)) },
    debugrename: { args: namesOf(0) },
    debugwalk: { before: perhapsChange, args: namesOf(0) },
  },
  setUp: (world) => world.write('.hgignore', '\\.txt$\n^lib$\nsyntax: glob\n*.orig # backups\nd/g\n'),
  activities: FOLDER_ACTIVITIES,
};
