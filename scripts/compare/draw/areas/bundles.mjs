// Bundle files: writing them, adding them, and reading them as repositories.
import { CLONE, destination } from '../cloning.mjs';
import { runDrawnCommand } from '../command-line.mjs';
import {
  addEmpty,
  inAnother,
  location,
  makeNews,
  moveOn,
  optional,
  sometimesWatchHooks,
  startPartners,
} from '../repositories.mjs';
import { outsideFile, revision, revisionNumber } from '../values.mjs';

const NAMES = ['one.hg', 'two.hg', 'incoming.hg'];
const KINDS = ['none-v1', 'gzip-v1', 'bzip2-v1', 'none-v2', 'gzip-v2', 'zstd-v2', 'v1', 'v2', 'none', 'gzip', 'zstd'];
const WRONG_KINDS = ['zstd-v1', 'xz', 'none-v9', 'packed1', 'none-packed1', 'v2;x', '', 'GZIP'];
const PARAMETERS = ['phases=yes', 'phases=no', 'cg.version=01', 'cg.version=02', 'cg.version=03', 'obsolescence=yes'];
/** hg ignores these, which ends the comparison of a workflow. */
const IGNORED_CHOICES = [
  ['-b', 'default'],
  ...['revbranchcache=no', 'tagsfnodescache=no', 'changegroup=no', 'unknown=1'].map((one) => ['-t', `v2;${one}`]),
];

function bundleType(world) {
  if (world.chance(0.1)) return world.pick(WRONG_KINDS);
  return [world.pick(KINDS), ...world.several(0, world.pick([0, 2]), () => world.pick(PARAMETERS))].join(';');
}

const writtenNames = (world) => NAMES.filter((name) => world.state.files.has(name));
const newBundle = (world) => outsideFile(world, world.pick(NAMES));
const someBundle = (world) =>
  outsideFile(world, (world.chance(0.95) && world.pick(writtenNames(world))) || world.pick(['missing', 'rc', 'main']));

/** Real hg lists the bundle that a command line names. */
async function judgeBundle(world, args) {
  const name = NAMES.find((one) => args.some((word) => word.endsWith(one)));
  if (writtenNames(world).includes(name)) await world.judge(['debugbundle', `../${name}`]);
}

const asRepository = (world) =>
  world.weighted([
    [6, someBundle(world)],
    [1, `bundle:${someBundle(world)}`],
    [1, `bundle://${someBundle(world)}`],
    [1, `bundle:${outsideFile(world, world.pick(world.roots))}+${someBundle(world)}`],
  ]);

const READINGS = [
  ['log', '-G', '-T', '{rev}:{node|short} {phase} {bookmarks} {tags}\\n'],
  ['log', '-r', 'bundle()'],
  ['log', '-p', '-l', '2'],
  ['heads'],
  ['tip', '-v'],
  ['branches'],
  ['tags'],
  ['verify'],
  ['manifest', '-r', 'tip'],
  ['diff', '-r', 'tip'],
  ['status', '--change', 'tip'],
  ['identify'],
  ['incoming'],
  ['outgoing'],
  ['push'],
  ['summary'],
];

async function carryNews(world) {
  await inAnother(world, async () => {
    await makeNews(world);
    const range = world.pick([['--all'], ['--base', revisionNumber(world)], []]);
    await world.hg(['bundle', '-t', bundleType(world), ...range, '../one.hg']);
  });
  await runDrawnCommand(world, 'unbundle', { args: () => [outsideFile(world, 'one.hg')] });
}

/** Real hg adds the bundle to an empty repository, and checks every hash. */
async function judgeWholeBundle(world) {
  const { exitCode } = await world.hg(['bundle', '-a', '-t', bundleType(world), '../two.hg']);
  const root = `judged${world.steps.length}`;
  if (exitCode) return;
  await world.judge(['init', root], '');
  await world.judge(['unbundle', '../two.hg'], root);
  await world.judge(['verify', '-q'], root);
  await world.edit('remove', `../${root}`);
}

async function carryStream(world) {
  const isPacked = world.chance(0.5);
  const path = '../stream.hg';
  await world.hg(isPacked ? ['debugcreatestreamclonebundle', path] : ['bundle', '-at', 'none-v2;stream=v2', path]);
  await world.hg(['debugbundle', '--spec', path]);
  const root = world.chance(0.9) ? await addEmpty(world) : world.root;
  const args = [isPacked === world.chance(0.9) ? 'debugapplystreamclonebundle' : 'unbundle', path];
  await (world.chance(0.7) ? world.hg(args, { cwd: root }) : world.judge(args, root));
  await world.judge(['verify', '-q'], root);
}

export default {
  async setUp(world) {
    await startPartners(world);
    await world.hg(['bundle', '--all', '../one.hg']);
  },
  commands: {
    bundle: {
      weight: 6,
      before: sometimesWatchHooks,
      args: (world) => [
        ...(world.chance(0.03) ? world.pick(IGNORED_CHOICES) : []),
        newBundle(world),
        ...optional(world, 0.3, location),
      ],
      options: { branch: false, rev: revision, type: bundleType },
      likely: { type: 0.3, all: 0.15, base: 0.2 },
      after: judgeBundle,
    },
    unbundle: { before: sometimesWatchHooks, args: (world) => world.several(1, 2, () => someBundle(world)) },
    debugbundle: {
      args: (world) => [someBundle(world)],
      options: { 'part-type': (world) => world.pick(['changegroup', 'phase-heads', 'cache:rev-branch-cache']) },
    },
    debugcreatestreamclonebundle: { weight: 0, args: (world) => [outsideFile(world, 'stream.hg')] },
    debugapplystreamclonebundle: { weight: 0, args: (world) => [someBundle(world)] },
  },
  settings: {
    'experimental.bundle-phases': true,
    'experimental.bundlecomplevel': ['1', '9'],
    'experimental.bundlecomplevel.*': [['zstd', '5']],
    'server.uncompressed': true,
    'server.uncompressedallowsecret': true,
  },
  activities: [
    [6, carryNews],
    [2, judgeWholeBundle],
    [5, carryStream],
    [3, makeNews],
    [3, moveOn],
    [5, (world) => world.hg([...world.pick(READINGS), '-R', asRepository(world)])],
    [4, (world) => runDrawnCommand(world, world.pick(['pull', 'incoming']), { args: () => [asRepository(world)] })],
    [2, (world) => runDrawnCommand(world, 'incoming', { likely: { bundle: 1 }, after: judgeBundle })],
    [
      1,
      (world) => runDrawnCommand(world, 'clone', { ...CLONE, args: () => [asRepository(world), destination(world)] }),
    ],
  ],
};
