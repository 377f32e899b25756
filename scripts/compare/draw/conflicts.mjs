// What a person does while a merge, an update or a graft has stopped.
import { runDrawnCommand } from './command-line.mjs';
import { changeFile } from './edits.mjs';
import { commitAll, settleConflicts } from './history.mjs';
import { disputedFile, editAsRival } from './rivals.mjs';
import { asArgument, fileOrPattern, tool } from './values.mjs';

/** The tools that the merge-tools area configures. */
export const OWN_TOOLS = ['one', 'two'];

export function mergeTool(world) {
  if (!world.hasShell || world.chance(0.8)) return tool(world);
  return world.pick([...OWN_TOOLS, 'true', 'false', 'cat']);
}

/** Mostly a file of the merge. */
export function conflictArgument(world) {
  const paths = world.tracked.filter((path) => world.read('.hg/merge/state2').includes(`${path}\0`));
  return paths.length && world.chance(0.75) ? asArgument(world, world.pick(paths)) : fileOrPattern(world);
}

/** Often lets a command ask, with answers that its questions know. */
export function answering(world, args) {
  if (args.includes('-') || !world.chance(0.25)) return {};
  world.pendingSettings.push('ui.interactive=true');
  return { stdin: world.several(0, 6, () => `${world.pick('ccddllouyynx ').trim()}\n`).join('') };
}

const LOOKS = [
  ['status', '-C'],
  ['status', '-v'],
  ['resolve', '-l'],
  ['summary'],
  ['diff', '--git'],
  ['debugmergestate'],
];

const WHILE_STOPPED = [
  [8, (world) => runDrawnCommand(world, 'resolve')],
  [4, (world) => world.hg(world.pick(LOOKS))],
  [2, (world) => changeFile(world, disputedFile(world))],
  [1, editAsRival],
  [1, (world) => runDrawnCommand(world, world.pick(['update', 'merge', 'graft', 'backout', 'revert', 'commit']))],
];

export async function workOnConflicts(world) {
  while (world.chance(0.5)) await world.weighted(WHILE_STOPPED)(world);
  if (world.entry('.hg/merge/state') && world.chance(0.85)) await settleConflicts(world);
}

export async function concludeMerge(world) {
  await workOnConflicts(world);
  await world.weighted([
    [6, () => world.hg(['commit', '-m', 'merged'])],
    [2, commitAll],
    [1, () => world.hg(['merge', '--abort'])],
    [1, () => undefined],
  ])(world);
}
