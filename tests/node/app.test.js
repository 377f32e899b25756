// Drives the built page, served from a sub-path by a plain static host.
import { chromium } from 'playwright';
import { afterAll, afterEach, beforeAll, beforeEach, expect, test, onTestFinished } from 'vitest';
import { chromiumOptions } from '../../scripts/programs.mjs';
import { CACHED, serve } from '../../scripts/static-server.mjs';
import { SMALL } from '../support/fixtures.js';
import { newFolder, shell } from '../support/oracle.mjs';
import { downloaded, expectAccessible, expectText } from '../support/pages.mjs';
import { serverCommands } from '../support/servers.mjs';

let server, browser, page, problems, requests;

beforeAll(async () => {
  server = await serve({ '/sub/path/': 'dist' }, CACHED);
  browser = await chromium.launch(chromiumOptions());
});
afterAll(async () => {
  await browser.close();
  await server.close();
});
beforeEach(async ({ task }) => {
  // Storing the whole app for offline use takes longer than most tests.
  page = await browser.newPage({ serviceWorkers: task.name.endsWith('sent nowhere') ? 'allow' : 'block' });
  problems = [];
  requests = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.context().on('request', (request) => requests.push(request));
  await page.goto(`${server.origin}/sub/path/app/`);
  await page.getByText('Drop a repository here').waitFor();
});
afterEach(() => page.close());

const link = (name) => page.getByRole('link', { name, exact: typeof name === 'string' });

async function drop(path) {
  const devtools = await page.context().newCDPSession(page);
  const data = { items: [], files: [path], dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop'])
    await devtools.send('Input.dispatchDragEvent', { type, x: 400, y: 300, data });
}

async function project(script = SMALL) {
  const folder = newFolder();
  await shell(`mkdir project && cd project && ${script}`, folder);
  return `${folder}/project`;
}

test('a dropped folder shows its graph, diffs and files, survives a reload, and is sent nowhere', async () => {
  await drop(await project());
  await link(/first/).click();
  expect(await page.locator('.row svg circle').count()).toBe(2);
  await expectText(page, '.line.added', 'one');
  await link(/second/).click();
  await link('Browse files').click();
  await link('run').click();
  await expectText(page, '.code', '#!/bin/sh');
  await page.reload();
  await expectText(page, '.code', '#!/bin/sh');
  await link(/back to all repositories/).click();
  await expectText(page, '.stored', 'project');

  const isOwnFile = (request) =>
    request.method() === 'GET' &&
    /^\/sub\/path\/app\/[\w./-]*(\?__WB.*)?$/.test(request.url().replace(server.origin, '').replace(/#.*/, ''));
  expect(requests.filter((request) => !isOwnFile(request)).map((request) => request.url())).toEqual([]);
  expect(problems).toEqual([]);
});

test('a picked folder, a bare .hg folder and an archive each open', async () => {
  const folder = await project();
  await shell('tar czf ../packed.tar.gz .', folder);
  const ways = [
    () => page.getByLabel('Choose a folder').setInputFiles(folder),
    () => drop(`${folder}/.hg`),
    () => page.getByLabel('Choose an archive').setInputFiles(`${folder}/../packed.tar.gz`),
  ];
  for (const load of ways) {
    await load();
    await expectText(page, '.row', 'second');
    await link(/back to all repositories/).click();
    await page.locator('.stored').waitFor();
  }
  expect(await page.locator('.stored a').allInnerTexts()).toEqual(['packed', 'project', 'repository']);
});

test('the sample opens with one click, and can be deleted', async () => {
  await page.getByText('Open the sample').click();
  await link(/Move the conversions/).click();
  await expectText(page, '.path', 'convert.js → src/length.js');
  await link(/back to all repositories/).click();
  page.on('dialog', (dialog) => dialog.accept());
  await page.getByLabel('Delete sample').click();
  await expect.poll(() => page.locator('.stored').count()).toBe(0);
});

test('a folder without a repository is explained', async () => {
  await drop(await project('mkdir .git && touch .git/HEAD'));
  await expectText(page, '[role=alert]', 'Git repository');
});

test("a repository's markup stays text", async () => {
  const markup = '<img src=x onerror=alert(1)>';
  await drop(await project(`hg init . && echo '${markup}' > '${markup}' && hg commit -qAm '${markup}' -u '${markup}'`));
  await page.locator('.row').click();
  for (const selector of ['.row', 'h1', '.facts', '.path', '.line']) await expectText(page, selector, markup);
  expect(await page.locator('.viewer img').count()).toBe(0);
});

test('a repository is cloned with a password, renamed and exported', async () => {
  const upstream = await serverCommands.hgServe(undefined, await project());
  const proxy = await serverCommands.documentedProxy(undefined, upstream, server.origin, 'ann:s3cret');
  onTestFinished(() => [upstream, proxy].forEach((origin) => serverCommands.stopServer(undefined, origin)));
  await page.getByLabel('The address to clone').fill(proxy.replace('//', '//ann@'));
  await page.keyboard.press('Enter');
  await page.getByLabel('password:').fill('s3cret');
  await page.keyboard.press('Enter');
  await expectText(page, '.row', 'second');

  await link(/back to all repositories/).click();
  page.on('dialog', (dialog) => dialog.accept('renamed'));
  await page.getByLabel('Rename repository').click();
  expect(String(await downloaded(page, () => page.getByLabel('Download renamed').click()))).toContain(
    '.hg/store/00changelog.i',
  );
  await expectText(page, '.note', 'B used');
  await expectAccessible(page);
});

test('after one visit, all works offline in a restarted browser', async () => {
  const profile = newFolder();
  const own = await serve({ '/': 'dist/app' });
  const start = () => chromium.launchPersistentContext(profile, chromiumOptions());
  const first = await start();
  const visit = await first.newPage();
  await visit.goto(own.origin);
  await visit.evaluate(() => navigator.serviceWorker.ready);
  expect((await (await first.newCDPSession(visit)).send('Page.getInstallabilityErrors')).installabilityErrors).toEqual(
    [],
  );
  await Promise.all([first.close(), own.close()]);

  const second = await start();
  onTestFinished(() => second.close());
  const offline = await second.newPage();
  await offline.goto(own.origin);
  await offline.getByText('Open the sample').click();
  await offline.locator('.row').first().waitFor();
  await offline.goto(`${own.origin}/#/repo/sample/sides/tip/src/mass.js`);
  await expectText(offline, '.pane', 'metresToFeet');
  await expectText(offline, '.cm-content .tok-keyword', 'export');
  await offline.goto(`${own.origin}/#/playground/rebase`);
  await expectText(offline, '.wanted', 'Finish chapter three');
});

test('the viewer steps into subrepositories, marks applied patches and shows largefiles', async () => {
  await drop(
    await project(String.raw`hg init . && hg init lib && echo pinned > lib/inner && hg -R lib commit -qAm 'in the library'
      printf '[extensions]\nlargefiles =\n[largefiles]\nusercache = .hg/usercache\n' > .hg/hgrc
      hg init gone && echo g > gone/g && hg -R gone commit -qAm gone && printf 'lib = lib\ngone = ../gone\n' > .hgsub
      echo 'large content' > big && hg add -q --large big && hg commit -qAm top
      echo patched > p && hg add p && hg --config extensions.mq= qnew -m 'A patch' fix.diff
      echo later > lib/inner && hg -R lib commit -qm later && rm -r gone .hg/hgrc`),
  );
  await expectText(page, '.badge.patch', 'patch: fix.diff');
  await link('Files').click();
  await expectText(page, '.tree', 'Mercurial subrepository, not here, from ../gone');
  await expectAccessible(page);
  await link('lib').click();
  await link('inner').click();
  await page.reload();
  await expectText(page, '.code', 'pinned');
  await expectAccessible(page);
  await link('History').first().click();
  await link(/in the library/).waitFor();
  await page.locator('.nesting a').click();
  await link('big').click();
  await expectText(page, '.code', 'large content');
  expect(problems).toEqual([]);
});

test('the viewer names a missing store', async () => {
  await drop(await project(`${SMALL}; rm -r .hg/store`));
  await expectText(page, '.failure', 'project/.hg/store');
  await link('Summary').click();
  await expectText(page, '.pane .failure', 'store is missing');
});

test('the viewer shows what is readable, and says what is not', async () => {
  const script = `${SMALL}; hg rename a b; hg commit -qm move; echo x > x; hg commit -qAm last`;
  await drop(await project(`${script}; rm .hg/store/data/{a,run}.i; truncate -s -5 .hg/store/00changelog.i`));
  await expectText(page, '.row', 'move');
  const views = {
    log: 'changelog is cut short',
    summary: 'changelog is cut short',
    refs: 'changelog is cut short',
    activity: 'changelog is cut short',
    'annotate/tip/b': 'data/a',
    'history/tip/b': 'data/a',
    'grep/tip?q=one': 'could not be searched: run',
  };
  const address = page.url().replace(/log$/, '');
  for (const [route, notice] of Object.entries(views)) {
    await page.goto(address + route);
    await expectText(page, '.failure', notice);
  }
  expect(problems).toEqual([]);
});
