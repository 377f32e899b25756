import { expect, onTestFinished, test } from 'vitest';
import { EVOLUTION, formatOptions, FORMATS, REWRITING } from '../support/fixtures.js';
import { newFolder, realHg, shell, Twin } from '../support/twin.js';
import { Workflow } from '../support/workflow.js';

const CONTENTS = "find . -path ./.hg -prune -o -type f -printf '%m ' -exec sha1sum {} ';' | sort";

const STEPS = 45;

async function expectSameExport(twin) {
  await shell('rm -rf .hg/cache', twin.root);
  const cwd = await twin.exported();
  for (const command of ['verify', 'status -AC', 'log -v --stat', 'debugrequires', 'tags', 'bookmarks', 'branches'])
    expect(await realHg(command.split(' '), { cwd }), command).toEqual(await twin.theirs(command));
  expect(await shell(CONTENTS, cwd)).toBe(await shell(CONTENTS, twin.root));
}

async function newTwin(settings, hgrc = '') {
  const twin = await Twin.empty(await newFolder());
  onTestFinished(() => twin.close());
  await twin.expectSameSuccess(`init ${formatOptions(settings)} .`);
  // hg warns of file names that are not portable in no fixed order.
  await twin.write('.hg/hgrc', `[ui]\nportablefilenames = ignore\n${hgrc}`);
  return twin;
}

test.each(Object.entries(FORMATS).map(([name, settings], index) => [name, settings, index + 1]))(
  'a random workflow with %s goes as in hg, which accepts the result',
  async (_name, settings, seed) => {
    const twin = await newTwin(settings);
    const workflow = new Workflow(twin, seed);
    await workflow.play(STEPS);
    // Every run must cover a merge, and some seeds need more steps to reach one.
    for (let extra = 0; extra < STEPS && !workflow.hasMerged; extra++) await workflow.step();
    expect(workflow.hasMerged).toBe(true);
    await expectSameExport(twin);
  },
);

test.each([
  ['stripping', '', 1],
  ['stripping', '', 2],
  ['stripping', '', 3],
  ['markers', EVOLUTION, 4],
])('a random workflow that rewrites history by %s goes as in hg (%$)', async (_name, settings, seed) => {
  const twin = await newTwin('', REWRITING + settings);
  const workflow = new Workflow(twin, seed, { rewrites: true });
  await workflow.play(STEPS);
  const stops = workflow.commands.filter(({ stderr }) => /--continue/.test(stderr));
  expect(stops.length).toBeGreaterThan(0);
  for (const { command, before, after } of workflow.aborts) expect(after, command).toEqual(before);
  await expectSameExport(twin);
});
