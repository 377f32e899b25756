// The element, the published page and a plain .hg, on hosts and in pages as they really are.
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright';
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { chromiumOptions } from '../../scripts/programs.mjs';
import { serve } from '../../scripts/static-server.mjs';
import { newFolder, shell } from '../support/oracle.mjs';
import { expectText, openWatchedPage } from '../support/pages.mjs';
import { quirkyHost } from '../support/quirky-host.mjs';

const CSP = {
  'content-security-policy': "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; img-src 'self' blob: data:",
};
const CORS = { 'access-control-allow-origin': '*' };
const HGWASM = `node ${path.resolve('dist/node/hgwasm.js')}`;
const FILE_COUNT = 18;
const HISTORY = String.raw`
hg init plain; cd plain
echo apples > a.txt; echo berries > b.txt; head -c 700000 /dev/urandom > large; hg commit -qAm 'Plant fruit'
for n in $(seq ${FILE_COUNT}); do echo "seed $n" > f$n; done; hg commit -qAm 'Sow seeds'; hg tag v1
for n in $(seq ${FILE_COUNT}); do echo "sprout $n" >> f$n; done; echo apricots >> a.txt; hg commit -qm 'Water all'
hg bundle -qa ../all.hg
`;
const POLL = { timeout: 20_000 };

let www, server, browser, page;

beforeAll(async () => {
  www = newFolder();
  await shell(HISTORY, www);
  await shell(`${HGWASM} publish --name orchard plain site`, www);
  fs.symlinkSync(path.resolve('dist'), `${www}/dist`);
  fs.writeFileSync(`${www}/empty.html`, '<!doctype html><script type="module" src="/dist/elements.js"></script><body>');
  server = await quirkyHost(www, { headers: CORS });
  browser = await chromium.launch(chromiumOptions());
});

afterAll(() => Promise.all([browser.close(), server.close()]));

beforeEach(async () => {
  const watched = await openWatchedPage(browser);
  page = watched.page;
  return watched.close;
});

async function startHost(options, folder = www) {
  const host = await quirkyHost(folder, options);
  onTestFinished(host.close);
  return host;
}

/** An empty page with the `library` and the elements. `add` makes one, and `settled` resolves to its next `hg-ready` or `hg-error`. */
async function visitEmpty(origin = server.origin) {
  await page.goto(`${origin}/empty.html`);
  await page.evaluate("import('/dist/hgwasm.js').then((module) => void (globalThis.library = module))");
  await page.evaluate(() => {
    globalThis.add = (tag, attributes) => {
      const element = document.createElement(tag);
      for (const pair of Object.entries(attributes)) element.setAttribute(...pair);
      return document.body.appendChild(element);
    };
    globalThis.settled = (element) =>
      new Promise((resolve) => {
        for (const type of ['hg-ready', 'hg-error']) element.addEventListener(type, () => resolve(type));
      });
  });
}

const show = (attributes, tag = 'hg-history') =>
  page.evaluate((given) => globalThis.settled(globalThis.add(...given)), [tag, attributes]);

/** A value of null removes the attribute. */
const change = (attributes) =>
  page.locator('hg-history').evaluate((element, given) => {
    for (const [name, value] of Object.entries(given))
      if (value === null) element.removeAttribute(name);
      else element.setAttribute(name, value);
  }, attributes);

describe.each([
  ['hg-history', 'src', ['site/repo/', 'plain/', 'all.hg'], 'nowhere/'],
  ['hg-playground', 'name', ['one', 'two', 'three'], undefined],
])('<%s> leaves no worker', (tag, attribute, values, missing) => {
  /** An element that opens after the others gives their workers the time to start. */
  async function expectNoWorkers() {
    expect(await show({ [attribute]: values[0] }, tag)).toBe('hg-ready');
    await page.evaluate(() => document.body.replaceChildren());
    await expect.poll(() => page.workers().length, POLL).toBe(0);
  }

  beforeEach(() => visitEmpty());

  test('when it is added and removed in one tick, or while it opens', async () => {
    await page.evaluate(
      async ([name, key, sources]) => {
        for (let count = 0; count < 5; count++) globalThis.add(name, { [key]: sources[0] }).remove();
        for (const source of sources) {
          const element = globalThis.add(name, { [key]: source });
          await element.updateComplete;
          element.remove();
          element.setAttribute(key, sources[0]);
        }
      },
      [tag, attribute, values],
    );
    await expectNoWorkers();
  });

  test('when it is moved, and its source changes quickly', async () => {
    const outcome = await page.evaluate(
      async ([name, key, sources]) => {
        const element = globalThis.add(name, { [key]: sources.at(-1) });
        await globalThis.settled(element);
        for (const source of sources) {
          element.setAttribute(key, source);
          await element.updateComplete;
          document.body.prepend(element);
        }
        return globalThis.settled(element);
      },
      [tag, attribute, values],
    );
    expect(outcome).toBe('hg-ready');
    await expectNoWorkers();
  });

  test('when it fails to open, even while it stays on the page', async () => {
    expect(await show(missing ? { src: missing } : { lesson: 'nowhere.md' }, tag)).toBe('hg-error');
    await expect.poll(() => page.workers().length, POLL).toBe(0);
  });
});

test.each([{}, { routing: 'hash' }])('<hg-history> follows each attribute, with %o', async (routing) => {
  await visitEmpty();
  await show({ src: 'site/repo/', view: 'log', name: 'first', ...routing });
  await page.locator('.row').first().click();
  await expectText(page, 'h1', 'Water all');
  const steps = [
    [{ view: null, path: 'a.txt' }, '.line', 'apricots'],
    [{ path: 'b.txt' }, '.line', 'berries'],
    [{ name: 'second' }, '.crumbs', 'second'],
    [{ path: null, rev: '1' }, 'h1', 'Sow seeds'],
    [{ rev: null, view: 'changeset' }, 'h1', 'Water all'],
    [{ view: '' }, 'h1', 'second'],
    [{ name: null }, 'h1', 'orchard'],
    [{ src: 'all.hg' }, 'h1', 'all'],
    [{ src: null }, '[role=alert]', 'no repository'],
    [{ src: 'plain/', routing: null, view: 'refs' }, '.list', 'v1'],
  ];
  for (const [attributes, selector, text] of steps) {
    await change(attributes);
    await expectText(page, selector, text);
  }
});

test("the page's address wins over the attributes at first, and a subrepository is not taken for the site", async () => {
  await visitEmpty();
  await page.evaluate(() => location.assign('#/file/tip/a.txt?in=vendor'));
  await show({ src: 'site/repo/', routing: 'hash', path: 'b.txt' });
  await expectText(page, '[role=alert]', 'subrepository vendor is not part of this site');
});

describe('in a sandboxed frame', () => {
  async function frameWith(body) {
    const name = `frame-${Math.random()}.html`;
    fs.writeFileSync(`${www}/${name}`, `<!doctype html><script type="module" src="dist/elements.js"></script>${body}`);
    await visitEmpty();
    await page.evaluate(
      (src) => void globalThis.add('iframe', { sandbox: 'allow-scripts', src, width: 1100, height: 700 }),
      name,
    );
    return page.frameLocator('iframe');
  }

  const expectIn = (frame, selector, text) =>
    expect.poll(async () => (await frame.locator(selector).allInnerTexts()).join('\n'), POLL).toContain(text);

  test.each(['site/repo/', 'plain/', 'all.hg'])('%s is shown', async (src) => {
    await expectIn(await frameWith(`<hg-history src="${src}" path="a.txt"></hg-history>`), '.line', 'apricots');
  });

  test('forms work, by key and by button', async () => {
    const frame = await frameWith('<hg-history src="site/repo/" view="grep"></hg-history>');
    await frame.locator('.pane [name=q]').fill('berries');
    await frame.locator('.pane').getByRole('button', { name: 'Search' }).click();
    await expectIn(frame, 'mark', 'berries');
    await frame.locator('.pane [name=q]').fill('apricots');
    await page.keyboard.press('Enter');
    await expectIn(frame, 'mark', 'apricots');
  });

  test('the playground runs commands', async () => {
    const frame = await frameWith('<hg-playground></hg-playground>');
    await frame.locator('hgwasm-workbench').waitFor();
    const line = "hg init r && cd r && echo a > a && hg commit -qAm Kept && hg log -T '{desc}'";
    expect(await frame.locator('hg-playground').evaluate((element, given) => element.exec(given), line)).toMatchObject({
      exitCode: 0,
      output: 'Kept',
    });
  });

  test("a worker's code that is missing is reported", async () => {
    const host = await startHost({ headers: CORS, forbidden: /assets\/engine-/ });
    const frame = await frameWith(`<base href="${host.origin}/"><p></p><script type="module">
      const { createHg } = await import('${host.origin}/dist/hgwasm.js');
      addEventListener('error', (event) => event.preventDefault());
      createHg().catch((error) => document.querySelector('p').append(error.message))</script>`);
    await expectIn(frame, 'p', 'assets/engine-');
  });
});

describe('the published page', () => {
  const textOf = (tab) => tab.locator('body').innerText();

  /** Keeps `elements.js` from the page, until the function that this resolves to is called. */
  async function holdEntry() {
    const held = [];
    await page.route('**/elements.js', (route) => held.push(route));
    return () =>
      expect
        .poll(() => held.length)
        .toBe(1)
        .then(() => held[0].continue());
  }

  test('says what it needs on disk, and without JavaScript', async () => {
    await page.goto(pathToFileURL(`${www}/site/index.html`).href);
    expect(await textOf(page)).toMatch(/^This page needs a web server.*$/);
    const tab = await browser.newPage({ javaScriptEnabled: false });
    onTestFinished(() => tab.close());
    await tab.goto(`${server.origin}/site/`);
    expect(await textOf(tab)).toMatch(/^This page needs JavaScript.*$/);
  });

  test('says so if its code is missing', async () => {
    await page.goto(`${(await startHost({ headers: CSP, forbidden: /assets/ })).origin}/site/`);
    expect(await textOf(page)).toMatch(/^The history cannot be shown, as the page's code did not load.*$/);
  });

  test('says what is wrong with an address that lacks its slash', async () => {
    await page.goto(`${(await startHost({ headers: CSP })).origin}/site`);
    expect(await textOf(page)).toMatch(/^To see this history, add a slash.*$/);
  });

  test('asks for its first modules together', async () => {
    const release = await holdEntry();
    const modules = [];
    page.on('request', (request) => request.url().includes('/assets/') && modules.push(request.url()));
    await page.goto(`${server.origin}/site/`, { waitUntil: 'commit' });
    const imported = fs.readFileSync('dist/elements.js', 'utf8').match(/(?<=from"\.)\/assets\/[^"]+/g);
    await expect.poll(() => imported.filter((name) => !modules.some((url) => url.endsWith(name)))).toEqual([]);
    await release();
    await expectText(page, '.list', 'Water all');
  });

  test('shows no sentence while its code is on the way', async () => {
    const release = await holdEntry();
    await page.goto(`${server.origin}/site/`, { waitUntil: 'commit' });
    await page.waitForFunction(() => document.styleSheets.length && document.querySelector('hg-history'));
    expect(await textOf(page)).toBe('');
    await release();
    await expectText(page, '.list', 'Water all');
  });

  test.each(['max-age=600', 'no-store'])(
    'keeps just the code that it used, under %s, for use offline',
    async (caching) => {
      const profile = newFolder();
      const host = await serve({ '/': `${www}/site` }, { ...CSP, 'cache-control': caching });
      const keptNames = (tab) =>
        tab.evaluate(async () => {
          const cache = await caches.open(`hgwasm-page ${location.origin}/`);
          return (await cache.keys()).map(({ url }) => new URL(url).pathname).sort();
        });
      const online = await chromium.launchPersistentContext(profile, chromiumOptions());
      const tab = await online.newPage();
      await tab.goto(`${host.origin}/site.css`);
      await tab.evaluate(async () =>
        (await caches.open(`hgwasm-page ${location.origin}/`)).put('/assets/old-12345678.js', new Response('')),
      );
      await tab.goto(`${host.origin}/#/summary`);
      await tab.waitForFunction(() => navigator.serviceWorker.controller);
      await tab.goto(`${host.origin}/#/annotate/tip/a.txt`);
      await expectText(tab, '.line', 'apricots');
      const used = () =>
        [...new Set(host.requests.map(({ url }) => url))].filter((url) => !/^\/(repo\/|offline|favicon)/.test(url));
      await expect
        .poll(
          async () => String(await keptNames(tab)) === String(used().sort()) || [await keptNames(tab), used()],
          POLL,
        )
        .toBe(true);
      expect(used().length).toBeLessThan(fs.readdirSync('dist/assets').length / 6);
      const session = await online.newCDPSession(tab);
      await session.send('Network.clearBrowserCache');
      await Promise.all([online.close(), host.close()]);

      const offline = await chromium.launchPersistentContext(profile, chromiumOptions());
      onTestFinished(() => offline.close());
      const again = await offline.newPage();
      await again.goto(`${host.origin}/index.html?from=mail#/annotate/tip/a.txt`);
      await expectText(again, '.line', 'apricots');
    },
  );
});

describe('a plain .hg', () => {
  /** Runs each command in one engine. `/m` is the mount of `url`, if one is given. */
  const runAll = (url, commands) =>
    page.evaluate(
      async ([address, lines]) => {
        const hg = await globalThis.library.createHg({ database: null });
        const results = [];
        try {
          if (address) await hg.mount(address, '/m');
          for (const line of lines) {
            const { stdout, stderr } = await hg.run(line.split(' '));
            results.push(stdout + stderr);
          }
        } catch (error) {
          results.push(error.message);
        }
        return results;
      },
      [url, commands],
    );

  const EXPOSING = { ...CORS, 'access-control-expose-headers': 'content-range' };

  test.each([
    ['answers 403 for a missing file', { missing: 403, hasRanges: true }],
    ['always compresses, and ignores Range', { gzip: 'sent' }],
    ['always compresses, also a range', { gzip: 'sent', hasRanges: true }],
    ['stores its files compressed, and answers 403', { gzip: 'stored', hasRanges: true, missing: 403 }],
    ['is another origin that always compresses', { gzip: 'stored', hasRanges: true, headers: EXPOSING }],
    ['is another origin that hides Content-Range', { hasRanges: true, headers: CORS }],
  ])('is mounted and cloned from a host that %s', async (_name, options) => {
    const host = await startHost(options);
    await visitEmpty(options.headers ? server.origin : host.origin);
    const reads = ['log -T {node}{tags}', 'diff --git -c 0', 'grep -r tip sprout'];
    const expected = await Promise.all(reads.map((line) => shell(`hg ${line}`, `${www}/plain`)));
    const url = `${host.origin}/plain`;
    const lines = reads.map((line) => `${line} --cwd /m`);
    const results = await runAll(url, [...lines, `clone -q static-${url} /c`, `${reads[0]} -R /c`, 'verify -q -R /m']);
    expect(results).toEqual([...expected, '', expected[0], '']);
  });

  test.each([
    ['all of it', /plain/, 403],
    ['its store, and every missing file', /\.hg\/store/, 403],
    ['its filelogs', /store\/data/, 404],
    ['a data file, and every missing file', /large\.d/, 403],
  ])('on a host that forbids %s gives an error that names 403', async (_name, forbidden, missing) => {
    const host = await startHost({ forbidden, missing });
    await visitEmpty(host.origin);
    expect(await runAll(`${host.origin}/plain`, ['cat -r tip --cwd /m large'])).toEqual([
      expect.stringContaining('403'),
    ]);
    expect(await runAll('', [`clone -q static-${host.origin}/plain /c`])).toEqual([expect.stringContaining('403')]);
  });

  test.each([
    ['a diff', (site) => site.repo.diff({ rev: 'tip' }).then(({ items }) => items.length)],
    [
      'a search in files',
      (site) => site.repo.grep({ text: '^(sprout|apricots)', isPattern: true }).then(({ total }) => total),
    ],
    ['a command', (site) => site.run(['export', '-r', 'tip']).then(({ stdout }) => stdout.split('\n+++').length - 1)],
  ])('has the files of %s requested side by side', async (_name, read) => {
    await visitEmpty();
    // No filelog is sent until a second is asked for, so reading them in turn would never end.
    const held = [];
    await page.route('**/store/data/f*', async (route) => {
      held.push(route);
      if (held.length === 2) await held[0].continue();
      if (held.length >= 2) await route.continue();
    });
    const count = await page.evaluate(`library.openSite('plain/').then(${String(read)})`);
    expect(count).toBe(FILE_COUNT + 1);
    expect(held).toHaveLength(FILE_COUNT);
  });
});
