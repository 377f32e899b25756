// What the areas that rewrite history share: histories worth rewriting, and the life of an operation that has stopped.
import { runDrawnCommand } from './command-line.mjs';
import { changeFile, createFile, editSomething } from './edits.mjs';
import { ancestorsOfParent, commitAll, commitSomething, diverge, settleConflicts } from './history.mjs';
import { BOOKMARKS, BRANCHES, revision, revisionNumber } from './values.mjs';

export const REWRITE_SETTINGS = {
  'rewrite.backup-bundle': true,
  'rewrite.empty-successor': ['keep', 'keep', 'keep', 'skip', 'wrong'],
  'rewrite.update-timestamp': true,
};

/** hg shows a bare `{nodechanges}` as the addresses of Python objects, which no two runs share. */
export const nodeChangesTemplate = (world) =>
  world.pick([
    'json',
    '{nodechanges|json}\\n',
    '{nodechanges % "{oldnode|short} to {newnodes % "{node|short} "}\\n"}',
    '{get(nodechanges, "none")}{reporoot|basename}\\n',
    '{',
  ]);

/** Mostly the number of a changeset, or else any revision. */
export const likelyRevision = (world) => (world.chance(0.85) ? revisionNumber(world) : revision(world));

/** The working folder's parent, and its ancestors as far as the last merge or public changeset. Oldest first. */
export function editableLine(world) {
  const { changesets } = world.repository;
  const line = [];
  for (const rev of ancestorsOfParent(world)) {
    if (changesets[rev].parents.length > 1 || !changesets[rev].phase) break;
    line.unshift(changesets[rev]);
  }
  return line;
}

/** Descriptions that name other changesets are rewritten with them. */
async function commitNamingAnother(world) {
  await createFile(world);
  const hash = world.pick(world.repository.changesets.slice(-4))?.node.slice(0, world.pick([6, 12, 40]));
  await world.hg(['commit', '-Am', `${world.pick(['follows', 'follows', 'roll!', 'fold!'])} ${hash}`]);
}

async function closeHead(world) {
  await world.hg(['commit', '--close-branch', '-m', 'closing']);
}

/** Adds a few changesets to the working folder's line. */
export async function growLine(world) {
  for (let count = 1 + world.below(3); count > 0; count--) {
    await world.weighted([
      [14, commitSomething],
      [2, commitNamingAnother],
      [1, () => world.hg(['commit', '-m', 'empty', '--config', 'ui.allowemptycommit=1'])],
      [1, () => world.hg(['branch', '-f', world.pick(BRANCHES)]).then(() => commitAll(world))],
      [1, () => world.hg(['graft', '-t', ':union', revisionNumber(world)])],
      [1, closeHead],
    ])(world);
    if (world.chance(0.12)) await world.hg(['bookmark', '-f', world.pick([...BOOKMARKS, `${BOOKMARKS[0]}@far`])]);
    if (world.chance(0.05)) await world.hg(['phase', '-fs', '.']);
  }
}

/** Two lines that change the same places of a file. */
export async function growRivals(world) {
  await diverge(world);
  const path = world.pick(world.tracked.filter((one) => !one.startsWith('.hg'))) ?? 'a';
  await world.write(path, `mine ${world.steps.length}\n${world.read(path)}`);
  await commitAll(world);
  await world.hg(['update', '-C', '.^']);
  if (world.chance(0.4)) await commitSomething(world);
  await world.write(path, `theirs ${world.steps.length}\n${world.read(path)}`);
  await commitAll(world);
  if (world.chance(0.6)) await commitSomething(world);
}

const LOOKS = [
  ['summary'],
  ['status', '-vC'],
  ['resolve', '-l'],
  ['diff', '--git'],
  ['bookmarks'],
  ['log', '-G', '-T', '{rev} {phase} {branch} {bookmarks} {extras}\\n'],
];

const MEDDLING = [
  [6, (world) => world.hg(world.pick(LOOKS))],
  [2, changeFile],
  [1, editSomething],
  [2, commitAll],
  [1, (world) => world.hg(['commit', '--amend', '-m', 'amended meanwhile'])],
  [1, (world) => world.hg(['revert', '--all'])],
  [1, (world) => world.hg(['update', '-C', world.pick(['.', revisionNumber(world)])])],
  [1, (world) => world.hg(['phase', world.pick(['-p', '-fs']), revisionNumber(world)])],
  [1, (world) => world.hg(['debugstrip', '-f', revisionNumber(world)])],
  [1, (world) => world.hg(['bookmark', '-f', world.pick(BOOKMARKS), ...world.pick([[], ['-d']])])],
  [2, (world) => runDrawnCommand(world, world.pick([...world.commands.keys()]))],
];

/** Options that are left out, as `runDrawnCommand` takes them. */
export const without = (...names) => Object.fromEntries(names.map((name) => [name, false]));

/**
 * Goes on with the command `name` while its `stateFile` exists, with other commands in between, until it ends one way
 * or another. `otherWays` are more `[weight, function]` pairs.
 */
export async function seeThrough(world, name, stateFile, otherWays = []) {
  const end = (way) => world.hg([...world.pick([[way], [name, `--${way}`], [name, `--${way}`]]), ...verbosity(world)]);
  for (let turn = 0; turn < 5 && world.entry(`.hg/${stateFile}`); turn++) {
    while (world.chance(0.35)) await world.weighted(MEDDLING)(world);
    if (world.entry('.hg/merge/state') && world.chance(0.85)) await settleConflicts(world);
    await world.weighted([[12, () => end('continue')], [4, () => end('abort')], ...otherWays])(world);
  }
}

export const verbosity = (world) => world.pick([[], [], [], [], ['-v'], ['-q']]);

export const cleanUp = (world) => world.hg(['update', '-C', '.']);

/** An activity that starts from a clean working folder, prepares a history, and rewrites it. */
export const afterPreparing = (prepare, rewrite) => async (world) => {
  await cleanUp(world);
  await prepare(world);
  await rewrite(world);
};
