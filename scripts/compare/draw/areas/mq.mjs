// Patch queues: making, pushing, popping and finishing patches.
import { runDrawnCommand } from '../command-line.mjs';
import { patchHeader } from '../patch-headers.mjs';
import {
  applied,
  freeName,
  inQueue,
  newPatchName,
  patchRevision,
  series,
  somePatch,
  unapplied,
} from '../queue-state.mjs';
import {
  changeBelowPatches,
  changeSomething,
  haveApplied,
  haveUnapplied,
  QUEUE_WORK,
  stackPatches,
} from '../queue-work.mjs';
import { fileOrPattern, folder, outsideFile, revision } from '../values.mjs';

const someFiles = (world) => (world.chance(0.3) ? world.several(1, 2, () => fileOrPattern(world)) : []);
const perhaps = (world, share, value) => (world.chance(share) ? [value] : []);
const perhapsChange = (world) => world.chance(0.7) && changeSomething(world);
const savedQueue = (world) => world.pick(['patches.1', 'patches', 'missing']);
const queueRevision = (world) => (world.chance(0.8) ? patchRevision(world) : revision(world));
const NEW_PATCH = { before: perhapsChange, args: (world) => [newPatchName(world), ...someFiles(world)] };

async function writePatchFile(world, path) {
  const text = world.read(inQueue(world, world.pick(series(world)) ?? 'one'));
  await world.write(path, patchHeader(world) + (/^diff [^]*/m.exec(text)?.[0] ?? ''));
}

async function rewriteHeader(world) {
  await haveUnapplied(world);
  const path = inQueue(world, unapplied(world)[0] ?? 'one');
  await world.write(path, patchHeader(world) + (/^diff [^]*/m.exec(world.read(path))?.[0] ?? ''));
  await world.hg(['qpush']);
  await world.hg(['qheader']);
  await runDrawnCommand(world, 'qrefresh', { likely: { message: 0.3, user: 0.3, date: 0.3 } });
}

async function importFiles(world) {
  const names = world.several(1, 2, () => `in${world.below(4)}.patch`);
  for (const name of names) await writePatchFile(world, `../${name}`);
  await runDrawnCommand(world, 'qimport', {
    args: () => names.map((name) => outsideFile(world, name)),
    options: { rev: false, existing: false, name: newPatchName },
  });
}

async function importExisting(world) {
  const name = freeName(world);
  await writePatchFile(world, inQueue(world, name));
  await runDrawnCommand(world, 'qimport', { args: () => [name], likely: { existing: 0.9 } });
}

async function editSeries(world) {
  const path = inQueue(world, 'series');
  const lines = world.read(path).split(/(?<=\n)/);
  const added = world.pick(['# a comment\n', '\n', '  \n', 'absent\n', 'last # why #+red\n', '#one\n']);
  const moved = world.chance(0.4) ? lines.splice(world.below(lines.length), 1) : [added];
  if (world.chance(0.85)) lines.splice(world.below(lines.length + 1), 0, ...moved);
  await world.write(path, lines.join(''));
}

async function harmPatch(world) {
  const path = inQueue(world, world.pick(series(world)) ?? 'one');
  if (world.chance(0.4)) return world.edit('remove', path);
  const harms = [
    (text) => text.replace(/^[- ]line/m, '$&s'),
    (text) => text.replace(/^@@ -(\d+)/m, '@@ -1$1'),
    (text) => text.replace(/.*\n$/, ''),
    () => '',
  ];
  return world.write(path, world.pick(harms)(world.read(path)));
}

/** Applied patches make other commands refuse, or give them more to say. */
const useOtherCommand = (world) =>
  world.weighted([
    [3, () => world.hg(['log', '-r', patchRevision(world), '-T', '{rev} {tags} {phase} {bookmarks} {desc}\\n'])],
    [2, () => world.hg(['phase', '-f', world.pick(['-p', '-d', '-s']), patchRevision(world)])],
    [2, () => world.hg(['bookmark', '-f', 'mark', ...perhaps(world, 0.5, `--rev=${patchRevision(world)}`)])],
    [1, () => world.hg(['tag', world.pick(['qtip', 'v1', ...applied(world)]), ...perhaps(world, 0.5, '-l')])],
    [2, () => world.hg(['strip', patchRevision(world)])],
    [
      8,
      () =>
        runDrawnCommand(
          world,
          world.pick(['summary', 'tags', 'identify', 'commit', 'branches', 'rollback', 'backout', 'graft', 'shelve']),
        ),
    ],
  ])();

export default {
  extensions: ['mq', 'record'],
  weight: 3,
  setUp: stackPatches,
  commands: {
    qnew: { ...NEW_PATCH, weight: 6 },
    qrefresh: { before: perhapsChange, args: someFiles, weight: 8 },
    qdiff: { args: someFiles, options: { root: folder } },
    qpush: {
      before: haveUnapplied,
      args: (world) => perhaps(world, 0.4, somePatch(world, unapplied(world))),
      options: { name: savedQueue },
      weight: 8,
    },
    qpop: {
      before: haveApplied,
      args: (world) => perhaps(world, 0.3, somePatch(world, applied(world))),
      options: { name: savedQueue },
      weight: 6,
    },
    qgoto: { args: (world) => [somePatch(world)], weight: 3 },
    qfold: {
      before: haveUnapplied,
      args: (world) => world.several(1, 2, () => somePatch(world, unapplied(world))),
      weight: 4,
    },
    qfinish: { args: (world) => perhaps(world, 0.8, queueRevision(world)) },
    qimport: {
      args: (world) => perhaps(world, 0.15, world.pick(['-', 'missing', '.', somePatch(world)])),
      options: { name: newPatchName, rev: (world) => world.pick(['.', 'qparent', 'tip', '.^::.', revision(world)]) },
      likely: { rev: 0.7 },
      weight: 4,
    },
    qdelete: {
      args: (world) => world.several(0, 2, () => somePatch(world, unapplied(world))),
      options: { rev: queueRevision },
    },
    qrename: { args: (world) => [...perhaps(world, 0.6, somePatch(world)), newPatchName(world)], weight: 3 },
    qheader: { args: (world) => perhaps(world, 0.6, somePatch(world)), weight: 1 },
    qseries: { weight: 1 },
  },
  settings: {
    'mq.git': ['auto', 'keep', 'keep', 'yes', 'no', 'no', 'Keep', 'wrong'],
    'mq.plain': true,
    'mq.secret': true,
    'mq.keepchanges': true,
  },
  activities: [
    ...QUEUE_WORK,
    [3, changeBelowPatches],
    [4, rewriteHeader],
    [2, importFiles],
    [1, importExisting],
    [1, editSeries],
    [1, harmPatch],
    [5, useOtherCommand],
  ],
};
