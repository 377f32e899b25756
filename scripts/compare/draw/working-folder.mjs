// States of the working folder that the commands on files care about, and arguments that fit them.
import { changeFile, createFile, editSomething, newContent } from './edits.mjs';
import { copyOrRename, diverge, unrelatedRevision } from './history.mjs';
import { asArgument, fileOrPattern, newName, outsideFile, pattern, someFile } from './values.mjs';

export function untrackedFile(world) {
  const { tracked } = world;
  return world.pick(world.files.filter((path) => !tracked.includes(path))) ?? someFile(world);
}

/** Mostly a file that was touched of late, as a person would name. */
export function touchedFile(world) {
  const edited = world.steps.slice(-6).flatMap(({ path }) => (path && !/^(rc$|\.\.|\.hg\/)/.test(path) ? path : []));
  const marked = world.repository.entries.filter(({ state, source }) => source || state !== 'normal');
  return world.pick([...edited, ...marked.map(({ path }) => path).sort()]) ?? someFile(world);
}

/** Draws from `least` to three arguments, of which many are files that `file` draws. */
export const namesOf =
  (least, file = touchedFile) =>
  (world) =>
    world.chance(least ? 0.03 : 0.45)
      ? []
      : world.several(1, world.pick([1, 1, 2, 3]), () =>
          world.weighted([
            [10, () => asArgument(world, file(world))],
            [8, fileOrPattern],
            [3, pattern],
            [1, (one) => `${one.pick(['listfile', 'listfile', 'listfile0'])}:${outsideFile(one, 'list')}`],
          ])(world),
        );

const markFile = (command, ...options) =>
  function mark(world) {
    return world.hg([command, ...options, asArgument(world, someFile(world))]);
  };

async function addNewFile(world) {
  await createFile(world);
  await world.hg(['add', asArgument(world, untrackedFile(world))]);
}

/** A file becomes a folder, or a folder becomes a file or a symlink. */
async function swapKind(world) {
  const folder = world.chance(0.6) && world.pick(world.folders);
  if (!folder) return world.write(`${someFile(world)}/inner`, newContent(world));
  if (world.chance(0.5)) return world.write(folder, newContent(world));
  await world.edit('remove', 'moved');
  await world.edit('move', 'moved', { source: folder });
  return world.edit('link', folder, { source: `${'../'.repeat(folder.split('/').length - 1)}moved` });
}

/** A move behind hg's back, perhaps with an edit, for `addremove` to find. */
async function moveAndEdit(world) {
  const source = someFile(world);
  const path = newName(world);
  if (source === path || source.startsWith('.hg') || !world.entry(source)) return;
  await world.write(path, world.read(source));
  await world.edit('remove', source);
  if (world.chance(0.6)) await changeFile(world, path);
}

async function makeEmptyFolder(world) {
  const path = world.pick(['empty', 'empty/deeper', 'd/void']);
  await world.clear(path);
  if (!world.entry(path)) await world.edit('mkdir', path);
}

function writeList(world) {
  const names = world.several(0, 3, () => fileOrPattern(world));
  return world.edit('write', outsideFile(world, 'list'), { data: names.join(world.pick(['\n', '\n', '\r\n', '\0'])) });
}

const CHANGES = [
  [20, editSomething],
  [4, copyOrRename],
  [4, addNewFile],
  [2, markFile('remove')],
  [2, markFile('forget')],
  [2, swapKind],
  [3, moveAndEdit],
  [1, makeEmptyFolder],
  [2, writeList],
];

export async function makeChanges(world) {
  for (let count = 1 + world.below(3); count > 0; count--) await world.weighted(CHANGES)(world);
}

export const perhapsChange = (world) => world.chance(0.5) && makeChanges(world);

/** Leaves a merge uncommitted. */
export async function startMerge(world) {
  if (!unrelatedRevision(world)) await diverge(world);
  await world.hg(['merge', '-f', unrelatedRevision(world) ?? 'tip', '-t', world.pick([':merge', ':local', ':other'])]);
}

async function nestRepository(world) {
  const path = world.pick(['nested', 'd/g']);
  await world.write(`${path}/within`, newContent(world));
  await world.hg(['init', path]);
}

export const FOLDER_ACTIVITIES = [
  [16, makeChanges],
  [4, startMerge],
  [1, nestRepository],
];
