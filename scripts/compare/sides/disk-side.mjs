// Takes a recipe's steps in a folder on disk, with real hg or with the engine as `hg`.
import fs from 'node:fs';
import { posix } from 'node:path';
import { isContentObserved, isObserved } from '../state/observed.mjs';
import { describeState } from '../state/state.mjs';
import { environmentOf, NOW } from './surroundings.mjs';
import { URL_VARIABLE } from './web-server.mjs';

const raw = (path) => Buffer.from(path, 'latin1');
const SHELVED_PATCH = /\.hg\/shelve(d|-backup)\/.*\.(patch|shelve)$/;
const AN_HOUR = 3600;
const EDITS_START = NOW - 100_000;

const editsSystemSettings = (args) =>
  args.some((word) => /^(conf|showc|debugconf)/.test(word)) &&
  args.some((word) => /^(-[a-z]*g[a-z]*|--gl?o?b?a?l?)$/.test(word));

/** With `isWhole`, it lists and reads what is not compared too. */
function* walk(top, isWhole, folder = '') {
  for (const entry of fs.readdirSync(raw(`${top}/${folder}`), { encoding: 'latin1', withFileTypes: true })) {
    const path = folder + entry.name;
    if (!isWhole && !isObserved(path)) continue;
    const at = raw(`${top}/${path}`);
    if (entry.isSymbolicLink()) yield { path, kind: 'symlink', data: fs.readlinkSync(at, 'latin1') };
    else if (entry.isDirectory()) yield* [{ path, kind: 'directory' }, ...walk(top, isWhole, `${path}/`)];
    else if (!isWhole && !isContentObserved(path)) yield { path, kind: 'file' };
    else
      yield { path, kind: fs.statSync(at).mode & 0o100 ? 'executable' : 'file', data: fs.readFileSync(at, 'latin1') };
  }
}

export class DiskSide {
  #editCount = 0;

  /** `subject` runs the steps named `hg`, and `judge` those named `$REAL_HG`. */
  constructor(top, subject, judge, server) {
    Object.assign(this, { top, subject, judge, server });
  }

  reset() {
    for (const folder of [this.top, environmentOf(this.top).TMPDIR]) {
      fs.rmSync(folder, { recursive: true, force: true });
      fs.mkdirSync(folder, { recursive: true });
    }
    this.#editCount = 0;
  }

  /** Resolves to what the step printed, and to the state after it if it is a command. */
  async take(step) {
    const cwd = posix.join(this.top, step.cwd);
    if (!fs.existsSync(raw(cwd))) return { failure: 'ENOENT' };
    if (step.args) {
      const output = await this.#run(step, cwd);
      const files = this.files();
      this.#settleTimes(files);
      return { ...output, state: describeState(files) };
    }
    try {
      this.#edit(step, (path) => raw(posix.join(cwd, path)));
      return {};
    } catch (error) {
      if (!error.syscall) throw error;
      return { failure: error.code };
    }
  }

  files({ isWhole = false } = {}) {
    return [...walk(this.top, isWhole)];
  }

  async #run({ kind, args, stdin = '', env }, cwd) {
    if (editsSystemSettings(args)) throw new Error(`this step would leave the scratch folder: hg ${args.join(' ')}`);
    const streams = ['in', 'out', 'err'].map((name) => `${this.top}.${name}`);
    streams.forEach((file, descriptor) => fs.writeFileSync(file, descriptor ? '' : stdin, 'latin1'));
    const call = {
      cwd: fs.realpathSync(raw(cwd), 'latin1'),
      env: { ...environmentOf(this.top), ...env },
      streams,
      now: NOW,
    };
    const exitCode = await (kind === 'judge' ? this.judge : this.subject).run(await this.#withAddresses(args), call);
    return { exitCode, stdout: fs.readFileSync(streams[1], 'latin1'), stderr: fs.readFileSync(streams[2], 'latin1') };
  }

  async #withAddresses(args) {
    if (!args.some((word) => word.startsWith(URL_VARIABLE))) return args;
    const url = await this.server.url();
    return args.map((word) => (word.startsWith(URL_VARIABLE) ? url + word.slice(URL_VARIABLE.length) : word));
  }

  /**
   * What a command makes of a file's time would depend on this machine's speed. So shelves, which are ordered by it,
   * get times of their own, and the working files that a command wrote get one that no dirstate trusts.
   */
  #settleTimes(files) {
    const soon = Date.now() / 1000 + AN_HOUR;
    for (const { path, kind } of files) {
      const isShelf = SHELVED_PATCH.test(path);
      if (kind === 'directory' || (!isShelf && /(^|\/)\.hg(\/|eol$)/.test(path))) continue;
      const at = raw(`${this.top}/${path}`);
      const { mtimeMs } = fs.lstatSync(at);
      if (mtimeMs <= NOW * 1000 || mtimeMs > Date.now() + 1000) continue;
      if (isShelf) this.#setNextTime(at);
      else fs.lutimesSync(at, soon, soon);
    }
  }

  #setNextTime(at) {
    const time = EDITS_START + this.#editCount++;
    fs.utimesSync(at, time, time);
  }

  #edit({ kind, path, data, source }, locate) {
    const at = locate(path);
    const edits = {
      write: () => this.#write(at, data, 'w'),
      append: () => this.#write(at, data, 'a'),
      remove: () => fs.rmSync(at, { recursive: true, force: true }),
      mkdir: () => fs.mkdirSync(at, { recursive: true }),
      move: () => fs.renameSync(locate(source), at),
      link: () => fs.symlinkSync(raw(source), at),
      executable: () => fs.chmodSync(at, 0o755),
      plain: () => fs.chmodSync(at, 0o644),
    };
    edits[kind]();
  }

  /** Each edit gets a time of its own in the past, so that the dirstate may trust it as it would for a person's. */
  #write(at, data, flag) {
    fs.writeFileSync(at, data, { encoding: 'latin1', flag });
    // hg notices new rules for line ends only if they are newer than a file that it writes.
    if (!at.toString('latin1').endsWith('/.hgeol')) this.#setNextTime(at);
  }
}

/** Resolves to each step's result. */
export async function replay(side, steps) {
  await side.reset();
  const results = [];
  for (const step of steps) results.push(await side.take(step));
  return results;
}
