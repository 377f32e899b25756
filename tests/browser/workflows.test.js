import { expect, onTestFinished, test } from 'vitest';
import { formatOptions, FORMATS } from '../support/fixtures.js';
import { newFolder, realHg, shell, Twin } from '../support/twin.js';
import { Workflow } from '../support/workflow.js';

const CONTENTS = "find . -path ./.hg -prune -o -type f -printf '%m ' -exec sha1sum {} ';' | sort";

test.each(Object.entries(FORMATS).map(([name, settings], index) => [name, settings, index + 1]))(
  'a random workflow with %s goes as in hg, which accepts the result',
  async (_name, settings, seed) => {
    const twin = await Twin.empty(await newFolder());
    onTestFinished(() => twin.close());
    await twin.expectSameSuccess(`init ${formatOptions(settings)} .`);
    // hg warns of such names in no fixed order.
    await twin.write('.hg/hgrc', '[ui]\nportablefilenames = ignore\n');
    const workflow = new Workflow(twin, seed);
    await workflow.play(45);
    expect(workflow.commands.some(({ args, exitCode }) => args[0] === 'merge' && exitCode <= 1)).toBe(true);

    // After a merge that drops .hgtags, hg's own cache can keep tags that are gone.
    await shell('rm -rf .hg/cache', twin.root);
    const cwd = await twin.exported();
    for (const command of ['verify', 'status -AC', 'log -v --stat', 'debugrequires', 'tags', 'bookmarks', 'branches'])
      expect(await realHg(command.split(' '), { cwd }), command).toEqual(await twin.theirs(command));
    expect(await shell(CONTENTS, cwd)).toBe(await shell(CONTENTS, twin.root));
  },
);
