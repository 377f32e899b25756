// Kills the Node command at each of its writes, recovers, and lets real hg judge.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { execute, newFolder, realHg, shell } from './oracle.mjs';

const START = `hg init .; seq 9 > a; hg commit -qAm base; echo b > b; echo 10 >> a; hg commit -qAm incoming
  hg bundle -qa .hg/incoming.hg; hg debugstrip -q --no-backup 1; echo c > c; hg commit -qAm second; hg bookmark mark`;

export const DISK_COMMANDS = {
  commit: ['echo more >> a; echo d > d; hg add d', ['commit', '-m', 'third']],
  split: ['head -c 200000 /dev/urandom > c', ['commit', '-m', 'large']],
  pull: ['true', ['pull', '.hg/incoming.hg']],
  strip: ['hg unbundle -q .hg/incoming.hg; hg update -q tip', ['debugstrip', '1']],
};

const hgwasm = (args, cwd, call) =>
  execute(
    process.execPath,
    [
      ...(call === undefined ? [] : ['--import', `${import.meta.dirname}/kill-at-write.mjs`]),
      path.resolve('dist/node/hgwasm.js'),
      ...args,
    ],
    { cwd, env: { KILL_AT_WRITE: call } },
  );

/** Resolves to the count of kills. With a `stride` of N, only every Nth write is tried. */
export async function killAtEachWrite(name, stride = 1) {
  const [script, args] = DISK_COMMANDS[name];
  const template = newFolder();
  await shell(`${START}; ${script}`, template);
  const copy = async () => {
    const cwd = newFolder();
    await shell(`cp -a ${template}/. .`, cwd);
    return cwd;
  };
  const history = async (cwd) => (await realHg(['log', '-T', '{node} {phase} {bookmarks}\n'], { cwd })).stdout;
  const finished = await copy();
  await realHg(args, { cwd: finished });
  const allowed = [await history(template), await history(finished)];
  for (let call = 0; ; call += stride) {
    const cwd = await copy();
    const label = `${name}, killed at write ${call}`;
    if ((await hgwasm(args, cwd, call)).exitCode !== null) return call / stride;
    const { exitCode, stderr } = await hgwasm(['recover'], cwd);
    assert.ok(exitCode <= 1, `${label}: ${stderr}`);
    assert.deepEqual(await realHg(['verify', '-q'], { cwd }), { exitCode: 0, stdout: '', stderr: '' }, label);
    assert.ok(allowed.includes(await history(cwd)), label);
    assert.equal((await realHg(['status'], { cwd })).stderr, '', label);
    assert.equal(fs.readFileSync(`${cwd}/a`, 'utf8'), fs.readFileSync(`${template}/a`, 'utf8'), label);
  }
}
