// Several repositories side by side, and the work that gives them something to exchange.
import { SHOWING_HOOK } from './callbacks.mjs';
import { commitSomething, diverge } from './history.mjs';
import { BOOKMARKS, BRANCHES, outsideFile, revision, revisionNumber, VALUES } from './values.mjs';

const MOST_REPOSITORIES = 4;

export const optional = (world, share, draw) => (world.chance(share) ? [draw(world)] : []);

export const unusedRoot = (world) => `copy${world.steps.length}`;

/** Lets the workflow move to a repository, if the last command made it. */
export function adoptRoot(world, root) {
  const isMade = world.state.files.has(`${root}/.hg`);
  if (isMade && !world.roots.includes(root) && world.roots.length < MOST_REPOSITORIES) world.roots.push(root);
}

export function moveOn(world) {
  world.root = world.pick(world.roots.filter((root) => root !== world.root)) ?? world.root;
}

export async function inAnother(world, work) {
  const { root } = world;
  moveOn(world);
  await work(world);
  world.root = root;
}

export async function addClone(world, options = []) {
  const root = unusedRoot(world);
  await world.hg(['clone', ...options, 'main', root], { cwd: '' });
  adoptRoot(world, root);
}

export async function addEmpty(world) {
  const root = unusedRoot(world);
  await world.hg(['init', root], { cwd: '' });
  adoptRoot(world, root);
  return root;
}

/** Makes a clone, whole or in part, that the main repository names as its default. */
export async function startPartners(world) {
  if (world.chance(0.4)) await world.configure('phases.publish=false');
  await addClone(world, world.pick([[], [], ['--pull'], ['-r', revisionNumber(world)], ['-r', '0']]));
  if (world.chance(0.8)) await world.configure(`paths.default=../${world.roots.at(-1)}`, '.hg/hgrc');
}

/** A revision as another repository may understand it. */
export const remoteRevision = (world) =>
  world.chance(0.7) ? world.pick(['tip', 'default', '1', '0', '2', ...world.bookmarks]) : revision(world);

/** Another repository, by its path or by a name in `[paths]`. */
export function location(world) {
  const root = world.pick(world.roots.filter((one) => one !== world.root)) ?? 'main';
  const path = outsideFile(world, root);
  return world.weighted([
    [20, path],
    [3, `${path}#${world.pick([...BRANCHES, ...world.bookmarks, '1', 'tip', '', '.'])}`],
    [3, world.pick(['default', 'default', 'other', 'default-push'])],
    [2, world.pick([`file:${path}`, `${path}/`, `${path}/.`, world.relative('.')])],
    [1, world.pick([outsideFile(world, 'missing'), outsideFile(world, 'rc'), outsideFile(world, ''), ''])],
  ]);
}

export const locations = (world) =>
  world.weighted([
    [5, () => []],
    [10, () => [location(world)]],
    [1, () => [location(world), location(world)]],
  ])();

export const REMOTE_OPTIONS = {
  rev: remoteRevision,
  branch: (world) => world.pick(['default', 'default', '.', VALUES.BRANCH(world)]),
};

const EXCHANGE_HOOKS = [
  'prechangegroup pretxnchangegroup changegroup incoming preoutgoing outgoing prepushkey pushkey prelistkeys listkeys',
  'pretxnopen pretxnclose txnclose txnabort pretxnclose-bookmark txnclose-bookmark pretxnclose-phase txnclose-phase',
].flatMap((names) => names.split(' '));

/** Gives the next command many hooks, of which one may refuse. */
export function watchHooks(world) {
  const types = EXCHANGE_HOOKS.filter(() => world.chance(0.5));
  world.pendingSettings.push(...types.map((type) => `hooks.${type}=${SHOWING_HOOK}`));
  if (world.hasShell && world.chance(0.3)) world.pendingSettings.push(`hooks.${world.pick(EXCHANGE_HOOKS)}.no=false`);
}

export const sometimesWatchHooks = (world) => world.chance(0.15) && watchHooks(world);

export const addOwnHook = (world) =>
  world.configure(`hooks.${world.pick(EXCHANGE_HOOKS)}.own=${SHOWING_HOOK}`, '.hg/hgrc');

async function startBranch(world) {
  await world.hg(['branch', '-f', world.pick(BRANCHES)]);
  await commitSomething(world);
}

export async function workOnBookmark(world) {
  await world.hg(['bookmark', '-f', world.pick(BOOKMARKS.slice(0, 4))]);
  await commitSomething(world);
}

/** Changes what the current repository has to offer. */
export const makeNews = (world) =>
  world.weighted([
    [6, commitSomething],
    [3, diverge],
    [2, startBranch],
    [4, workOnBookmark],
    [3, () => world.hg(['bookmark', '-f', '-r', revisionNumber(world), world.pick(BOOKMARKS)])],
    [1, () => world.hg(['bookmark', '-d', world.pick(world.bookmarks) ?? 'mark'])],
    [3, () => world.hg(['phase', '-f', world.pick(['-p', '-d', '-d', '-s']), revisionNumber(world)])],
    [1, () => world.hg(['commit', '--close-branch', '-m', 'close'])],
  ])(world);

export const makeNewsElsewhere = (world) => inAnother(world, makeNews);
