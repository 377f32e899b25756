// The two sides together. They take turns in one folder, so that paths in output and in hashes are the same.
import fs from 'node:fs';
import os from 'node:os';
import { buildEngine, loadEngine } from './build-engine.mjs';
import { differencesAt, isLasting } from './difference.mjs';
import { FAULTS_OF_HG } from './faults-of-hg.mjs';
import { KEPT_FROM_RELEASES } from './kept-from-releases.mjs';
import { DiskSide, replay } from './sides/disk-side.mjs';
import { RealHg } from './sides/real-hg.mjs';
import { WebServer } from './sides/web-server.mjs';

/** Memory is faster than any disk. */
const scratchParent = () => (fs.existsSync('/dev/shm') ? '/dev/shm' : os.tmpdir());
const OTHER_HASH_SEEDS = [2, 3];

function faultAt(step, theirs, ours, differences) {
  // A fault of hg excuses no crash of ours.
  if (ours.stderr.includes('hgwasm failed unexpectedly')) return undefined;
  const seen = { step, line: step.args.join(' '), theirs, ours, aspects: differences.map(({ aspect }) => aspect) };
  return [...FAULTS_OF_HG, ...KEPT_FROM_RELEASES].find(({ applies }) => applies(seen));
}

export class Comparison {
  /** Real hg with other orders of its sets, started when a difference needs a second opinion. */
  #others;

  /** `beforeLoad` runs between building the engine and loading it. */
  static async open({ inBrowser = false, beforeLoad } = {}) {
    const scratch = fs.realpathSync(fs.mkdtempSync(`${scratchParent()}/hgwasm-`));
    const engineFolder = `${scratch}/engine`;
    await buildEngine(engineFolder);
    await beforeLoad?.();
    const engine = await loadEngine(engineFolder);
    const real = new RealHg(engine.extensionNames(), 1);
    const top = `${scratch}/runs/top`;
    const server = new WebServer(top);
    const theirs = new DiskSide(top, real, real, server);
    const ours = inBrowser
      ? await (await import('./sides/browser-side.mjs')).BrowserSide.open(top, theirs)
      : new DiskSide(top, engine, real, server);
    return Object.assign(new Comparison(), {
      scratch,
      engineFolder,
      engine,
      real,
      server,
      top,
      ours,
      theirs,
      inBrowser,
    });
  }

  /**
   * Takes the steps with hgwasm, until its state departs from hg's. Resolves to the steps that differ, as
   * `{ index, differences }`, to those where hg is at fault, and to how many steps were taken.
   */
  async check(steps, theirResults) {
    const expected = theirResults ?? (await replay(this.theirs, steps));
    const found = [];
    const faults = [];
    await this.ours.reset();
    for (const [index, step] of steps.entries()) {
      const result = await this.ours.take(step);
      const differences = differencesAt(step, expected[index], result);
      const fault = differences.length && faultAt(step, expected[index], result, differences);
      if (fault) faults.push({ index, fault });
      else if (differences.length) found.push({ index, differences, result });
      if (differences.some(isLasting)) return { found, faults, takenCount: index + 1 };
    }
    return { found, faults, takenCount: steps.length };
  }

  /** Whether hg too can give `ourResult` for the last step, as its answer depends on chance. */
  async isChance(steps, ourResult) {
    this.#others ??= OTHER_HASH_SEEDS.map((seed) => new RealHg(this.engine.extensionNames(), seed));
    for (const other of this.#others) {
      const results = await replay(new DiskSide(this.top, other, other, this.server), steps);
      if (!differencesAt(steps.at(-1), results.at(-1), ourResult).length) return true;
    }
    return false;
  }

  async close() {
    for (const hg of [this.real, ...(this.#others ?? [])]) hg.close();
    this.server.close();
    await this.ours.close?.();
    fs.rmSync(this.scratch, { recursive: true, force: true });
  }
}
