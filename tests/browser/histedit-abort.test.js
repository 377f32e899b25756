import { expect, onTestFinished, test } from 'vitest';
import { REWRITING } from '../support/fixtures.js';
import { Twin } from '../support/twin.js';

// hg takes the fold's parent for a new changeset, and strips it with all that follows.
test('an abort after an empty fold keeps every original changeset', async () => {
  const twin = await Twin.create(`hg init . && printf '${REWRITING}' > .hg/hgrc
    echo a > a && hg commit -qAm a && echo b > b && hg commit -qAm b
    hg commit -qm empty --config ui.allowemptycommit=true && echo c > c && hg commit -qAm c
    printf 'drop 1\\nfold 2\\nedit 3\\n' > .hg/plan`);
  onTestFinished(() => twin.close());
  expect((await twin.ours('histedit 1 --commands .hg/plan')).stderr).toContain('Editing');
  expect((await twin.ours('histedit --abort')).exitCode).toBe(0);
  await twin.expectSameSuccess('log -G');
});
