// Subrepositories at relative paths, also nested, under the ordinary commands.
import { posix } from 'node:path';
import { answers } from '../callbacks.mjs';
import { runDrawnCommand } from '../command-line.mjs';
import { changeFile } from '../edits.mjs';
import { unrelatedRevision } from '../history.mjs';
import { exchangeWithClone, ordinaryWork, visitClone } from '../ordinary-work.mjs';
import { asArgument, revisionNumber } from '../values.mjs';

const PATHS = ['s', 's', 't', 'deps/u'];
const NESTED = 's/n';

const existing = (world) => [...new Set([...PATHS, NESTED])].filter((path) => world.entry(`${path}/.hg`));
const someSubrepo = (world) => world.pick(existing(world)) ?? 's';
const innerFile = (world) => `${someSubrepo(world)}/${world.pick(['x', 'x', 'y.txt', 'k/z.c'])}`;
const inside = (world, path, args) => world.hg(['-R', path, ...args]);
const commitEverywhere = (world) => world.hg(['commit', '-SAm', `nested ${world.steps.length}`]);

async function addSubrepo(world) {
  const path = existing(world).includes('s') && world.chance(0.4) ? NESTED : world.pick(PATHS);
  const parent = path === NESTED ? 's' : '.';
  const name = posix.relative(parent, path);
  if (!world.entry(`${path}/.hg`)) await world.hg(['init', path]);
  await changeFile(world, `${path}/x`);
  if (world.chance(0.8)) await inside(world, path, ['commit', '-Am', 'inner']);
  const source = world.pick([name, name, name, name, `./${name}`, `[hg]${name}`, `../main/${path}`]);
  await world.edit('append', posix.join(parent, '.hgsub'), { data: `${name} = ${source}\n` });
  await inside(world, parent, ['add', posix.join(parent, '.hgsub')]);
}

const ODD_LINES = ['[subpaths]\n^t$ = s\n', 'v = [odd]v\n', 'v = [hg\n', 'broken\n', '%include missing\n', 'v = v\n'];

function changeDeclarations(world) {
  return world.weighted([
    [4, () => world.write('.hgsub', world.read('.hgsub').replace(/.*\n$/, ''))],
    [2, () => world.write('.hgsub', world.read('.hgsub').replace(/= (\w)\n/, '= ./$1\n'))],
    [1, () => world.edit('append', '.hgsub', { data: world.pick(ODD_LINES) })],
    [1, () => world.hg([world.pick(['remove', 'forget']), world.pick(['.hgsub', '.hgsubstate'])])],
    [1, () => world.edit('remove', world.pick(['.hgsub', '.hgsubstate', someSubrepo(world)]))],
  ])();
}

async function commitInside(world) {
  const path = someSubrepo(world);
  await changeFile(world, `${path}/x`);
  await inside(world, path, ['commit', '-Am', 'inner', ...(world.chance(0.05) ? ['--secret'] : [])]);
}

function changeSomething(world) {
  return world.weighted([
    [10, () => changeFile(world, innerFile(world))],
    [5, commitInside],
    [2, () => inside(world, someSubrepo(world), ['update', world.pick(['0', '1', 'tip', 'null'])])],
    [2, () => world.edit('remove', innerFile(world))],
    [1, () => inside(world, someSubrepo(world), ['branch', '-f', 'stable'])],
    [1, addSubrepo],
    [1, changeDeclarations],
  ])(world);
}

async function changeAndCommit(world) {
  await changeSomething(world);
  await commitEverywhere(world);
}

async function meetOtherLine(world) {
  await changeAndCommit(world);
  await world.hg(['update', '-C', revisionNumber(world)]);
  await changeSomething(world);
  const merges = world.chance(0.6);
  if (merges) await commitEverywhere(world);
  const args = merges ? ['merge', unrelatedRevision(world) ?? 'tip'] : ['update', '--merge', 'tip'];
  const stdin = world.chance(0.5) ? world.several(1, 4, () => `${world.pick('mlrcd')}\n`).join('') : answers(world);
  if (world.chance(0.6)) world.pendingSettings.push('ui.interactive=true');
  await world.hg(args, { stdin });
  await world.hg(['debugsub']);
  if (merges) await commitEverywhere(world);
}

async function nameInnerFiles(world) {
  await changeSomething(world);
  const name = world.pick('add addremove forget remove revert status diff cat files commit'.split(' '));
  const path = () => world.pick([innerFile(world), innerFile(world), someSubrepo(world), 'deps', 'glob:**x']);
  await runDrawnCommand(world, name, {
    likely: { subrepos: 0.4, message: 1 },
    args: () => world.several(1, 2, () => asArgument(world, path())),
  });
}

export default {
  weight: 4,
  async setUp(world) {
    for (let count = 1 + world.below(3); count > 0; count--) {
      await addSubrepo(world);
      await commitEverywhere(world);
    }
  },
  settings: {
    'ui.commitsubrepos': true,
    'phases.checksubrepos': ['follow', 'abort', 'ignore', 'wrong'],
    'subpaths.*': [
      ['^t$', 's'],
      ['^(s)$', './\\1'],
    ],
    'subrepos.*:allowed': [
      ['hg', 'true'],
      ['git', 'true'],
      ['hg', 'false'],
    ],
  },
  activities: [
    ...ordinaryWork(changeSomething, { likely: { subrepos: 0.7 } }),
    [8, changeAndCommit],
    [6, meetOtherLine],
    [8, nameInnerFiles],
    [2, (world) => visitClone(world, world.pick([[], [], ['-U'], ['--pull']]))],
    [5, (world) => exchangeWithClone(world, { in: [['-S']], out: [['-S']] })],
    [1, (world) => runDrawnCommand(world, 'debugsub')],
  ],
};
