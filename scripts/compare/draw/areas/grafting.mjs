// Grafting and backing out, with the conflicts that stop them.
import { runDrawnCommand } from '../command-line.mjs';
import { answering, concludeMerge, mergeTool, workOnConflicts } from '../conflicts.mjs';
import { ancestorsOfParent } from '../history.mjs';
import { cleanUp, seeThrough, without } from '../rewriting.mjs';
import { commitAsRival, forkAsRivals, rivalRevision } from '../rivals.mjs';
import { revision, revisionNumber } from '../values.mjs';

const source = (world) => (world.chance(0.8) ? rivalRevision(world) : revision(world));
const ancestor = (world) =>
  String((world.chance(0.85) && world.pick([...ancestorsOfParent(world)])) || revision(world));

const GRAFT_OPTIONS = { rev: source, base: revisionNumber, tool: mergeTool };
const BACKOUT_OPTIONS = { rev: ancestor, parent: ancestor, tool: mergeTool };

const resume = (way) => (world) =>
  runDrawnCommand(world, 'graft', {
    args: () => [way],
    options: { ...GRAFT_OPTIONS, ...without('rev', 'continue', 'stop', 'abort') },
  });

async function graft(world) {
  await world.pick([forkAsRivals, cleanUp, () => world.hg(['update', '-C', revisionNumber(world)])])(world);
  await runDrawnCommand(world, 'graft', {
    args: () => world.several(1, 3, () => rivalRevision(world)),
    options: { ...GRAFT_OPTIONS, ...without('continue', 'stop', 'abort') },
  });
  if (world.entry('.hg/graftstate') && world.chance(0.4)) await workOnConflicts(world);
  await seeThrough(world, 'graft', 'graftstate', [
    [4, resume('--stop')],
    [12, resume('--continue')],
    [2, resume('--abort')],
  ]);
}

async function backOut(world) {
  await cleanUp(world);
  if (world.chance(0.5)) await commitAsRival(world);
  const rev = ancestor(world);
  const { parents = [] } = world.repository.changesets[rev] ?? {};
  const { exitCode } = await runDrawnCommand(world, 'backout', {
    args: () => [rev, ...(parents.length > 1 ? ['--parent', String(world.pick(parents))] : [])],
    options: { ...BACKOUT_OPTIONS, ...without('rev', 'parent') },
  });
  if (exitCode < 2 && world.entry('.hg/merge')) await concludeMerge(world);
}

export default {
  commands: {
    graft: {
      args: (world) => world.several(0, 2, () => source(world)),
      options: GRAFT_OPTIONS,
      surroundings: answering,
    },
    backout: {
      args: (world) => (world.chance(0.9) ? [ancestor(world)] : []),
      options: BACKOUT_OPTIONS,
      surroundings: answering,
    },
  },
  activities: [
    [6, graft],
    [4, backOut],
    [2, commitAsRival],
  ],
};
