// The everyday work that gives other commands a history to act on.
import { changeFile, createFile, editSomething } from './edits.mjs';
import {
  BOOKMARKS,
  BRANCHES,
  asArgument,
  date,
  message,
  newName,
  revisionNumber,
  someFile,
  TAGS,
  tool,
  user,
} from './values.mjs';

export function commitAll(world) {
  const text = world.chance(0.8) ? `change ${world.steps.length}` : message(world);
  const details = world.chance(0.25) ? ['-d', date(world), '-u', user(world)] : [];
  return world.hg(['commit', '-Am', text, ...details]);
}

export const copyOrRename = (world) =>
  world.hg([world.pick(['mv', 'mv', 'cp']), asArgument(world, someFile(world)), asArgument(world, newName(world))]);

export async function commitSomething(world) {
  if (world.chance(0.2)) await copyOrRename(world);
  await (world.chance(0.7) ? changeFile(world) : createFile(world));
  if (world.chance(0.4)) await editSomething(world);
  await commitAll(world);
}

export async function diverge(world) {
  await world.hg(['update', '-C', revisionNumber(world)]);
  if (world.chance(0.2)) await world.hg(['branch', '-f', world.pick(BRANCHES)]);
  await commitSomething(world);
}

function ancestorsOf(changesets, rev, found = new Set()) {
  if (rev === undefined || found.has(rev)) return found;
  found.add(rev);
  for (const parent of changesets[rev].parents) ancestorsOf(changesets, parent, found);
  return found;
}

/** The working folder's first parent and its ancestors, as numbers. */
export function ancestorsOfParent(world) {
  const { changesets, parents } = world.repository;
  return ancestorsOf(changesets, changesets.find(({ node }) => node === parents[0])?.rev);
}

/** A changeset on another line of work. It need not be a head, which gives criss-cross merges. */
export function unrelatedRevision(world) {
  const { changesets, parents } = world.repository;
  const own = ancestorsOfParent(world);
  const isDescendant = (rev) => [...ancestorsOf(changesets, rev)].some((one) => changesets[one].node === parents[0]);
  const rev = world.pick(changesets.filter((one) => !own.has(one.rev) && !isDescendant(one.rev)))?.rev;
  return rev === undefined ? undefined : String(rev);
}

export const settleConflicts = (world) =>
  world.hg(
    world.chance(0.5) ? ['resolve', '-ma'] : ['resolve', '-a', '-t', world.pick([':local', ':other', ':union'])],
  );

export async function mergeSomething(world) {
  if (!unrelatedRevision(world)) await diverge(world);
  const { exitCode } = await world.hg([
    'merge',
    unrelatedRevision(world) ?? 'tip',
    ...(world.chance(0.3) ? ['-t', tool(world)] : []),
  ]);
  if (world.chance(0.15)) return;
  if (exitCode === 1) await settleConflicts(world);
  await commitAll(world);
}

/** Ends whatever was left halfway, so that a workflow does not spend its steps on refusals. */
export async function tidyUp(world) {
  const isHalfway = ['rebasestate', 'histedit-state', 'graftstate', 'shelvedstate'].some((name) =>
    world.entry(`.hg/${name}`),
  );
  await world.hg(isHalfway ? ['abort'] : ['update', '-C', '.']);
}

export const EVERYDAY = [
  [8, editSomething],
  [6, commitSomething],
  [3, diverge],
  [2, mergeSomething],
  [2, tidyUp],
  [1, commitAll],
  [1, copyOrRename],
  [1, (world) => world.hg(['add'])],
  [1, (world) => world.hg(['update', revisionNumber(world)])],
  [1, (world) => world.hg(['bookmark', '-f', world.pick(BOOKMARKS)])],
  [1, (world) => world.hg(['tag', '-f', world.pick(TAGS)])],
];

export async function startHistory(world) {
  for (let count = 2 + world.below(3); count > 0; count--) await createFile(world);
  await commitAll(world);
  for (let count = 1 + world.below(5); count > 0; count--)
    await world.weighted([
      [5, commitSomething],
      [3, diverge],
      [1, mergeSomething],
    ])(world);
}
