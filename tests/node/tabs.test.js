// Real tabs on one database, and a browser whose storage misbehaves.
import fs from 'node:fs';
import { chromium } from 'playwright';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { chromiumOptions } from '../../scripts/programs.mjs';
import { serve } from '../../scripts/static-server.mjs';
import { newFolder, shell } from '../support/oracle.mjs';
import { expectText } from '../support/pages.mjs';

const PAGE = `<script type="module">
  import { createHg } from '/dist/hgwasm.js';
  globalThis.opened = createHg().then((hg) => (globalThis.hg = hg));
  globalThis.run = (args, options) => hg.run(args, { cwd: '/r', env: { HGUSER: 'test' }, ...options });
  globalThis.commit = (name, data = name) => hg.fs.writeFile('/r/' + name, data).then(() => run(['commit', '-Am', name, name]));
  globalThis.noise = (length) => Uint8Array.from({ length }, () => Math.random() * 256);
  globalThis.outcome = (call) => call.then(() => 'done', ({ code, message }) => code + ': ' + message);
</script>`;

let folder, server, context, origin, first;

async function newTab() {
  const page = await context.newPage();
  await page.goto(origin);
  await page.evaluate(() => globalThis.opened.then(() => undefined));
  return page;
}

const devtools = async (method, options) => (await context.newCDPSession(first)).send(method, { origin, ...options });
const clearStorage = () => devtools('Storage.clearDataForOrigin', { storageTypes: 'indexeddb' });
const descriptions = (page) =>
  page.evaluate(async () => (await run(['verify', '-q'])).stderr + (await run(['log', '-T', '{desc} '])).stdout);

/** Patches a copy on disk. On an insecure origin, a worker whose script the test intercepts cannot import modules. */
function copyAppWithoutStorage(target) {
  fs.cpSync('dist/app', target, { recursive: true });
  const name = fs.readdirSync(`${target}/assets`).find((file) => file.startsWith('engine-'));
  const engine = `${target}/assets/${name}`;
  const forbid = "IDBFactory.prototype.open = () => { throw new DOMException('denied', 'SecurityError'); };";
  fs.writeFileSync(engine, `${forbid}\n${fs.readFileSync(engine, 'utf8')}`);
}

beforeAll(async () => {
  folder = newFolder();
  fs.writeFileSync(`${folder}/index.html`, PAGE);
  copyAppWithoutStorage(`${folder}/no-storage`);
  server = await serve({ '/dist/': 'dist', '/': folder });
  context = await chromium.launchPersistentContext(newFolder(), { ...chromiumOptions(), serviceWorkers: 'block' });
});
afterAll(() => Promise.all([context.close(), server.close()]));

describe.each(['secure', 'insecure'])('on an origin that is %s', (kind) => {
  beforeEach(async () => {
    origin = server.origins[kind];
    const before = context.pages();
    first = await newTab();
    await first.evaluate(() =>
      hg.fs
        .rm('/r', { recursive: true, force: true })
        .then(() => hg.run(['init', '/r']))
        .then(() => commit('base')),
    );
    return () =>
      Promise.all(
        context
          .pages()
          .filter((page) => !before.includes(page))
          .map((page) => page.close()),
      );
  });

  test('three tabs that commit at once lose nothing', async () => {
    const tabs = [first, await newTab(), await newTab()];
    const names = tabs.map((_, tab) => Array.from({ length: 8 }, (_, index) => `${tab}-${index}`));
    await Promise.all(
      tabs.map((page, tab) => page.evaluate((own) => Promise.all(own.map((name) => commit(name))), names[tab])),
    );
    expect((await descriptions(first)).trim().split(' ').sort()).toEqual([...names.flat(), 'base']);
  });

  test('a large load loses nothing to a tab that opens, reads and writes meanwhile', async () => {
    await shell(
      'rm -rf large; hg init large; cd large; for n in 1 2 3 4; do yes $n | head -c 25000000 > f$n; done; tar cf ../large.tar .',
      folder,
    );
    let isLoaded = false;
    const loading = first
      .evaluate(() => hg.load('/large.tar', '/r/large'))
      .finally(() => {
        isLoaded = true;
      });
    const other = await newTab();
    for (let round = 0; !isLoaded; round++)
      await other.evaluate((name) => run(['log']).then(() => hg.fs.writeFile(name, '')), `/r/note-${round}`);
    await loading;
    const lastBytes = await (
      await newTab()
    ).evaluate(() =>
      Promise.all([1, 2, 3, 4].map(async (n) => (await hg.fs.readText(`/r/large/f${n}`)).slice(24_999_998))),
    );
    expect(lastBytes).toEqual(['1\n', '2\n', '3\n', '4\n']);
  });

  test('a tab that is closed while it holds the lock lets the next one go on', async () => {
    const holder = await newTab();
    await holder.evaluate(() => hg.fs.writeFile('/r/base', 'edited'));
    await holder.evaluate(
      () =>
        new Promise((resolve) =>
          run(['commit', '-m', 'lost'], { hooks: { pretxncommit: () => new Promise(() => resolve()) } }),
        ),
    );
    const waiting = first.evaluate(() => commit('next'));
    await holder.close();
    await waiting;
    expect(await descriptions(first)).toBe('next base ');
  });

  test("a reader gets whole content during another tab's compactions", async () => {
    await first.evaluate(() => commit('kept', 'line\n'.repeat(100_000)));
    const reader = await newTab();
    const reading = reader.evaluate(async () => {
      const lengths = new Set();
      while (!(await hg.fs.readdir('/r')).includes('end'))
        lengths.add((await hg.fs.readText('/r/kept')).length).add((await hg.repo('/r').file({ path: 'kept' })).size);
      return [...lengths];
    });
    await first.evaluate(async () => {
      for (let round = 0; round < 6; round++) {
        // The manifest and changelog share a pack with the ballast, so removing it moves them to a new pack.
        await commit('ballast', noise(600_000));
        await run(['debugstrip', '--no-backup', '.']);
      }
      await hg.fs.writeFile('/r/end', '');
    });
    expect(await reading).toEqual([500_000]);
  });

  test('the app shows what another tab stores', async () => {
    const app = await context.newPage();
    await app.goto(`${origin}/dist/app/`);
    await app.getByText('Drop a repository here').waitFor();
    await first.evaluate(() => hg.run(['clone', '/r', '/repositories/followed']));
    await app.getByRole('link', { name: 'followed' }).click();
    await expectText(app, '.pane', 'base');
    await first.evaluate(() => commit('news').then(() => run(['push', '/repositories/followed'])));
    await expectText(app, '.pane', 'news');
  });

  test('a full quota is named, changes nothing, and passes', async () => {
    const { usage } = await devtools('Storage.getUsageAndQuota');
    await devtools('Storage.overrideQuotaForOrigin', { quotaSize: usage + 1_000_000 });
    await clearStorage();
    const tab = await newTab();
    await tab.evaluate(() => hg.run(['init', '/r']).then(() => commit('base')));
    expect(await tab.evaluate((size) => outcome(commit('large', noise(size))), usage + 5_000_000)).toMatch(
      /^STORAGE: .*no room/,
    );
    await devtools('Storage.overrideQuotaForOrigin', { quotaSize: 1 });
    expect(await descriptions(tab)).toBe('base ');
    await devtools('Storage.overrideQuotaForOrigin');
    await tab.evaluate(() => commit('small'));
    expect(await descriptions(tab)).toBe('small base ');
  });

  test('storage that is cleared under a page is named, and the page goes on with none of it', async () => {
    await clearStorage();
    expect(await first.evaluate(() => outcome(commit('late')))).toMatch(/^STORAGE: .*cleared/);
    await first.evaluate(() => hg.fs.writeFile('/new', ''));
    expect(await (await newTab()).evaluate(() => hg.fs.readdir('/'))).toEqual(['new']);
  });

  test('where Blobs are refused, everything is stored all the same', async () => {
    await first.workers()[0].evaluate(() => {
      const put = Reflect.get(IDBObjectStore.prototype, 'put');
      IDBObjectStore.prototype.put = function (value, key) {
        if (value instanceof Blob) throw new DOMException('no Blobs', 'DataCloneError');
        return put.call(this, value, key);
      };
    });
    await first.evaluate(() => commit('large', noise(300_000)));
    expect(await descriptions(await newTab())).toBe('large base ');
  });

  test('without IndexedDB the app works in memory, and says so', async () => {
    const app = await context.newPage();
    await app.goto(`${origin}/no-storage/`);
    await expectText(app, '[role=alert]', 'only until this tab closes');
    await app.getByText('Open the sample').click();
    await expectText(app, '.row', 'Move the conversions');
  });

  test('a browser without a needed feature is told which', async () => {
    const app = await context.newPage();
    await app.addInitScript(() => {
      WebAssembly.validate = () => false;
    });
    await app.goto(`${origin}/dist/app/`);
    await expectText(app, '[role=alert]', 'needs WebAssembly SIMD');
  });
});
