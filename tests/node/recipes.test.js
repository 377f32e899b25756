// Each recipe in tests/recipes once differed from real hg. Now every step must leave the same output and state.
import fs from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { Comparison } from '../../scripts/compare/comparison.mjs';
import { describeDifferences } from '../../scripts/compare/difference.mjs';
import { hasCrashed } from '../../scripts/compare/faults-of-hg.mjs';
import { formatStep, parseRecipes } from '../../scripts/compare/recipe.mjs';
import { replay } from '../../scripts/compare/sides/disk-side.mjs';

const FOLDER = 'tests/recipes';

let comparison;
beforeAll(async () => {
  comparison = await Comparison.open();
});
afterAll(() => comparison.close());

describe.for(fs.readdirSync(FOLDER))('%s', (file) => {
  const recipes = parseRecipes(fs.readFileSync(`${FOLDER}/${file}`, 'latin1'));
  test.for(recipes.map(({ title, steps }) => [title, steps]))('%s', async ([, steps]) => {
    const theirResults = await replay(comparison.theirs, steps);
    // A step that could not be taken, or that broke hg, would compare nothing.
    const unanswered = steps.filter((_, index) => theirResults[index].failure || hasCrashed(theirResults[index]));
    expect(unanswered.map(formatStep)).toEqual([]);
    const { found } = await comparison.check(steps, theirResults);
    expect(
      found.map(({ index, differences }) => [formatStep(steps[index]), ...describeDifferences(differences)]),
    ).toEqual([]);
  });
});
