// Saying which files are tracked, and taking changes back.
import { asArgument, dateRange, fileArgument, fileOrPattern, folder, newName, revision, someFile } from '../values.mjs';
import {
  FOLDER_ACTIVITIES,
  makeChanges,
  namesOf,
  perhapsChange,
  touchedFile,
  untrackedFile,
} from '../working-folder.mjs';

const destination = (world) =>
  world.weighted([
    [8, () => asArgument(world, newName(world))],
    [3, () => asArgument(world, untrackedFile(world))],
    [2, () => asArgument(world, someFile(world))],
    [4, folder],
    [2, () => world.pick(['new', 'new/', 'new/deep/er', '.', '..', '.hg/x', 'a/', 'glob:x'])],
  ])(world);

function sourcesAndDestination(world) {
  if (world.chance(0.1)) return namesOf(1)(world);
  if (world.chance(0.15)) return [...namesOf(1)(world), folder(world)];
  return [world.chance(0.2) ? folder(world) : fileOrPattern(world), destination(world)];
}

const copying = {
  weight: 3,
  before: perhapsChange,
  args: sourcesAndDestination,
  options: { 'at-rev': (world) => (world.chance(0.8) ? '.' : revision(world)) },
};

const showStatus = (world) => world.chance(0.3) && world.hg(['status', '-C']);

/** Takes a committed copy's record away, and gives it one again. */
async function rewriteCopy(world) {
  const source = fileArgument(world);
  const target = asArgument(world, newName(world));
  await world.hg(['copy', source, target]);
  await world.hg(['commit', '-m', 'a copy']);
  await world.hg(['copy', '--forget', '--at-rev', '.', target]);
  await world.hg(['copy', '--after', '--at-rev', '.', source, target]);
}

async function revertWithBackups(world) {
  await makeChanges(world);
  world.pendingSettings.push(`ui.origbackuppath=${world.pick(['.hg/origbackups', 'backups'])}`);
  await world.hg(['revert', '--all', '-v']);
}

export default {
  weight: 3,
  commands: {
    add: { before: perhapsChange, args: namesOf(0, untrackedFile) },
    addremove: { before: perhapsChange, args: namesOf(0), likely: { similarity: 0.3 }, after: showStatus },
    copy: copying,
    rename: copying,
    forget: { before: perhapsChange, args: namesOf(1), likely: { interactive: 0.2 } },
    purge: { before: perhapsChange, args: namesOf(0, untrackedFile), likely: { confirm: 0.3 } },
    remove: { before: perhapsChange, args: namesOf(1), likely: { force: 0.1, after: 0.1 } },
    revert: {
      weight: 5,
      before: perhapsChange,
      args: namesOf(0, touchedFile),
      options: { date: dateRange },
      likely: { all: 0.4, rev: 0.35, interactive: 0.1 },
      after: showStatus,
    },
  },
  settings: {
    'ui.origbackuppath': ['.hg/origbackups', 'backups', '../backups', 'd', ''],
    'ui.portablefilenames': ['warn', 'abort', 'ignore', 'true', 'false', 'Abort', 'wrong'],
    'ui.relative-paths': ['yes', 'no', 'legacy', 'wrong'],
    'ui.large-file-limit': true,
    'experimental.removeemptydirs': true,
  },
  activities: [...FOLDER_ACTIVITIES, [4, rewriteCopy], [4, revertWithBackups]],
};
