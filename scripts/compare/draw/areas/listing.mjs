// Showing files: their states, names and content.
import { outsideFile, revision, someFile } from '../values.mjs';
import { FOLDER_ACTIVITIES, namesOf, perhapsChange, startMerge } from '../working-folder.mjs';

const TERSE_LETTERS = ['u', 'ui', 'mardu', 'c', 'a', 'i', 'mardcui', '', 'z'];

const templateOf =
  (...own) =>
  (world) =>
    world.pick(['json', 'json', '{path}\\n', '{rev} {path|relpath} {size} {flags}\\n', ...own]);

const ARCHIVES = ['out', 'out', 'out-%h', 'out.tar', 'out.tgz', 'out.tar.gz', 'out.tbz2', 'out.zip', 'o-%r/%b.tar'];

async function statusOfMerge(world) {
  await startMerge(world);
  await world.hg(['status', '-v', ...world.pick([[], ['-T', 'json']])]);
}

export default {
  commands: {
    status: {
      weight: 8,
      before: perhapsChange,
      args: namesOf(0),
      options: {
        terse: (world) => world.pick(TERSE_LETTERS),
        template: templateOf('{status} {path} {source} {itemtype} {unresolved}\\n'),
      },
      likely: { copies: 0.2, all: 0.1, rev: 0.1, terse: 0.1 },
    },
    cat: {
      args: namesOf(1, someFile),
      options: {
        output: (world) =>
          world.chance(0.1) ? '-' : outsideFile(world, world.pick(['cat', 'cat-%s', 'c/%p', 'c/%d/%h-%R', '%%%z'])),
        template: templateOf('{path}: {data}'),
      },
    },
    files: { before: perhapsChange, args: namesOf(0), options: { template: templateOf() } },
    locate: { before: perhapsChange, args: namesOf(0) },
    manifest: {
      args: (world) => (world.chance(0.2) ? [revision(world)] : []),
      options: { template: templateOf('{hash|short} {mode} {type} {path}\\n') },
    },
    archive: {
      args: (world) => [world.chance(0.06) ? world.pick(['-', '.']) : outsideFile(world, world.pick(ARCHIVES))],
      options: {
        type: (world) => world.pick(['files', 'tar', 'tgz', 'tbz2', 'zip', 'uzip', 'rar']),
        prefix: (world) => world.pick(['top', 'top/', './top', 'a/%h', '', '.', '../up', '/root']),
      },
    },
  },
  settings: {
    'commands.status.relative': true,
    'commands.status.skipstates': ['merge', 'bisect, merge', 'update'],
    'commands.status.terse': TERSE_LETTERS.with(-1, 'wrong'),
    'commands.status.verbose': true,
    'ui.statuscopies': true,
    'ui.archivemeta': true,
    'experimental.archivemetatemplate': ['{root|short} {rev}{dirty}\\n', '{latesttag} {desc}'],
    'ui.tweakdefaults': true,
  },
  activities: [...FOLDER_ACTIVITIES, [4, statusOfMerge]],
};
