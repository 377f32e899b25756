// The hgwasm command on the real disk.
import path from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { history } from '../support/fixtures.js';
import { execute, newFolder, realHg, shell } from '../support/oracle.mjs';
import { cases, splitWords } from '../support/words.js';

const hgwasm = (args, options) => execute(process.execPath, [path.resolve('dist/node/hgwasm.js'), ...args], options);

let root;
beforeAll(async () => {
  await shell(history(), (root = newFolder()));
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
