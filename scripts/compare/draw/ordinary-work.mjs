// The ordinary commands, for areas whose extension changes what all of them do.
import { runDrawnCommand } from './command-line.mjs';
import { commitAll, mergeSomething } from './history.mjs';
import { revisionNumber } from './values.mjs';

const COMMANDS = [
  [5, 'status'],
  [5, 'commit'],
  [5, 'update'],
  [4, 'revert'],
  [4, 'diff'],
  [3, 'cat'],
  [3, 'add'],
  [2, 'addremove'],
  [2, 'remove'],
  [2, 'forget'],
  [2, 'copy'],
  [2, 'rename'],
  [2, 'archive'],
  [2, 'files'],
  [2, 'merge'],
  [1, 'summary'],
  [1, 'identify'],
  [1, 'log'],
  [1, 'annotate'],
  [1, 'grep'],
  [1, 'export'],
  [1, 'backout'],
  [1, 'graft'],
  [1, 'purge'],
  [1, 'rollback'],
  [1, 'shelve'],
  [1, 'unshelve'],
  [1, 'verify'],
];

async function importOwnPatch(world) {
  const rev = revisionNumber(world);
  await world.hg(['export', '-o', '../own.patch', '-r', rev, ...world.pick([[], ['--git']])]);
  await world.hg(['update', '-C', `p1(${rev})`]);
  await world.hg(['import', ...world.pick([[], [], ['--no-commit'], ['--bypass'], ['--exact']]), '../own.patch']);
}

/** Clones the first repository once, and then moves between the two. */
export async function visitClone(world, options = []) {
  if (world.roots.includes('copy')) {
    world.root = world.root === 'copy' ? 'main' : 'copy';
    return;
  }
  await world.hg(['clone', ...options, 'main', 'copy'], { cwd: '' });
  if (!world.state.files.has('copy/.hg')) return;
  world.roots.push('copy');
  world.root = 'copy';
}

/** `more` has further options for some of the commands. */
export async function exchangeWithClone(world, more = {}) {
  if (!world.roots.includes('copy')) return visitClone(world);
  const [name, ...options] = world.pick([['push'], ['push', '-f'], ['pull'], ['pull', '-u'], ['in'], ['out']]);
  const other = world.root === 'copy' ? [] : ['../copy'];
  return world.hg([name, ...options, ...(world.pick(more[name] ?? []) ?? []), ...other]);
}

/** Activities in which `change` first does something that the extension cares about. */
export function ordinaryWork(change, given = {}) {
  const command = (world) => runDrawnCommand(world, world.weighted(COMMANDS), given);
  const afterChange = (next) => async (world) => {
    await change(world);
    await next(world);
  };
  return [
    [10, command],
    [10, afterChange(command)],
    [6, afterChange(commitAll)],
    [1, afterChange((world) => world.hg(['commit', '--amend', '-m', 'amended']))],
    [2, afterChange((world) => world.hg(['update', revisionNumber(world)]))],
    [3, (world) => world.hg(['status', '-AC'])],
    [2, mergeSomething],
    [1, importOwnPatch],
  ];
}
