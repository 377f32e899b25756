// Breaks a browser's work at chosen moments, and checks what is stored afterwards.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { chromium } from 'playwright';
import { chromiumOptions } from '../../scripts/programs.mjs';
import { seededRandom } from '../../scripts/seeded-random.mjs';
import { serve } from '../../scripts/static-server.mjs';
import { NOISE } from './fixtures.js';
import { newFolder, realHg, shell } from './oracle.mjs';

const START = `${NOISE}
  hg init r; cd r; seq 50 > a; hg commit -qAm base; hg clone -q . ../other
  (cd ../other; echo 51 >> a; hg commit -qm one; hg bundle -qa ../r/.hg/first.hg
  echo b > b; hg commit -qAm two; hg bundle -qa ../r/.hg/incoming.hg)
  printf '[phases]\npublish = no\n' > .hg/hgrc; noise 2 900000 > .hg/ballast; tar cf ../start.tar .`;

/** Runs in the worker. After `countdown` calls to IndexedDB, the next throws or has its transaction aborted. */
function arm([countdown, how]) {
  const first = !globalThis.fault;
  const fault = Object.assign(globalThis.fault ?? {}, { countdown, how });
  globalThis.fault = fault;
  const calls = [
    [IDBFactory, ['open']],
    [IDBDatabase, ['transaction']],
    [IDBObjectStore, ['put', 'add', 'delete', 'get', 'getAll', 'getAllKeys', 'openKeyCursor']],
  ];
  for (const [{ prototype }, names] of first ? calls : []) {
    for (const name of names) {
      const original = prototype[name];
      prototype[name] = function (...args) {
        const isDue = fault.countdown-- === 0;
        if (isDue && fault.how === 'quota') throw new DOMException('injected', 'QuotaExceededError');
        const result = original.apply(this, args);
        if (isDue && name === 'transaction') queueMicrotask(() => result.abort());
        else if (isDue)
          result.addEventListener(name === 'open' ? 'upgradeneeded' : 'success', () => result.transaction.abort());
        return result;
      };
    }
  }
}

export class FaultTrial {
  /** How many operations of the cycle are stored. */
  done = 0;
  #states = [];
  #rivalDone = 0;

  /** `kind` says whether the origin is `secure` or `insecure`. */
  static async start(kind) {
    const trial = new FaultTrial();
    const folder = newFolder();
    await shell(START, folder);
    fs.copyFileSync(`${import.meta.dirname}/fault-page.js`, `${folder}/page.js`);
    fs.writeFileSync(`${folder}/index.html`, '<script type="module" src="page.js"></script>');
    Object.assign(trial, { folder, server: await serve({ '/dist/': 'dist', '/': folder }) });
    trial.origin = trial.server.origins[kind];
    await trial.#launch();
    assert.equal(await trial.page.evaluate(() => isSecureContext), kind === 'secure');
    trial.names = await trial.#call('names');
    for (const index of trial.names.keys()) {
      trial.#states.push(await trial.#call('state'));
      assert.equal(await trial.#call('step', index), undefined);
    }
    assert.equal(new Set(trial.#states).size, trial.names.length);
    return trial;
  }

  #call = (name, argument, page = this.page) =>
    page.evaluate(([key, value]) => (key === 'names' ? trial.names : trial[key](value)), [name, argument]);

  async #launch() {
    this.context = await chromium.launchPersistentContext(`${this.folder}/profile`, chromiumOptions());
    await this.context.exposeFunction('acknowledge', (count) => {
      this.done = count;
    });
    await this.context.exposeFunction('acknowledgeRival', (count) => {
      this.#rivalDone = count;
    });
    this.page = await this.#openTab();
    this.rivalPage = await this.#openTab();
  }

  async #openTab() {
    const page = await this.context.newPage();
    await page.goto(this.origin);
    await this.#call('open', undefined, page);
    return page;
  }

  /** The state must be the one after `done` operations, or one more. Real hg must accept it. */
  async #check(allowed, label) {
    const state = await this.#call('state');
    const found = allowed.find((count) => this.#states[count % this.names.length] === state);
    assert.notEqual(found, undefined, `${label}: the state is none of those after ${allowed.join(' or ')} operations`);
    this.done = found;
    const zip = await this.#call('export');
    if (!zip) return;
    const cwd = newFolder();
    fs.writeFileSync(`${cwd}/saved.zip`, zip, 'base64');
    await shell('unzip -q saved.zip', cwd);
    assert.deepEqual(await realHg(['verify', '-q'], { cwd }), { exitCode: 0, stdout: '', stderr: '' }, label);
    fs.rmSync(cwd, { recursive: true });
  }

  /** Fails each storage call of the operation in turn, and resolves to how many there were. */
  async failEachStep(name, how) {
    const index = this.names.indexOf(name);
    for (let call = 0; ; call++) {
      while (this.done % this.names.length !== index) assert.equal(await this.#call('step', this.done++), undefined);
      const [worker] = this.page.workers();
      await worker.evaluate(arm, [call, how]);
      const failure = await this.#call('step', this.done);
      const hasFired = await worker.evaluate(() => globalThis.fault.countdown < 0);
      await worker.evaluate(arm, [Infinity, how]);
      const label = `${name}, ${how} at call ${call}`;
      assert.ok(!failure || (hasFired && failure === 'STORAGE'), `${label}: ${failure}`);
      await this.#check([failure ? this.done : this.done + 1], label);
      if (!hasFired) return call;
    }
  }

  #kills = {
    worker: (playing) =>
      this.#call('close')
        .then(() => playing)
        .then(() => this.#call('open')),
    tab: async () => {
      await this.page.close();
      this.page = await this.#openTab();
    },
    browser: async () => {
      const devtools = await this.context.browser().newBrowserCDPSession();
      const { processInfo } = await devtools.send('SystemInfo.getProcessInfo');
      const closed = this.context.waitForEvent('close');
      // A negative id names the browser's process group, which holds only its own processes.
      process.kill(-processInfo.find(({ type }) => type === 'browser').id, 'SIGKILL');
      await closed;
      await this.#launch();
    },
  };

  /** Resolves to the name of the operation that was under way. A second tab writes all the while. */
  async kill(victim, delay) {
    const { rivalPage } = this;
    const endsWithItsPage = (page) => (error) =>
      assert.ok(page.isClosed() || /closed|crashed/.test(error.message), error);
    const rivalling = this.#call('rival', this.#rivalDone + 1, rivalPage).catch(endsWithItsPage(rivalPage));
    const playing = this.#call('play', this.done).catch(endsWithItsPage(this.page));
    await new Promise((resolve) => setTimeout(resolve, delay));
    await this.#kills[victim](playing);
    await this.#call('stopRival', undefined, this.rivalPage);
    const [failure] = await Promise.all([playing, rivalling]);
    assert.ok([undefined, 'CLOSED'].includes(failure), `an operation failed by itself: ${failure}`);
    const rivalCount = await this.#call('rivalCount');
    assert.ok([this.#rivalDone, this.#rivalDone + 1].includes(rivalCount), "the second tab's file is not its last");
    this.#rivalDone = rivalCount;
    const name = this.names[this.done % this.names.length];
    await this.#check([this.done, this.done + 1], `${victim} killed after ${delay} ms, in ${name}`);
    return name;
  }

  close() {
    return Promise.all([this.context.close(), this.server.close()]);
  }
}

const LONGEST_DELAY_MS = 500;

export function seededDelays(seed, count) {
  const below = seededRandom(seed);
  return Array.from({ length: count }, () => below(LONGEST_DELAY_MS));
}
