// Everyday work with a patch queue, which its areas share.
import { runDrawnCommand } from './command-line.mjs';
import { changeFile, editSomething } from './edits.mjs';
import { commitSomething, copyOrRename } from './history.mjs';
import { applied, freeName, unapplied } from './queue-state.mjs';
import { date, message, user } from './values.mjs';

export async function changeSomething(world) {
  if (world.chance(0.2)) await copyOrRename(world);
  await changeFile(world);
  if (world.chance(0.6)) return;
  await editSomething(world);
  await world.hg(['addremove']);
}

export async function addPatch(world) {
  await changeSomething(world);
  const details = [
    ['-m', message(world)],
    ['-u', user(world)],
    ['-d', date(world)],
  ].filter(() => world.chance(0.3));
  await world.hg(['qnew', ...details.flat(), freeName(world)]);
}

/** Most commands refuse to work anywhere else, or with uncommitted changes. */
export const returnToTop = (world) => world.hg(['update', '-C', applied(world).length ? 'qtip' : 'tip']);

export async function stackPatches(world) {
  if (world.chance(0.8)) await returnToTop(world);
  for (let count = 1 + world.below(4); count > 0; count--) await addPatch(world);
  if (world.chance(0.5)) await world.hg(['qgoto', world.pick(applied(world)) ?? '0']);
}

export async function haveUnapplied(world) {
  if (!unapplied(world).length && world.chance(0.8)) await world.hg(['qpop', world.pick(['-f', '-fa'])]);
}

export async function haveApplied(world) {
  if (!applied(world).length && world.chance(0.8)) await world.hg(['qpush', world.pick(['-f', '-fa'])]);
}

/** The patches may then fit with an offset, with fuzz, or not at all. */
export async function changeBelowPatches(world) {
  await world.hg(['qpop', '-fa']);
  await commitSomething(world);
  await runDrawnCommand(world, 'qpush', { likely: { all: 0.7 } });
}

export const QUEUE_WORK = [
  [4, addPatch],
  [4, returnToTop],
  [1, (world) => world.hg(['qpop', '-a'])],
  [1, (world) => world.hg(['qpush', '-a'])],
];
