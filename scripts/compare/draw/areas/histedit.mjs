// Histedit.
import { editorWriting } from '../callbacks.mjs';
import { runDrawnCommand } from '../command-line.mjs';
import { unrelatedRevision } from '../history.mjs';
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
  without,
} from '../rewriting.mjs';
import { otherRepository, outsideFile, revisionNumber } from '../values.mjs';

const VERBS = ['pick', 'pick', 'pick', 'pick', 'edit', 'mess', 'drop', 'fold', 'fold', 'roll'];
const ODD_LINES = [
  '',
  '# a comment',
  '  ',
  'pick',
  'squash 0',
  'pick 123456789abc',
  'pick tip~',
  'base',
  '_multifold .',
];

function planLine(world, { rev, node }, isFirst) {
  const verb = world.pick(isFirst && world.chance(0.95) ? VERBS.slice(0, -3) : VERBS);
  const name = world.pick([node.slice(0, 12), node.slice(0, 12), node.slice(0, 12), node, `rev(${rev})`]);
  return `${world.chance(0.15) ? verb[0] : verb} ${name}${world.pick(['', ` ${rev} a summary`])}`;
}

function drawPlan(world, changesets) {
  const order = [...changesets];
  if (order.length && world.chance(0.45)) order.splice(world.below(order.length), 0, order.pop());
  const lines = order.map((changeset, index) => planLine(world, changeset, !index));
  const insert = (line) => lines.splice(world.below(lines.length + 1), 0, line);
  if (world.chance(0.12)) insert(`base rev(${unrelatedRevision(world) ?? revisionNumber(world)})`);
  if (world.chance(0.08)) insert(world.pick([...ODD_LINES, ...lines]));
  if (world.chance(0.06)) lines.splice(world.below(lines.length), 1);
  return lines.map((line) => `${line}\n`).join('');
}

const OPTIONS = {
  commands: (world) => world.pick([outsideFile(world, 'plan'), outsideFile(world, 'plan'), '-', 'missing']),
  rev: (world) => String(world.pick(editableLine(world))?.rev ?? likelyRevision(world)),
  template: nodeChangesTemplate,
};
const STEERING = without('commands', 'continue', 'edit-plan', 'abort', 'outgoing', 'force', 'rev');

/** Runs histedit with a plan for the changesets, given in a file, on standard input or through the editor. */
async function runWithPlan(world, changesets, args) {
  const plan = drawPlan(world, changesets);
  const way = world.pick(['file', 'file', 'input', 'editor']);
  if (way === 'file') await world.take({ kind: 'write', path: 'plan', data: plan, cwd: '' });
  const words = () => ({ file: ['--commands', outsideFile(world, 'plan')], input: ['--commands', '-'] })[way] ?? [];
  const surroundings = { input: { stdin: plan }, editor: { env: { HGEDITOR: editorWriting(plan) } } }[way];
  await runDrawnCommand(world, 'histedit', {
    options: { ...OPTIONS, ...STEERING, ...(world.chance(0.7) ? without('keep', 'template') : {}) },
    args: () => [...words(), ...args],
    surroundings: () => surroundings,
  });
}

function editRemainingPlan(world) {
  const remaining = world.read('.hg/histedit-state').matchAll(/^(?:pick|edit|mess|drop|\w*fold|roll)\n(\w+)$/gm);
  const { changesets } = world.repository;
  const listed = [...remaining].flatMap(([, node]) => changesets.filter((one) => one.node === node));
  return runWithPlan(world, listed, ['--edit-plan']);
}

const finishHistedit = (world) =>
  seeThrough(world, 'histedit', 'histedit-state', [
    [2, editRemainingPlan],
    [3, () => runDrawnCommand(world, 'histedit', { options: { ...OPTIONS, ...STEERING }, args: () => ['-c'] })],
  ]);

/** The end of the working folder's line that no other changeset builds on. */
function freeLine(world) {
  const { changesets } = world.repository;
  const line = editableLine(world);
  const numbers = new Set(line.map(({ rev }) => rev));
  const fork = line.findLastIndex(({ rev }) =>
    changesets.some((one) => one.parents.includes(rev) && !numbers.has(one.rev)),
  );
  return line.slice(fork + 1);
}

async function histedit(world) {
  const line = world.chance(0.85) ? freeLine(world) : editableLine(world);
  const edited = line.slice(-(2 + world.below(4)));
  const root = String(edited[0]?.rev ?? '.');
  await runWithPlan(world, edited, world.pick([[root], ['-r', root], edited.length === line.length ? [] : [root]]));
  await finishHistedit(world);
}

const thenHistedit = (prepare) => afterPreparing(prepare, histedit);

async function editOutgoing(world) {
  const { root } = world;
  const behind = `${root}-behind${world.steps.length}`;
  await cleanUp(world);
  await world.hg(['clone', '-U', root, behind], { cwd: '' });
  const { length } = world.repository.changesets;
  await growLine(world);
  await runWithPlan(world, world.repository.changesets.slice(length), ['--outgoing', `../${behind.split('/').at(-1)}`]);
  await finishHistedit(world);
}

export default {
  extensions: ['histedit'],
  commands: {
    histedit: {
      options: OPTIONS,
      args: (world) => world.pick([[], [], [OPTIONS.rev(world)], [likelyRevision(world)], [otherRepository(world)]]),
    },
  },
  settings: {
    ...REWRITE_SETTINGS,
    'experimental.histedit.autoverb': true,
    'histedit.defaultrev': ['.^', 'only(.) & draft()', '.~2::', 'reverse(.~1::.)', 'none()', '', 'wrong'],
    'histedit.dropmissing': true,
    'histedit.linelen': true,
    'histedit.singletransaction': true,
    'histedit.summary-template': ['{rev} {bookmarks} {desc|firstline}', '"{desc}"', '{label("red", phase)}', ''],
  },
  activities: [
    [2, histedit],
    [10, thenHistedit(growLine)],
    [3, thenHistedit(growRivals)],
    [1, editOutgoing],
  ],
};
