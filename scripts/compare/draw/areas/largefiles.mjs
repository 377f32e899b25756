// Large files, which the history knows by their stand-ins.
import { runDrawnCommand } from '../command-line.mjs';
import { changeFile } from '../edits.mjs';
import { commitAll } from '../history.mjs';
import { exchangeWithClone, ordinaryWork, visitClone } from '../ordinary-work.mjs';
import { asArgument, newName } from '../values.mjs';

const NAMES = ['big', 'big', 'd/big.bin', 'media/clip', 'a'];

async function addLarge(world) {
  const path = world.pick(NAMES);
  await changeFile(world, path);
  await world.hg(['add', '--large', path]);
}

const changeSomething = (world) =>
  world.weighted([
    [8, () => changeFile(world, world.pick(NAMES))],
    [3, addLarge],
    [2, () => world.edit('remove', world.pick(NAMES))],
  ])(world);

async function changeKind(world) {
  const path = world.pick(NAMES);
  await world.hg(['forget', path]);
  await world.hg(['add', ...world.pick([[], ['--large']]), path]);
}

async function nameLargeFile(world) {
  if (world.chance(0.5)) await changeSomething(world);
  const name = world.pick('add forget remove revert status cat commit log copy rename'.split(' '));
  const source = world.pick([...NAMES, 'd', 'media']);
  const paths = /copy|rename/.test(name) ? [source, newName(world)] : [source];
  await runDrawnCommand(world, name, {
    likely: { message: 1 },
    args: () => paths.map((path) => asArgument(world, path)),
  });
}

/** To ordinary files, and from there to large ones again. */
async function convert(world) {
  const plain = `../plain${world.steps.length}`;
  const large = `../large${world.steps.length}`;
  await world.hg(['lfconvert', '--to-normal', '.', plain]);
  await world.hg([
    'lfconvert',
    '-s',
    world.pick(['0.00005', '1']),
    plain,
    large,
    ...world.pick([[], ['**.txt'], ['a']]),
  ]);
}

/** Both lines of history change large files, or the kind of a file. */
async function mergeLargeFiles(world) {
  const change = async () => {
    await changeSomething(world);
    if (world.chance(0.3)) await changeKind(world);
    await commitAll(world);
  };
  await change();
  await world.hg(['update', '-C', '.^']);
  await change();
  if (world.chance(0.6)) world.pendingSettings.push('ui.interactive=true');
  await world.hg(['merge'], { stdin: world.several(1, 3, () => `${world.pick('lonc')}\n`).join('') });
  await world.hg(['status']);
  await commitAll(world);
}

export default {
  extensions: ['largefiles'],
  async setUp(world) {
    await addLarge(world);
    await addLarge(world);
    await commitAll(world);
  },
  settings: { 'largefiles.minsize': ['0.00005', '1', 'wrong'], 'largefiles.patterns': ['**.txt', 'glob:d/* b'] },
  activities: [
    ...ordinaryWork(changeSomething),
    [10, nameLargeFile],
    [3, mergeLargeFiles],
    [2, convert],
    [1, (world) => world.hg(['debuglfput', '../rc'])],
    [1, (world) => world.hg(['verify', ...world.pick([['--large'], ['--lfa'], ['--lfa', '--lfc']])])],
    [1, (world) => world.hg(['summary', '--large'])],
    [2, (world) => visitClone(world, world.pick([[], [], ['-U'], ['--all-largefiles']]))],
    [3, (world) => exchangeWithClone(world, { out: [[], ['--large']], pull: [[], ['--lfrev', 'pulled()']] })],
    [1, (world) => runDrawnCommand(world, 'lfpull', { likely: { rev: 0.9 }, args: () => [] })],
  ],
};
