// Rebase, and pulling with it.
import { runDrawnCommand } from '../command-line.mjs';
import { commitSomething, diverge, mergeSomething, unrelatedRevision } from '../history.mjs';
import {
  afterPreparing,
  cleanUp,
  editableLine,
  growLine,
  growRivals,
  likelyRevision,
  nodeChangesTemplate,
  REWRITE_SETTINGS,
  seeThrough,
  verbosity,
  without,
} from '../rewriting.mjs';
import { revisionNumber, tool } from '../values.mjs';

const RELATIVE_DESTINATIONS = ['SRC^^', 'max(head() - SRC::)', 'min(ALLSRC)^^', 'SRC', 'children(SRC^) - SRC', 'null'];

const destination = (world) => (world.chance(0.75) && unrelatedRevision(world)) || likelyRevision(world);

const source = (world) => String((world.chance(0.6) && world.pick(editableLine(world))?.rev) || likelyRevision(world));

const OPTIONS = {
  source,
  base: likelyRevision,
  rev: (world) => `${source(world)}${world.pick(['::', '::', '::', '', ':', `+${revisionNumber(world)}`])}`,
  dest: (world) => (world.chance(0.1) ? world.pick(RELATIVE_DESTINATIONS) : destination(world)),
  'auto-orphans': (world) => world.pick(['all()', 'orphan()', '.::', revisionNumber(world)]),
  template: nodeChangesTemplate,
};

/** With these, a rebase does not start. */
const NOT_STARTING = without('continue', 'abort', 'stop', 'interactive', 'auto-orphans');
const NOT_RESUMING = without('source', 'base', 'rev', 'dest', 'collapse', 'confirm', 'dry-run', 'message', 'logfile');

const resume = (way) => (world) =>
  runDrawnCommand(world, 'rebase', { options: { ...OPTIONS, ...NOT_STARTING, ...NOT_RESUMING }, args: () => [way] });

const finishRebase = (world) =>
  seeThrough(world, 'rebase', 'rebasestate', [
    [2, resume('--stop')],
    [2, resume('--continue')],
    [1, resume('--abort')],
  ]);

async function rebase(world) {
  if (world.chance(0.7)) await cleanUp(world);
  if (!unrelatedRevision(world)) await diverge(world);
  const selection = world.pick(['source', 'rev', 'rev', 'base']);
  const collapses = world.chance(0.25);
  const left = without(...['source', 'rev', 'base'].filter((name) => name !== selection));
  await runDrawnCommand(world, 'rebase', {
    options: { ...OPTIONS, ...NOT_STARTING, ...left, ...(collapses ? {} : without('message', 'logfile')) },
    likely: { dest: 0.9, [selection]: 0.6, collapse: Number(collapses) },
  });
  await finishRebase(world);
}

const thenRebase = (prepare) => afterPreparing(prepare, rebase);

async function growMerges(world) {
  await diverge(world);
  await mergeSomething(world);
  await world.pick([growLine, mergeSomething])(world);
  if (world.chance(0.5)) await diverge(world);
}

/** Another repository gets ahead of this one, which has work of its own. */
async function pullWithRebase(world) {
  const { root } = world;
  const ahead = `${root}-ahead${world.steps.length}`;
  await cleanUp(world);
  const { exitCode } = await world.hg(['clone', '-u', '.', root, ahead], { cwd: '' });
  if (exitCode) return;
  world.root = ahead;
  await world.pick([commitSomething, commitSomething, growLine, diverge])(world);
  world.root = root;
  if (world.chance(0.75)) await growLine(world);
  const more = world.pick([[], [], [], ['-u'], ['-t', tool(world)], ['-r', 'tip']]);
  await world.hg(['pull', '--rebase', ...more, ...verbosity(world), `../${ahead.split('/').at(-1)}`]);
  await finishRebase(world);
}

export default {
  extensions: ['rebase'],
  commands: {
    rebase: { options: OPTIONS, likely: { dest: 0.7 }, weight: 4 },
    abort: { weight: 1 },
    continue: { weight: 1 },
  },
  settings: {
    ...REWRITE_SETTINGS,
    'commands.rebase.requiredest': true,
    'experimental.rebaseskipobsolete': true,
    'rebase.experimental.inmemory': true,
    'rebase.singletransaction': true,
    'rebase.store-source': true,
  },
  activities: [
    [4, rebase],
    [4, thenRebase(growLine)],
    [4, thenRebase(growRivals)],
    [3, thenRebase(growMerges)],
    [2, pullWithRebase],
  ],
};
