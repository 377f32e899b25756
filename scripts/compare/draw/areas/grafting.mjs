// Grafting and backing out, with the conflicts that stop them.
import { runDrawnCommand } from '../command-line.mjs';
import { answering, concludeMerge, mergeTool, workOnConflicts } from '../conflicts.mjs';
import { ancestorsOfParent, commitAll, mergeSomething } from '../history.mjs';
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
  if (world.chance(0.6)) await world.pick([commitAsRival, commitAsRival, mergeSomething])(world);
  const rev = ancestor(world);
  const { parents = [] } = world.repository.changesets[rev] ?? {};
  const { exitCode } = await runDrawnCommand(world, 'backout', {
    args: () => [rev, ...(parents.length > 1 ? ['--parent', String(world.pick(parents))] : [])],
    options: { ...BACKOUT_OPTIONS, ...without('rev', 'parent') },
    likely: { merge: 0.2 },
  });
  if (exitCode < 2 && world.entry('.hg/merge')) await concludeMerge(world);
}

/** Grafts back and forth, so that each side meets copies of its own changesets. */
async function graftAgain(world) {
  const commit = async () => {
    await world.write(`own${world.steps.length}`, 'own\n');
    await commitAll(world);
  };
  const heads = await forkAsRivals(world, commit);
  for (let count = 2 + world.below(3); count > 0; count--) {
    await world.hg(['graft', ...world.several(1, 2, () => world.pick([...heads, 'tip', '0']))]);
    heads.push(String(world.repository.changesets.length - 1));
    if (world.chance(0.6)) await world.hg(['update', '-C', world.pick([...heads, `${heads[0]}^`])]);
  }
}

/** A graft that has committed something before its conflict. */
async function interruptGraft(world) {
  const commit = async () => {
    for (const path of [`own${world.steps.length}`, 'a']) {
      await world.write(path, `side ${world.steps.length}\n`);
      await commitAll(world);
    }
  };
  const [head] = await forkAsRivals(world, commit);
  await world.hg(['graft', `${head}^::${head}`]);
  if (world.chance(0.2)) await world.hg(['phase', '--public', '.']);
  if (world.chance(0.5)) await world.hg(['resolve', '-ma']);
  await world.hg(['graft', world.pick(['--abort', '--abort', '--stop', '--continue'])]);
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
    [2, graftAgain],
    [2, interruptGraft],
    [2, commitAsRival],
  ],
};
