// Times one command in native hg and in a fresh tab, on copies of a repository at the same path.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';

const HG_ENV = { HGRCPATH: '', HGUSER: 'bench', HGENCODING: 'UTF-8' };
export const env = { PATH: process.env.PATH, ...HG_ENV };
export const median = (values) => values.toSorted((left, right) => left - right)[values.length >> 1];

export function native(args, cwd) {
  const started = performance.now();
  const { stdout, status } = spawnSync('hg', args, { cwd, env, maxBuffer: Infinity });
  const milliseconds = performance.now() - started;
  return { milliseconds, result: `${status} ${createHash('sha1').update(stdout).digest('hex')}`, stdout };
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

/** One folder on disk, for hg, and its copy in the browser, for hgwasm. */
export class Sides {
  constructor(browser, cwd) {
    Object.assign(this, { browser, cwd });
  }

  ours = (args) => this.browser.withEngine(inBrowser, { args, cwd: this.cwd, env: HG_ENV });
  theirs = (args) => native(args, this.cwd);

  async run(...args) {
    this.theirs(args);
    await this.ours(args);
  }

  async write(name, text) {
    fs.writeFileSync(`${this.cwd}/${name}`, text);
    await this.browser.withEngine((hg, file) => hg.fs.writeFile(...file), [`${this.cwd}/${name}`, text]);
  }

  async remove(name) {
    fs.rmSync(`${this.cwd}/${name}`, { recursive: true, force: true });
    await this.browser.withEngine(
      (hg, path) => hg.fs.rm(path, { recursive: true, force: true }),
      `${this.cwd}/${name}`,
    );
  }

  /** Gives the browser a file that is on disk below the served folder. */
  upload(name) {
    const copy = async (hg, [url, path]) =>
      hg.fs.writeFile(path, new Uint8Array(await (await fetch(url)).arrayBuffer()));
    return this.browser.withEngine(copy, [this.browser.urlOf(`${this.cwd}/${name}`), `${this.cwd}/${name}`]);
  }
}

/** `prepare` runs before each round. `check` is a command whose output must be equal afterwards too. */
export async function race(sides, { args, prepare, check }, roundCount) {
  const rounds = [];
  for (let round = 0; round <= roundCount; round++) {
    await prepare?.(round);
    const startUp = sides.theirs(['version', '-q']);
    const theirs = sides.theirs(args);
    // hg does not flush its writes. Without this, the browser's first flush would wait for them too.
    spawnSync('sync');
    const ours = await sides.ours(args);
    const isEqual =
      ours.result === theirs.result && (!check || sides.theirs(check).result === (await sides.ours(check)).result);
    // The first round lets each side store its caches, as a repository in use has them.
    if (round) rounds.push({ theirs: theirs.milliseconds - startUp.milliseconds, ours: ours.milliseconds, isEqual });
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
