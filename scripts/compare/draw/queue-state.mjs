// What a workflow's patch queue holds, and the names that a person might give for its patches.
import { utf8 } from './world.mjs';

const NAMES = ['one', 'two', 'three.patch', 'four.diff', 'fix-a', 'fix-b', 'six', 'seven', 'sub/deep', 'sub/other'];
const ODD_NAMES = ['two words', utf8('pätch'), '1', 'default', 'tip', 'qtip', 'a+1', 'sub', 'one/under', './dotted'];
const WRONG_NAMES = ['series', 'status', 'guards', '.hgpatch', '.mq', 'a#b', 'a:b', ' padded', '.', '..', 'new/', ''];
const GUARDS = ['red', 'red', 'green', '2.6'];
const WRONG_GUARDS = ['', '+', '-x', 'a b', 'a#b'];

/** The active queue's folder, from the repository's root. */
export function queueFolder(world) {
  const name = world.read('.hg/patches.queue').trim();
  return name ? `.hg/patches-${name}` : '.hg/patches';
}

export const inQueue = (world, name) => `${queueFolder(world)}/${name}`;

const linesOf = (world, name) => world.read(inQueue(world, name)).split('\n');

export const series = (world) =>
  linesOf(world, 'series')
    .map((line) => line.replace(/#.*/, '').trim())
    .filter(Boolean);

export const applied = (world) =>
  linesOf(world, 'status')
    .map((line) => line.slice(line.indexOf(':') + 1))
    .filter(Boolean);

export const unapplied = (world) => series(world).filter((name) => !applied(world).includes(name));

export const freeName = (world) =>
  world.pick(NAMES.filter((name) => !world.entry(inQueue(world, name)))) ?? `patch${world.steps.length}`;

export const newPatchName = (world) =>
  world.weighted([
    [16, freeName(world)],
    [1, world.pick(NAMES)],
    [2, world.pick(ODD_NAMES)],
    [1, world.pick(WRONG_NAMES)],
  ]);

/** Mostly one of `likely` in full, and else any patch in one of the short ways. */
export function somePatch(world, likely = series(world)) {
  const any = world.pick(series(world)) ?? 'one';
  return world.weighted([
    [12, world.pick(likely) ?? any],
    [2, any],
    [2, String(world.below(4))],
    [1, any.slice(world.below(2), 2 + world.below(3))],
    [2, world.pick([any, 'qtip', 'qbase']) + world.pick(['', '+1', '-1', '+', '-', '+2', '-9', '-x'])],
    [1, world.pick([...NAMES, 'series', 'qparent', ''])],
  ]);
}

export const guardName = (world) => world.pick(world.chance(0.95) ? GUARDS : WRONG_GUARDS);

export const signedGuard = (world) => (world.chance(0.97) ? world.pick('+-') : '') + guardName(world);

export const patchRevision = (world) =>
  world.pick(['qtip', 'qbase', 'qbase', 'qparent', 'qbase:qtip', 'mq()', '.', 'qtip^', ...applied(world)]);
