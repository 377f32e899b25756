// Copying changesets as patches, within a repository and from another one.
import { runDrawnCommand } from '../command-line.mjs';
import { changeFile } from '../edits.mjs';
import { commitSomething, diverge, mergeSomething, unrelatedRevision } from '../history.mjs';
import { revision } from '../values.mjs';

const SOURCE = 'donor';
const FILTERS = ['true', 'false', 'sed -i s/change/filtered/', 'sed -i s/^+edit/+filtered/', 'sed -i /User/d'];

const fittingRevision = (world) => (world.chance(0.7) && unrelatedRevision(world)) || revision(world);
const sourcePath = (world) => world.relative(`${'../'.repeat(world.root.split('/').length)}${SOURCE}`);
const isInterrupted = (world) => !!world.entry('.hg/transplant/journal');

async function workInSource(world) {
  const { root } = world;
  if (!world.state.files.has(SOURCE)) await world.hg(['clone', '-r', revision(world), '.', sourcePath(world)]);
  if (!world.state.files.has(SOURCE)) return;
  world.root = SOURCE;
  for (let count = 1 + world.below(3); count > 0; count--)
    await world.pick([commitSomething, commitSomething, diverge, mergeSomething])(world);
  world.root = root;
}

async function goOn(world) {
  if (!isInterrupted(world) || world.chance(0.15)) return;
  if (world.chance(0.6)) await changeFile(world);
  if (world.chance(0.2)) await runDrawnCommand(world, world.pick(['status', 'summary', 'commit', 'update']));
  await world.hg(
    world.weighted([
      [6, ['transplant', '--continue']],
      [1, ['transplant', '--continue', '--edit', '--log']],
      [1, ['transplant', '--continue', '--source', sourcePath(world)]],
      [2, ['transplant', '--stop']],
      [1, ['continue']],
      [1, ['abort']],
    ]),
  );
}

async function clearTheWay(world) {
  const settings = world.pendingSettings.splice(0);
  if (isInterrupted(world) && world.chance(0.7)) await world.hg(['transplant', '--stop']);
  if (world.chance(0.7)) await world.hg(['update', '-C', world.chance(0.5) ? '.' : revision(world)]);
  world.pendingSettings.push(...settings);
}

function oneSideOfMerge(world) {
  const merge = world.pick(world.repository.changesets.filter(({ parents }) => parents.length > 1));
  return merge ? ['--parent', world.pick(merge.parents), merge.rev] : ['--parent', '0', 'tip'];
}

async function transplantPlainly(world) {
  await clearTheWay(world);
  const source = world.chance(0.4) ? ['-s', sourcePath(world)] : [];
  const choice = world.pick([
    () => world.several(1, 3, () => fittingRevision(world)),
    () => ['-a', '-b', world.pick(['tip', 'default', fittingRevision(world)])],
    () => ['-m', fittingRevision(world)],
    () => oneSideOfMerge(world),
  ])();
  await world.hg(['transplant', ...source, ...choice]);
  await goOn(world);
}

async function browse(world) {
  await clearTheWay(world);
  const from = world.chance(0.5) ? ['-s', sourcePath(world)] : ['-b', fittingRevision(world)];
  const stdin = world.several(0, 8, () => `${world.pick('yyyynnmpcq?x')}\n`).join('');
  await world.hg(['transplant', ...from, '--config', 'ui.interactive=true'], { stdin });
  await goOn(world);
}

export default {
  extensions: ['transplant'],
  commands: {
    transplant: {
      before: clearTheWay,
      args: (world) => world.several(world.chance(0.8) ? 1 : 0, 2, () => fittingRevision(world)),
      options: {
        source: sourcePath,
        branch: fittingRevision,
        merge: fittingRevision,
        filter: (world) => (world.hasShell ? world.pick(FILTERS) : ''),
      },
      after: goOn,
    },
  },
  settings: {
    'transplant.log': ['true', 'false', '', ''],
    'transplant.filter': (world) => (world.hasShell ? world.pick(FILTERS) : undefined),
  },
  activities: [
    [8, transplantPlainly],
    [3, browse],
    [2, workInSource],
    [2, diverge],
    [1, (world) => world.hg(['log', '-r', 'transplanted()', '-T', '{rev} {transplanted}\\n'])],
  ],
  setUp: workInSource,
};
