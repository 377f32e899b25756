// The hgwasm command on the real disk.
import path from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { findProgram } from '../../scripts/programs.mjs';
import { history, SMALL } from '../support/fixtures.js';
import { execute, newFolder, realHg, shell } from '../support/oracle.mjs';
import { cases, splitWords } from '../support/words.js';

const hgwasm = (args, options) => execute(process.execPath, [path.resolve('dist/node/hgwasm.js'), ...args], options);

let root;
beforeAll(async () => {
  root = newFolder();
  await shell(history(), root);
});

test.each(cases`
  log -v -p --git
  verify
  status -A
  cat -r 1 ../big.bin
  log -r nowhere
  --config 'alias.hello=!echo hello $1' hello there
`)('hgwasm %s prints what hg prints', async (line) => {
  const options = { cwd: `${root}/src` };
  expect(await hgwasm(splitWords(line), options)).toEqual(await realHg(splitWords(line), options));
});

test('an argument that is not UTF-8 reaches the command', async () => {
  expect(await shell(`node ${path.resolve('dist/node/hgwasm.js')} cat $'caf\\xe9.old'`, root)).toBe('legacy\n');
});

async function smallRepository() {
  const cwd = newFolder();
  await shell(`${SMALL} && echo three >> a`, cwd);
  return cwd;
}

test('a lock that a running process holds is respected, and one of a dead process is broken', async () => {
  const cwd = await smallRepository();
  const holder = await shell(
    `hg commit -m x --config 'hooks.precommit=readlink .hg/wlock; false' 2>/dev/null || true`,
    cwd,
  );
  const lockAs = (pid) => shell(`ln -sfn '${holder.trim().replace(/\d+$/, pid)}' .hg/wlock`, cwd);
  const commit = ['commit', '-m', 'third', '--config', 'ui.timeout=0'];
  await lockAs(process.pid);
  expect(await hgwasm(commit, { cwd })).toEqual(await realHg(commit, { cwd }));
  await lockAs((await shell('echo $$')).trim());
  expect(await hgwasm(commit, { cwd })).toEqual({ exitCode: 0, stdout: '', stderr: '' });
});

test.each([
  ['hgwasm', 'hg'],
  ['hg', 'hgwasm'],
  ['hgwasm', 'hgwasm'],
])('a commit by %s that is killed halfway is recovered by %s', async (killed, rescuer) => {
  const cwd = await smallRepository();
  const run = (name, args) => (name === 'hg' ? execute(findProgram('hg'), args, { cwd }) : hgwasm(args, { cwd }));
  await run(killed, ['commit', '-m', 'lost', '--config', 'hooks.pretxncommit=kill -9 $PPID']);
  expect((await run(rescuer, ['commit', '-m', 'again'])).stderr).toContain('abandoned transaction found');
  expect((await run(rescuer, ['recover'])).stdout).toContain('rolling back interrupted transaction');
  expect(await shell('hg verify -q && hg status && hg log -T {rev}', cwd)).toBe('M a\n10');
});

test('a shell hook sees the pending changeset through real hg', async () => {
  const args = ['commit', '-m', 'pending', '--config', 'hooks.pretxncommit=hg log -r $HG_NODE -T {desc}'];
  expect(await hgwasm(args, { cwd: await smallRepository() })).toEqual({ exitCode: 0, stdout: 'pending', stderr: '' });
});

test('an extension is loaded from the module that its setting names', async () => {
  const setting = `extensions.words=${path.resolve('tests/support/example-extension.mjs')}`;
  const { stdout } = await hgwasm(['log', '-r', '0', '-T', '{words}', '--config', setting], { cwd: root });
  expect(stdout).toBe('First changeset');
});
