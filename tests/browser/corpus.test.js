// Repositories that other people made. They are not part of the project, so these tests are skipped without them.
import { describe, expect, onTestFinished, test } from 'vitest';
import { commands } from 'vitest/browser';
import { newFolder, readBlob, shell, tarOf, Twin } from '../support/twin.js';

const { archives, real } = await commands.corpus();
const MINUTES = 60_000;

async function expectSameReads(twin, cwd) {
  for (const command of ['log -v', 'manifest --debug -r tip', 'cat -r tip glob:**', 'verify'])
    await twin.expectSame(command, { cwd });
}

describe.skipIf(!archives.length)('the shared archives', () => {
  test.each(archives.length ? archives : ['none'])('%s reads as in hg', async (file) => {
    const folder = await newFolder();
    await shell(file.endsWith('.jar') ? `unzip -q ${file}` : `tar xf ${file} --no-same-owner`, folder);
    const roots = (await shell('find $PWD -name .hg -printf "%h\\n" | sort', folder)).trim().split('\n');
    const twin = await Twin.of(roots.length > 1 ? folder : roots[0], await readBlob(file));
    onTestFinished(() => twin.close());
    expect(twin.repositories.toSorted()).toEqual(roots.toSorted());
    for (const root of roots) await expectSameReads(twin, root);
  });
});

const jar = archives.find((file) => file.endsWith('test-repos.jar'));

test.skipIf(!jar)('the shared queue and subrepositories answer as in hg', async () => {
  const folder = await newFolder();
  await shell(`unzip -q ${jar}`, folder);
  const twin = Object.assign(await Twin.of(folder, await readBlob(jar)), { isIsolated: true });
  onTestFinished(() => twin.close());
  for (const command of [
    'qseries -v',
    'qqueue',
    'qapplied -s',
    'qdiff --nodates',
    'log',
    'summary',
    'qpop -a',
    'qpush -a',
    'log',
  ])
    await twin.expectSameSuccess(`${command} --config extensions.mq=`, { cwd: `${folder}/test-mq` });
  for (const command of ['debugsub', 'status -SA', 'diff -S --nodates', 'files -S', 'log -p', 'summary'])
    await twin.expectSameSuccess(command, { cwd: `${folder}/status-subrepo` });
});

describe.skipIf(!real.length)('the repositories in HGWASM_REAL_REPOSITORIES', () => {
  test.each(real.length ? real : ['none'])('%s reads as in hg', { timeout: 10 * MINUTES }, async (root) => {
    const twin = await Twin.of(root, await tarOf(root));
    onTestFinished(() => twin.close());
    await expectSameReads(twin, root);
    await twin.expectSameSuccess('log -G');
    await twin.expectSame('log -p --git -l 500');
    const mostEdited = await shell(
      `hg log -T '{join(files, "\\n")}\\n' | grep -Fxf <(hg manifest -r tip) | sort | uniq -c | sort -rn | awk 'NR <= 10 { print $2 }'`,
      root,
    );
    for (const path of mostEdited.trim().split('\n'))
      await twin.expectSameSuccess(['annotate', '-r', 'tip', '-nfl', path]);
  });
});
