// Runs workflows on seeds that follow each other, and shrinks the first difference of each kind.
import { describeDifferences, kindOf } from './difference.mjs';
import { drawWorkflow } from './draw/workflow.mjs';
import { formatRecipe } from './recipe.mjs';
import { shrink } from './shrink.mjs';

/** Commands in a workflow, after those that set it up. */
const WORKFLOW_LENGTH = 30;

export function formatFinding({ title, steps, differences }) {
  const comments = describeDifferences(differences).map((line) => `# ${line}\n`);
  return `## ${title}\n${formatRecipe(steps)}${comments.join('')}`;
}

export class Campaign {
  /** The commands that were compared, as steps, each with hg's exit code. */
  compared = [];
  /** The settings that were in force for one of them. */
  settingTexts = new Set();
  workflowCount = 0;
  differingCount = 0;
  /** How many steps each of hg's faults kept from being compared. */
  faultCounts = new Map();
  chanceCount = 0;
  findings = [];
  #kinds = new Set();

  /** Options: `focus` and `only`, lists of areas and of commands to report; `showsEvery`; `shrinkBudget`; `onFinding`. */
  constructor(comparison, surface, options) {
    Object.assign(this, { comparison, surface, options });
  }

  async run(firstSeed, stepCount, mostFindings = Infinity) {
    for (let seed = firstSeed; this.compared.length < stepCount && this.findings.length < mostFindings; seed++)
      await this.#runWorkflow(seed, mostFindings);
  }

  async #runWorkflow(seed, mostFindings) {
    const { comparison, surface, options } = this;
    const drawing = { length: WORKFLOW_LENGTH, focus: options.focus, hasShell: !comparison.inBrowser };
    const world = await drawWorkflow(comparison.theirs, surface, seed, drawing);
    const { found, faults, takenCount } = await comparison.check(world.steps, world.results);
    this.#count(world, takenCount, faults);
    for (const one of found) if (this.findings.length < mostFindings) await this.#examine(seed, world, one);
  }

  #count({ steps, results }, takenCount, faults) {
    this.workflowCount++;
    for (const [index, step] of steps.slice(0, takenCount).entries()) {
      if (step.kind === 'append') this.settingTexts.add(step.data);
      if (step.kind !== 'hg' || results[index].failure) continue;
      const where = faults.find((one) => one.index === index)?.fault.where;
      if (where) this.faultCounts.set(where, (this.faultCounts.get(where) ?? 0) + 1);
      else this.compared.push({ ...step, exitCode: results[index].exitCode });
    }
  }

  async #examine(seed, world, { index, differences, result }) {
    const { comparison, options } = this;
    const steps = world.steps.slice(0, index + 1);
    const word = steps.at(-1).args[0];
    const name = [...world.commands.values()].find(({ names }) => names.includes(word))?.names[0] ?? word;
    const kind = kindOf({ args: [name] }, differences);
    this.differingCount++;
    if (this.#kinds.has(kind) && !options.showsEvery) return;
    if (options.only && !options.only.includes(name)) return;
    const shrunk = await shrink(comparison, { steps, differences, result }, world.results, options.shrinkBudget);
    if (await comparison.isChance(shrunk.steps, shrunk.result)) {
      this.differingCount--;
      this.chanceCount++;
      return;
    }
    this.#kinds.add(kind);
    const finding = { ...shrunk, title: `seed ${seed}: ${name}` };
    this.findings.push(finding);
    options.onFinding?.(finding);
  }
}
