// npm run bench -- [REPO] [--rounds N] [--only TEXT]. The method is in docs/performance.md.
import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { startBrowser } from './browser.mjs';
import { generateRepository } from './generate.mjs';

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string', default: '5' }, only: { type: 'string', default: '' } },
});
const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'hgwasm-bench-')));
const root = `${scratch}/repo`;
const HG_ENV = { HGRCPATH: '', HGUSER: 'bench', HGENCODING: 'UTF-8' };
const env = { PATH: process.env.PATH, ...HG_ENV };
const median = (values) => values.toSorted((left, right) => left - right)[values.length >> 1];

function native(args) {
  const started = performance.now();
  const { stdout, status } = spawnSync('hg', args, { cwd: root, env, maxBuffer: Infinity });
  return {
    milliseconds: performance.now() - started,
    result: `${status} ${createHash('sha1').update(stdout).digest('hex')}`,
    stdout,
  };
}

async function inBrowser(hg, { args, cwd, env }) {
  const started = performance.now();
  const { exitCode, stdoutBytes } = await hg.run(args, { cwd, env });
  const milliseconds = performance.now() - started;
  const digest = new Uint8Array(await crypto.subtle.digest('SHA-1', stdoutBytes));
  return {
    milliseconds,
    result: `${exitCode} ${Array.from(digest, (byte) => byte.toString(16).padStart(2, '0')).join('')}`,
  };
}

function mostEditedFiles(count) {
  const lines = (args) => native(args).stdout.toString().split('\n');
  const edits = new Map(
    lines(['manifest', '-r', 'tip'])
      .filter(Boolean)
      .map((name) => [name, 0]),
  );
  for (const name of lines(['log', '-T', '{files % "{file}\\n"}']))
    if (edits.has(name)) edits.set(name, edits.get(name) + 1);
  return [...edits]
    .sort((left, right) => right[1] - left[1])
    .slice(0, count)
    .map(([name]) => `path:${name}`);
}

function operations() {
  const all = {
    'log -l 1': ['log', '-l', '1'],
    log: ['log'],
    'log -G': ['log', '-G'],
    'log -p --git -l 500': ['log', '-p', '--git', '-l', '500'],
    'annotate (10 files)': ['annotate', '-r', 'tip', ...mostEditedFiles(10)],
    verify: ['verify'],
  };
  return Object.entries(all).filter(([name]) => name.includes(options.only));
}

async function measure(browser, args) {
  const rounds = [];
  // A first run lets each side store its caches, as a repository in use has them.
  native(args);
  await browser.withEngine(inBrowser, { args, cwd: root, env: HG_ENV });
  for (let round = 0; round < Number(options.rounds); round++) {
    const [startUp, theirs] = [native(['version', '-q']), native(args)];
    const ours = await browser.withEngine(inBrowser, { args, cwd: root, env: HG_ENV });
    rounds.push({
      theirs: theirs.milliseconds - startUp.milliseconds,
      ours: ours.milliseconds,
      isEqual: ours.result === theirs.result,
    });
  }
  const [theirs, ours] = ['theirs', 'ours'].map((side) => median(rounds.map((round) => round[side])));
  const isEqual = rounds.every((round) => round.isEqual);
  if (!isEqual) process.exitCode = 1;
  return {
    'hg (ms)': Math.round(theirs),
    'hgwasm (ms)': Math.round(ours),
    ratio: Number((theirs / ours).toFixed(2)),
    output: isEqual ? 'equal' : 'DIFFERENT',
  };
}

async function benchmark(browser) {
  console.log(
    `${os.cpus().length} × ${os.cpus()[0].model}, Chromium ${browser.version}, ${native(['version', '-q']).stdout.toString().trim()}`,
  );
  for (const [label, file] of [
    ['Choose an archive', `${scratch}/repo.tar`],
    ['Choose a folder', root],
  ]) {
    const { milliseconds, longTasks } = await browser.timeAppLoad(label, file);
    console.log(
      `${label}: history shows after ${Math.round(milliseconds)} ms; page tasks over 50 ms: ${longTasks.join(', ') || 'none'}`,
    );
  }
  await browser.withEngine((hg, at) => hg.load('/files/repo.tar', at), root);
  const rows = {};
  for (const [name, args] of operations()) rows[name] = await measure(browser, args);
  console.table(rows);
}

try {
  if (positionals[0])
    fs.cpSync(path.resolve(process.env.INIT_CWD ?? '.', positionals[0], '.hg'), `${root}/.hg`, { recursive: true });
  else generateRepository(root, { changesets: 2000, fileCount: 200, lineCount: 300 }, env);
  execFileSync('tar', ['cf', `${scratch}/repo.tar`, '-C', root, '.']);
  fs.writeFileSync(`${scratch}/blank.html`, '<!doctype html><title>bench</title>');
  const browser = await startBrowser(scratch);
  await benchmark(browser).finally(browser.close);
} finally {
  fs.rmSync(scratch, { recursive: true, force: true });
}
