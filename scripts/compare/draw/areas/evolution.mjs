// Obsolescence markers: rewriting with them, hidden changesets, and unstable ones.
import { runDrawnCommand } from '../command-line.mjs';
import { changeFile } from '../edits.mjs';
import { commitSomething, unrelatedRevision } from '../history.mjs';
import { cleanUp, likelyRevision, seeThrough, verbosity } from '../rewriting.mjs';
import { BOOKMARKS, revisionNumber } from '../values.mjs';

const ABSENT_NODES = ['a'.repeat(40), 'b'.repeat(40), 'c'.repeat(40)];
const PARTS = [
  'all',
  'all',
  'true',
  'createmarkers',
  'createmarkers,allowunstable',
  'createmarkers,allowunstable,exchange',
];

const someNode = (world) =>
  (world.chance(0.9) && world.repository.changesets[revisionNumber(world)]?.node) || world.pick(ABSENT_NODES);

const hidden = (world) => (world.chance(0.5) ? ['--hidden'] : []);

async function amendSomewhere(world) {
  await world.hg(['update', '-C', revisionNumber(world), ...hidden(world)]);
  if (world.chance(0.6)) await changeFile(world);
  await world.hg(['commit', '--amend', '-m', `amended ${world.steps.length}`, ...verbosity(world)]);
}

const mark = (world) =>
  world.hg(['debugobsolete', ...world.several(1, world.pick([1, 2, 2, 3]), () => someNode(world))]);

async function rebaseAmongMarkers(world) {
  await cleanUp(world);
  const sources = world.pick([
    ['-s', revisionNumber(world)],
    ['-b', revisionNumber(world)],
    ['-r', revisionNumber(world)],
    ['-s', 'min(obsolete())'],
    ['-r', 'orphan()'],
  ]);
  const destination = world.pick([unrelatedRevision(world) ?? 'tip', 'tip', revisionNumber(world)]);
  const orphans = ['--auto-orphans', world.pick(['all()', '.::'])];
  const manner = world.pick([[], [], [], ['--hidden'], ['--hidden'], ['--collapse', '-m', 'joined'], ['-k'], ['-n']]);
  const moves = world.chance(0.15) ? orphans : [...sources, '-d', destination, ...manner];
  await world.hg(['rebase', ...moves, ...verbosity(world)]);
  await seeThrough(world, 'rebase', 'rebasestate', [[4, () => world.hg(['rebase', '--stop'])]]);
}

const LOOKS = [
  ['log', '-G'],
  ['log', '-v', '-l', '4'],
  ['log', '-T', '{rev} {obsolete} {instabilities} {obsfate} | {predecessors} | {successorssets}\\n'],
  ['log', '-r', 'orphan() + extinct() + contentdivergent() + phasedivergent()', '-q'],
  ['log', '-T', '{rev} {whyunstable} {succsandmarkers|json}\\n'],
  ['debugsuccessorssets', 'all()'],
  ['debugobsolete'],
  ['debugobsolete', '--exclusive', '-r', 'head()'],
  ['summary'],
  ['heads'],
  ['branches'],
  ['tags'],
  ['tip'],
  ['identify'],
  ['parents'],
];

const look = (world) => world.hg([...world.pick(LOOKS), ...hidden(world)]);

/** Markers in numbers make splits, cycles and divergence. */
async function tangle(world) {
  for (let count = 2 + world.below(3); count > 0; count--) await mark(world);
  await look(world);
  await world.pick([look, rebaseAmongMarkers])(world);
}

function nameMaybeHidden(world) {
  const rev = world.chance(0.5) ? revisionNumber(world) : someNode(world).slice(0, 12);
  const words = world.pick([
    ['update', rev],
    ['update', rev],
    ['update'],
    ['log', '-r', rev],
    ['export', rev],
    ['status', '--change', rev],
    ['log', '-G', '-r', `${rev}::`],
    ['phase', '-p', rev],
    ['bookmark', '-f', '-r', rev, world.pick(BOOKMARKS)],
    ['tag', '-lf', '-r', rev, 'pinned'],
    ['graft', '-t', ':union', rev],
    ['debugstrip', rev],
  ]);
  return world.hg([...words, ...hidden(world)]);
}

/** Another repository rewrites what both have. */
async function exchangeMarkers(world) {
  const { root } = world;
  const twin = `${root}-twin${world.steps.length}`;
  await world.configure('phases.publish=false');
  const { exitCode } = await world.hg(['clone', ...world.pick([[], ['--pull']]), root, twin], { cwd: '' });
  if (exitCode) return;
  world.root = twin;
  await amendSomewhere(world);
  world.root = root;
  await world.pick([amendSomewhere, commitSomething])(world);
  for (const words of world.several(1, 2, () => world.pick([['pull'], ['pull', '-u'], ['push'], ['push', '-f']])))
    await world.hg([...words, `../${twin.split('/').at(-1)}`]);
}

export default {
  extensions: ['rebase'],
  async beforeInit(world) {
    await world.configure(`experimental.evolution=${world.pick(PARTS)}`);
    if (world.chance(0.4)) await world.configure('experimental.evolution.allowdivergence=true');
    if (world.chance(0.2)) await world.configure('experimental.directaccess=true');
  },
  commands: {
    debugobsolete: {
      options: {
        flags: (world) => world.pick(['0', '1', '4', 'x']),
        rev: likelyRevision,
        delete: (world) => world.pick(['0', '1', '2', '9', 'x']),
        template: (world) => world.pick(['json', '{prednode|short} {succnodes} {metadata} {date|isodate} {flag}\\n']),
      },
      args: (world) => world.several(0, 2, () => (world.chance(0.95) ? someNode(world) : 'tip')),
      weight: 1,
    },
    debugsuccessorssets: {
      args: (world) => [world.pick(['all()', likelyRevision(world)]), ...hidden(world)],
      weight: 1,
    },
    debugwhyunstable: {
      args: (world) => [world.pick(['orphan()', 'contentdivergent()', 'phasedivergent()', likelyRevision(world)])],
      weight: 1,
    },
    commit: { likely: { amend: 0.8, message: 0.8 }, weight: 1 },
  },
  settings: {
    'devel.user.obsmarker': ['marker maker'],
    'experimental.directaccess': true,
    'experimental.directaccess.revnums': true,
    'experimental.evolution': [...PARTS, 'exchange', 'false'],
    'experimental.evolution.allowdivergence': true,
    'experimental.evolution.allowunstable': true,
    'experimental.evolution.bundle-obsmarker': true,
    'experimental.evolution.createmarkers': true,
    'experimental.evolution.effect-flags': true,
    'experimental.evolution.exchange': true,
    'experimental.evolution.report-instabilities': true,
    'experimental.evolution.track-operation': true,
  },
  activities: [
    [6, amendSomewhere],
    [3, mark],
    [5, rebaseAmongMarkers],
    [3, tangle],
    [6, look],
    [5, nameMaybeHidden],
    [2, exchangeMarkers],
    [1, (world) => runDrawnCommand(world, 'rebase')],
  ],
};
