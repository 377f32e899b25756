// Many small folders, each changed in its own way by each changeset. One merge then decides dozens of cases.
import { commitAll, settleConflicts } from '../history.mjs';
import { revisionNumber } from '../values.mjs';

const FOLDERS = Array.from({ length: 10 }, (_, index) => `k${index}`);
const NAMES = ['a', 'b', 'c', 'd/a', 'd/b', 'e/a'];
const TOOLS = [':merge', ':merge3', ':fail', ':local', ':other', ':union', ':prompt'];

const content = (world) => `${world.pick('aab')}\n-\n-\n${world.pick('ccd')}\n`;

const copyPatch = (verb, from, to) => `diff --git a/${from} b/${to}\n${verb} from ${from}\n${verb} to ${to}\n`;

/** Makes one change among the `present` files of a folder. Copies are only returned, as a patch. */
async function changeFolder(world, folder, present) {
  const path = world.pick(present);
  const free = world.pick(NAMES.map((name) => `${folder}/${name}`).filter((name) => !present.includes(name)));
  const create = async () => {
    await world.edit('mkdir', free.replace(/\/\w+$/, ''));
    await world.edit('write', free, { data: content(world) });
  };
  const moveFolder = () => {
    const moving = present.filter((one) => one.startsWith(`${folder}/d/`));
    const target = world.pick(['/e/', '/f/']);
    const moves = moving.map((one) => [one, one.replace('/d/', target)]).filter(([, to]) => !present.includes(to));
    return moves.map(([from, to]) => copyPatch('rename', from, to)).join('');
  };
  const patch = await world.weighted([
    [1, () => ''],
    [path ? 6 : 0, () => world.edit('write', path, { data: content(world) })],
    [path ? 2 : 0, () => world.edit('remove', path)],
    [path ? 2 : 0, () => world.edit(world.pick(['executable', 'plain']), path)],
    [path && free ? 5 : 0, () => copyPatch(world.pick(['rename', 'rename', 'copy']), path, free)],
    [free ? 3 : 0, create],
    [2, moveFolder],
  ])();
  return typeof patch === 'string' ? patch : '';
}

async function changeEverywhere(world) {
  const files = world.tracked.filter((path) => ['file', 'executable'].includes(world.entry(path)?.kind));
  let patch = '';
  for (const folder of FOLDERS) {
    const present = files.filter((path) => path.startsWith(`${folder}/`) && !path.endsWith('.orig'));
    patch += await changeFolder(world, folder, present);
  }
  if (patch) await world.hg(['import', '-qf', '--no-commit', '-'], { stdin: patch });
}

async function commitEverywhere(world) {
  await changeEverywhere(world);
  await world.hg(['commit', '-qAm', `wide ${world.steps.length}`, '-X', '**.orig']);
}

/** A changeset that has the folders. */
function wideRevision(world) {
  const { length } = world.repository.changesets;
  const first = Math.min(world.firstWideRevision, length);
  return world.chance(0.97) ? String(first + world.below(Math.max(length - first, 1))) : revisionNumber(world);
}

const goAnywhere = (world) => world.hg(['update', '-qC', wideRevision(world)]);

async function setUp(world) {
  await world.hg(['update', '-C', '.']);
  for (const folder of FOLDERS)
    for (const name of ['a', 'b', 'd/a']) await world.write(`${folder}/${name}`, content(world));
  await commitAll(world);
  world.firstWideRevision = Math.max(world.repository.changesets.length - 1, 0);
  for (let count = 0; count < 4; count++) {
    if (count) await goAnywhere(world);
    await commitEverywhere(world);
  }
}

/** Runs a command that merges, and commits its outcome. */
const combining = (words, isDirty) => async (world) => {
  await world.hg(['update', '-qC', wideRevision(world)]);
  await world.hg(['purge', '--no-confirm']);
  if (isDirty) await changeEverywhere(world);
  if (isDirty && world.chance(0.6)) await world.hg(['addremove', '-q']);
  const { exitCode } = await world.hg([...words, wideRevision(world), '-v', '-t', world.pick(TOOLS)]);
  if (exitCode > 1) return;
  if (exitCode) await settleConflicts(world);
  if (world.chance(0.25)) await changeEverywhere(world);
  await world.hg(['status', '-C']);
  await world.hg(world.entry('.hg/graftstate') ? ['graft', '--continue'] : ['commit', '-qm', 'merged']);
};

export default {
  weight: 1,
  setUp,
  activities: [
    [8, combining(['merge'], false)],
    [2, combining(['merge', '-f'], true)],
    [3, combining(['update', '-m'], true)],
    [3, combining(['graft', '-f'], false)],
    [2, combining(['backout', '-m', 'back'], false)],
    [2, commitEverywhere],
    [1, (world) => world.hg(['status', '-C', '--rev', wideRevision(world), '--rev', wideRevision(world)])],
  ],
};
