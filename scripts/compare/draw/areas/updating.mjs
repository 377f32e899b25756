// Updating, with uncommitted work and untracked files in the way.
import { runDrawnCommand } from '../command-line.mjs';
import { answering, concludeMerge, mergeTool } from '../conflicts.mjs';
import { commitAsRival, editAsRival, obstruct } from '../rivals.mjs';
import { BOOKMARKS, BRANCHES, dateRange, revision, revisionNumber } from '../values.mjs';

async function updateWith(world, prepare) {
  await world.hg(['update', '-C', revisionNumber(world)]);
  await prepare(world);
  if (world.chance(0.3)) await world.hg(['addremove']);
  const way = world.pick([[], [], ['-m'], ['-m'], ['-C']]);
  await runDrawnCommand(world, 'update', {
    args: () => [...way, revisionNumber(world)],
    options: { tool: mergeTool, clean: false, check: false, merge: false, date: false, rev: false },
  });
  await concludeMerge(world);
}

/** Gives an update without a revision something to choose from. */
async function updateUnasked(world) {
  await world.hg(
    world.pick([
      ['commit', '--close-branch', '-m', 'closing'],
      ['bookmark', '-f', '-r', revisionNumber(world), world.pick([...BOOKMARKS, 'mark@far'])],
      ['branch', '-f', world.pick(BRANCHES)],
      ['status'],
    ]),
  );
  if (world.chance(0.7)) await world.hg(['update', world.pick(['null', revisionNumber(world), ...world.bookmarks])]);
  if (world.chance(0.3)) await world.hg(['bookmark', '-f', world.pick(BOOKMARKS)]);
  await world.hg(world.pick([['update'], ['update'], ['update', '-C'], ['update', '-c'], ['merge']]));
}

export default {
  weight: 3,
  commands: {
    update: {
      args: (world) => (world.chance(0.65) ? [revision(world)] : []),
      options: { date: dateRange, tool: mergeTool },
      surroundings: answering,
    },
  },
  settings: {
    'commands.update.check': ['abort', 'none', 'linear', 'noconflict', 'noconflict', 'wrong'],
    'commands.update.requiredest': true,
    'experimental.merge.checkpathconflicts': true,
    'merge.checkignored': ['abort', 'warn', 'ignore', 'wrong'],
    'merge.checkunknown': ['abort', 'warn', 'ignore', 'wrong'],
    'ui.origbackuppath': ['.hg/origbackups', 'backups', 'd'],
  },
  activities: [
    [8, (world) => updateWith(world, editAsRival)],
    [5, (world) => updateWith(world, obstruct)],
    [4, updateUnasked],
    [5, commitAsRival],
  ],
};
