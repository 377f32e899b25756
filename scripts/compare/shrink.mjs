// Makes a workflow as short as it can be while its last step still differs in the same way.
import { kindOf } from './difference.mjs';

/** Drops runs of items, from long ones down to single ones, for as long as `stillHolds`. */
async function fewest(items, stillHolds) {
  let kept = items;
  for (let size = Math.ceil(kept.length / 2); size >= 1; size = size > 1 ? Math.ceil(size / 3) : 0) {
    for (let end = kept.length; end > 0; end -= size) {
      const shorter = kept.toSpliced(Math.max(end - size, 0), Math.min(size, end));
      if (await stillHolds(shorter)) kept = shorter;
    }
  }
  return kept;
}

const haveSameState = (one, other) =>
  one.aspects.size === other.aspects.size &&
  [...one.aspects].every(([aspect, text]) => other.aspects.get(aspect) === text);

/** Leaves out the commands that changed nothing, which takes no run to know. */
function withoutIdleCommands(steps, results) {
  const isIdle = (index) =>
    results[index].state && results[index].before && haveSameState(results[index].state, results[index].before);
  return steps.filter((_, index) => index === steps.length - 1 || !isIdle(index));
}

/** An option stays together with its value. */
function optionGroups(args) {
  const groups = [];
  for (const word of args) {
    const followsOption = groups.at(-1)?.length === 1 && /^-[^=]*$/.test(groups.at(-1)[0]);
    if (followsOption && !word.startsWith('-')) groups.at(-1).push(word);
    else groups.push([word]);
  }
  return groups;
}

class Shrinking {
  constructor(comparison, finding, budget) {
    this.comparison = comparison;
    this.best = finding;
    this.kind = kindOf(finding.steps.at(-1), finding.differences);
    this.budget = budget;
  }

  async attempt(steps) {
    if (this.budget <= 0) return false;
    this.budget -= steps.filter(({ args }) => args).length;
    const { found } = await this.comparison.check(steps);
    const last = found.find(({ index }) => index === steps.length - 1);
    if (!last || kindOf(steps.at(-1), last.differences) !== this.kind) return false;
    this.best = { steps, differences: last.differences, result: last.result };
    return true;
  }

  /** Most differences need no more than a repository, or its first commit. Short runs find that out. */
  async keepOnlyStart() {
    const { steps } = this.best;
    const ends = steps.flatMap(({ args }, index) => (args ? index + 1 : [])).slice(0, 3);
    for (const end of ends)
      if (end < steps.length && (await this.attempt([...steps.slice(0, end), steps.at(-1)]))) return;
  }

  async dropSteps() {
    const { steps } = this.best;
    await fewest(steps.slice(0, -1), (earlier) => this.attempt([...earlier, steps.at(-1)]));
  }

  async dropArguments() {
    const { steps } = this.best;
    const [name, ...rest] = steps.at(-1).args;
    await fewest(optionGroups(rest), (groups) =>
      this.attempt(steps.with(-1, { ...steps.at(-1), args: [name, ...groups.flat()] })),
    );
  }
}

/**
 * `finding` is `{ steps, differences, result }`, and `theirResults` are hg's for those steps. Resolves to a finding
 * after about `budget` commands on each side.
 */
export async function shrink(comparison, finding, theirResults, budget) {
  const shrinking = new Shrinking(comparison, finding, budget);
  await shrinking.attempt(withoutIdleCommands(finding.steps, theirResults));
  await shrinking.keepOnlyStart();
  await shrinking.dropSteps();
  // However long the rest still is, the last command is worth a few more runs.
  shrinking.budget = Math.max(shrinking.budget, budget / 3);
  await shrinking.dropArguments();
  await shrinking.dropSteps();
  return shrinking.best;
}
