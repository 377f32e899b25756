// Lines of work that do different things to the same few files, so that merges have something to decide.
import { changeFile, newContent } from './edits.mjs';
import { commitAll, settleConflicts, unrelatedRevision } from './history.mjs';
import { asArgument, BOOKMARKS, BRANCHES, newName, revisionNumber } from './values.mjs';

/** Mostly one of the first tracked files, so that both sides choose the same. */
export function disputedFile(world) {
  const files = world.tracked.filter((path) => !path.startsWith('.hg'));
  return world.pick(world.chance(0.75) ? files.slice(0, 2) : files) ?? 'a';
}

const disputedName = (world) =>
  world.chance(0.6) ? world.pick(['a', 'b', 'd/e', 'a/under', 'lib/e']) : newName(world);
const onFiles = (world, words, ...paths) => world.hg([...words, ...paths.map((path) => asArgument(world, path))]);
const someFolder = (world) => world.pick(world.folders) ?? 'd';

async function copyDisputed(world) {
  const target = disputedName(world);
  await onFiles(world, [world.pick(['mv', 'mv', 'cp']), ...world.pick([[], ['-f']])], disputedFile(world), target);
  if (world.chance(0.4)) await changeFile(world, target);
}

async function toggleMode(world) {
  const path = disputedFile(world);
  const next = { file: 'executable', executable: 'plain' }[world.entry(path)?.kind];
  if (next) await world.edit(next, path);
}

export async function putLink(world, path) {
  await world.clear(path);
  if (world.entry(path)) await world.edit('remove', path);
  await world.edit('link', path, { source: world.pick(['b', 'd', 'nowhere']) });
}

const RIVAL_EDITS = [
  [10, (world) => changeFile(world, disputedFile(world))],
  [6, copyDisputed],
  [3, (world) => onFiles(world, ['rm', '-f'], disputedFile(world))],
  [3, (world) => world.write(disputedName(world), world.pick(['same\n', newContent(world)]))],
  [2, (world) => onFiles(world, ['mv'], someFolder(world), world.pick(['moved', 'lib', 'd', 'd/g', 'new/place', '.']))],
  [2, (world) => world.write(`${someFolder(world)}/${world.pick(['new', 'e', 'g/new'])}`, newContent(world))],
  [3, toggleMode],
  [2, (world) => onFiles(world, ['revert', '-C', '-r', revisionNumber(world)], disputedFile(world))],
  [1, (world) => putLink(world, disputedFile(world))],
  [1, (world) => world.write(disputedFile(world), `\0binary ${world.below(4)}\n`)],
  [1, (world) => world.write(world.pick([`${disputedFile(world)}/under`, someFolder(world)]), 'other kind\n')],
];

export async function editAsRival(world) {
  for (let count = 1 + world.below(3); count > 0; count--) await world.weighted(RIVAL_EDITS)(world);
}

export async function commitAsRival(world) {
  await editAsRival(world);
  if (world.chance(0.05)) await world.hg(['branch', '-f', world.pick(BRANCHES)]);
  await commitAll(world);
  if (world.chance(0.08)) await world.hg(['bookmark', '-f', world.pick([...BOOKMARKS, 'mark@far'])]);
}

const newest = (world) => String(world.repository.changesets.length - 1);

function parentRevision(world) {
  const { changesets, parents } = world.repository;
  return String(changesets.find(({ node }) => node === parents[0])?.rev ?? 'null');
}

/** Two lines of `commit` from one changeset. Ends on the second, and returns the heads of both. */
export async function forkAsRivals(world, commit = commitAsRival, from = revisionNumber(world)) {
  const start = from === '.' ? parentRevision(world) : from;
  const heads = [];
  while (heads.length < 2) {
    await world.hg(['update', '-C', start]);
    await commit(world);
    if (world.chance(0.25)) await commit(world);
    heads.push(newest(world));
  }
  return heads;
}

async function commitMerge(world, local, other) {
  await world.hg(['update', '-C', local]);
  const { exitCode } = await world.hg(['merge', other]);
  if (exitCode === 1) await settleConflicts(world);
  if (world.chance(0.4)) await editAsRival(world);
  await commitAll(world);
  if (world.chance(0.4)) await commitAsRival(world);
  return newest(world);
}

/** Each line merges the other, which leaves two best common ancestors. Returns the head that is not checked out. */
export async function crossRivals(world) {
  const [first, second] = await forkAsRivals(world);
  const head = await commitMerge(world, first, second);
  await commitMerge(world, second, first);
  return head;
}

export const rivalRevision = (world) => (world.chance(0.85) && unrelatedRevision(world)) || revisionNumber(world);

/** Leaves something untracked where another changeset may want a file. */
export async function obstruct(world) {
  const path = world.chance(0.5) ? disputedName(world) : disputedFile(world);
  if (world.tracked.includes(path)) await onFiles(world, ['forget'], path);
  await world.weighted([
    [6, () => world.write(path, world.pick(['same\n', 'untracked\n']))],
    [1, () => world.write(`${path}/inside`, 'untracked\n')],
    [1, () => world.write(world.pick(['d', 'lib', `${path}.orig/inside`]), 'untracked\n')],
    [1, () => putLink(world, world.pick([path, 'd', 'lib']))],
  ])();
  if (world.chance(0.25)) await world.write('.hgignore', `${world.pick(['^a', 'e$', '.*'])}\n`);
}
