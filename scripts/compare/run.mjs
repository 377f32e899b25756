// Compares hgwasm with real hg on seeded random workflows. CONTRIBUTING.md explains how to use it.
import fs from 'node:fs';
import { parseArgs } from 'node:util';
import '../build-wasm.mjs';
import { Campaign, formatFinding } from './campaign.mjs';
import { Comparison } from './comparison.mjs';
import { formatStep, parseRecipes } from './recipe.mjs';
import { replay } from './sides/disk-side.mjs';
import { loadSurface } from './surface.mjs';

const USAGE = `usage: npm run compare -- [OPTION]... [RECIPES.sh]...

  --seed N        the first workflow's seed; the next has N + 1 (default: 1)
  --steps N       how many commands to compare (default: 1000)
  --browser       run hgwasm in Chromium, from dist/
  --focus AREAS   draw only workflows of these areas, named with commas
  --only COMMANDS report only the differences of these commands
  --every         report every difference, not only the first of its kind
  --most N        stop after so many kinds of difference
  --shrink N      commands to spend on shortening each recipe (default: 150)
  --reach         report the commands, options, settings and statements that were reached
  --show          with files of recipes, print what hg prints
`;

const OPTIONS = {
  seed: { type: 'string', default: '1' },
  steps: { type: 'string', default: '1000' },
  browser: { type: 'boolean' },
  focus: { type: 'string' },
  only: { type: 'string' },
  every: { type: 'boolean' },
  most: { type: 'string' },
  shrink: { type: 'string', default: '150' },
  reach: { type: 'boolean' },
  show: { type: 'boolean' },
};

function refuse(reason) {
  console.error(`${reason}\n\n${USAGE}`);
  process.exit(2);
}

function readCommandLine() {
  try {
    return parseArgs({ options: OPTIONS, allowPositionals: true });
  } catch (error) {
    return refuse(error.message);
  }
}

const { values, positionals: files } = readCommandLine();
for (const name of ['seed', 'steps', 'most', 'shrink'])
  if (!/^\d+$/.test(values[name] ?? '0')) refuse(`--${name} takes a whole number, not '${values[name]}'`);
if (values.show && !files.length) refuse('--show needs a file of recipes');

function showResults(steps, results) {
  for (const [index, { stdout = '', stderr = '', exitCode }] of results.entries())
    process.stdout.write(
      `$ ${formatStep(steps[index])}\n${stdout}${stderr}${exitCode ? `[${exitCode}]\n` : ''}`,
      'latin1',
    );
}

/** Resolves to how many differ. */
async function checkRecipes(comparison) {
  const recipes = files.flatMap((file) => parseRecipes(fs.readFileSync(file, 'latin1')));
  let differingCount = 0;
  for (const { title, steps } of recipes) {
    const theirResults = await replay(comparison.theirs, steps);
    if (values.show) showResults(steps, theirResults);
    const { found } = await comparison.check(steps, theirResults);
    if (found.length) differingCount++;
    for (const { index, differences } of found)
      console.log(formatFinding({ title, steps: [steps[index]], differences }));
  }
  console.log(`${recipes.length - differingCount} of ${recipes.length} recipes equal hg`);
  return differingCount;
}

async function runCampaign(comparison, statements) {
  const surface = await loadSurface(comparison);
  const focus = values.focus?.split(',');
  const areaNames = surface.areas.map(({ name }) => name);
  if (focus?.some((name) => !areaNames.includes(name))) throw new Error(`the areas are ${areaNames.join(', ')}`);
  const onFinding = (finding) => console.log(formatFinding(finding));
  const campaign = new Campaign(comparison, surface, {
    focus,
    only: values.only?.split(','),
    showsEvery: values.every,
    shrinkBudget: Number(values.shrink),
    onFinding,
  });
  const started = performance.now();
  await campaign.run(Number(values.seed), Number(values.steps), Number(values.most ?? Infinity));
  const { compared, workflowCount, differingCount, findings, faultCounts, chanceCount } = campaign;
  const seconds = Math.round((performance.now() - started) / 1000);
  const refusedCount = compared.filter(({ exitCode }) => exitCode > 1).length;
  console.log(
    `# ${compared.length} steps in ${workflowCount} workflows from seed ${values.seed}, in ${seconds} s; hg refused ${refusedCount}`,
  );
  console.log(`# ${differingCount} differ; ${findings.length} are shown`);
  const faults = Array.from(faultCounts, ([where, count]) => `${where}: ${count}`);
  console.log(
    `# hg gave our answer on another run in ${chanceCount}; not counted, as hg is no oracle: ${faults.join('; ') || 'none'}`,
  );
  if (values.reach) await (await import('./reach.mjs')).reportReach(campaign, statements);
  return differingCount;
}

const statements =
  values.reach && !values.browser ? new (await import('./statements.mjs')).StatementCounter() : undefined;
const comparison = await Comparison.open({ inBrowser: values.browser, beforeLoad: () => statements?.start() });
for (const signal of ['SIGINT', 'SIGTERM'])
  process.once(signal, () => comparison.close().finally(() => process.kill(process.pid, signal)));
try {
  const differingCount = await (files.length ? checkRecipes(comparison) : runCampaign(comparison, statements));
  process.exitCode = differingCount ? 1 : 0;
} finally {
  await comparison.close();
}
