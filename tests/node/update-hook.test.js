import path from 'node:path';
import { expect, test } from 'vitest';
import { execute, newFolder, realHg, shell } from '../support/oracle.mjs';

const FORKED = `hg init && echo 0 > a && hg commit -qAm0 -d '0 0' && echo 1 > a && hg commit -m1 -d '0 0'
  hg update -q 0 && echo b > b && hg commit -qAm2 -d '0 0' && echo c > c && hg commit -qAm3 -d '0 0'`;

test.each([
  ['sees the state after each update', ['backout', '--merge', '2', '-m', 'undo', '-d', '0 0'], 'hg parents -q'],
  ['may commit a merge', ['merge'], "hg commit -m merged -d '0 0' --config ui.timeout=0 && hg tip -q"],
])('the update hook %s, as in hg', async (_, words, hook) => {
  const folder = newFolder();
  await shell(`mkdir ours && cd ours && ${FORKED} && cp -a . ../theirs`, folder);
  const args = [...words, '--config', `hooks.update=${hook}`];
  const [ours, theirs] = await Promise.all([
    execute(process.execPath, [path.resolve('dist/node/hgwasm.js'), ...args], { cwd: `${folder}/ours` }),
    realHg(args, { cwd: `${folder}/theirs` }),
  ]);
  expect(ours).toEqual({ ...theirs, exitCode: 0, stderr: '' });
});
