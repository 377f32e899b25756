// The comparison with real hg: a short campaign, and that the tool sees, shrinks and writes down a difference.
import fs from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Campaign, formatFinding } from '../../scripts/compare/campaign.mjs';
import { Comparison } from '../../scripts/compare/comparison.mjs';
import { DELIBERATE } from '../../scripts/compare/deliberate.mjs';
import { canDrawSetting } from '../../scripts/compare/draw/settings.mjs';
import { FAULTS_OF_HG } from '../../scripts/compare/faults-of-hg.mjs';
import { KEPT_FROM_RELEASES } from '../../scripts/compare/kept-from-releases.mjs';
import { formatRecipe, parseRecipe } from '../../scripts/compare/recipe.mjs';
import { shrink } from '../../scripts/compare/shrink.mjs';
import { DiskSide, replay } from '../../scripts/compare/sides/disk-side.mjs';
import { loadSurface } from '../../scripts/compare/surface.mjs';
import { newFolder, shell } from '../support/oracle.mjs';

let comparison;
let surface;
beforeAll(async () => {
  comparison = await Comparison.open();
  surface = await loadSurface(comparison);
});
afterAll(() => comparison.close());

async function expectNoDifference(sides, firstSeed, stepCount) {
  const campaign = new Campaign(sides, surface, { shrinkBudget: 100 });
  await campaign.run(firstSeed, stepCount, 3);
  expect(campaign.findings.map(formatFinding)).toEqual([]);
  expect(campaign.compared.length).toBeGreaterThanOrEqual(stepCount);
}

// These seeds are known to be equal, and must stay so. A change to a generator gives them other workflows.
test('random workflows equal hg', { timeout: 300_000 }, () => expectNoDifference(comparison, 20, 220));

test('random workflows equal hg in the browser', { timeout: 300_000 }, async () => {
  const inBrowser = await Comparison.open({ inBrowser: true });
  try {
    await expectNoDifference(inBrowser, 8, 170);
  } finally {
    await inBrowser.close();
  }
});

/** Compares hg with an engine that gets other words than it does. */
function withChangedWords(change) {
  const { top, engine, real } = comparison;
  const changed = { run: (args, call) => engine.run(change(args), call) };
  return Object.assign(new Comparison(), comparison, { ours: new DiskSide(top, changed, real) });
}

const WORKFLOW = parseRecipe(String.raw`
hg init r
cd r
printf 'a\n' > a
printf 'b\n' > b
hg commit -qAm one
hg bookmark -i mark
hg copy b c
hg status
hg commit -m two
hg phase -qp 0
hg tag -l local
`);

test.for([
  ['stdout', 'status', ['status', '-C']],
  ['exit code', 'status', ['status', '--wrong']],
  ['changesets of r/', 'commit', ['commit', '-qAm', 'other']],
  ['phases of r/', 'phase', ['phase', '-qp', '1']],
  ['dirstate of r/', 'copy', ['copy', 'a', 'c']],
  ['file r/c', 'copy', ['copy', 'a', 'c']],
  ['file r/.hg/bookmarks', 'bookmark', ['bookmark', '-i', 'other']],
])('a difference in %s is seen', async ([aspect, name, words]) => {
  const { found } = await withChangedWords((args) => (args[0] === name ? words : args)).check(WORKFLOW);
  expect(found[0].differences.map((one) => one.aspect)).toContain(aspect);
});

test('a difference shrinks to the steps that it needs', async () => {
  const faulty = withChangedWords((args) => (args[0] === 'tag' ? [...args, '-r', '0'] : args));
  const theirResults = await replay(faulty.theirs, WORKFLOW);
  const { found } = await faulty.check(WORKFLOW, theirResults);
  const { steps } = await shrink(faulty, { steps: WORKFLOW, ...found[0] }, theirResults, 400);
  expect(steps.filter(({ args }) => args).map(({ args }) => args[0])).toEqual([
    'init',
    'commit',
    'copy',
    'commit',
    'tag',
  ]);
});

test('a recipe reads back, and does in bash what its steps do', async () => {
  const data = '-\0\x01 100% \\n \'"$x\r\n\xff';
  const path = "it's $caf\xc3\xa9";
  const steps = [
    { kind: 'mkdir', path: '-d', cwd: '' },
    { kind: 'write', path, data, cwd: '-d' },
    { kind: 'hg', args: ['init', 'r'], env: {}, cwd: '' },
    { kind: 'move', source: `-d/${path}`, path: 'r/f', cwd: '' },
    { kind: 'hg', args: ['commit', '-qAl', '-'], env: { HGUSER: "O'Neil" }, stdin: 'two\nlines', cwd: 'r' },
    { kind: 'hg', args: ['log', '-T', '{author} {desc}\n'], env: {}, cwd: 'r' },
    { kind: 'hg', args: ['cat', 'f'], env: {}, cwd: 'r' },
  ];
  const recipe = formatRecipe(steps);
  expect(parseRecipe(recipe)).toEqual(steps);
  expect(await shell(recipe, newFolder())).toBe(`O'Neil two\nlines\n${data}`);
});

test('every setting can be drawn', () => {
  const left = surface.settings.filter((setting) => !canDrawSetting(surface.areas, setting)).map(({ name }) => name);
  expect(left).toEqual([]);
});

test('the docs show each difference that the tool passes over', () => {
  const docs = fs.readFileSync('docs/compatibility.md', 'utf8');
  const rows = [
    ...DELIBERATE.map(({ where, how }) => `| ${where} | ${how} |`),
    ...[...FAULTS_OF_HG, ...KEPT_FROM_RELEASES].map(({ where, hg, ours }) => `| ${where} | ${hg} | ${ours} |`),
  ];
  expect(rows.filter((row) => !docs.includes(row))).toEqual([]);
});

const PATCH_ON_WORKING_DIRECTORY = [
  '# HG changeset patch',
  `# Node ID ${'1'.repeat(40)}`,
  `# Parent  ${'f'.repeat(40)}`,
  'new',
  'diff --git a/a b/a',
  'new file mode 100644',
  '',
].join('\\n');

test.for([
  ['grafted', "hg graft 'wdir()' 2"],
  ['transplanted', 'hg transplant ffffffffffff --config extensions.transplant='],
  ['the parent of a patch', `printf '${PATCH_ON_WORKING_DIRECTORY}' | hg import --exact -`],
])('the working directory cannot be %s, where hg crashes', async ([, command]) => {
  const steps = parseRecipe(`hg init r\ncd r\nhg debugbuilddag '+2*2'\nhg update -q 1\n${command}`);
  const { exitCode, stderr } = (await replay(comparison.ours, steps)).at(-1);
  expect([exitCode, stderr]).toEqual([255, expect.stringContaining('working directory')]);
});
