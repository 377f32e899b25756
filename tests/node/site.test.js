// A published site and the hg-history element, under a strict CSP on a host without Range.
import fs from 'node:fs';
import path from 'node:path';
import { chromium } from 'playwright';
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test } from 'vitest';
import { chromiumOptions } from '../../scripts/programs.mjs';
import { serve } from '../../scripts/static-server.mjs';
import { history } from '../support/fixtures.js';
import { newFolder, shell } from '../support/oracle.mjs';
import { downloaded, expectAccessible, expectText, openWatchedPage } from '../support/pages.mjs';
import { contentOfSite } from '../support/site-files.mjs';

const CSP = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; img-src 'self' blob: data:";
const MARKUP = '<img src=x onerror=alert(1)>';
const PIXEL = 'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==';
const MORE = String.raw`
hg update -qC feature; hg purge --no-confirm
echo ${PIXEL} | base64 -d > dot.png; printf '\x93\xfa\x96\x7b\n' > sjis.txt; seq 400000 > huge.txt
echo '<svg onload="alert(1)"/>' > evil.svg; echo '${MARKUP}' > '${MARKUP}'
printf '# Title\n\n${MARKUP}\n\n[bad](javascript:alert(1)) [code](src/app.c) ![dot](dot.png) ![far](https://example.invalid/a.png)\n' > README.md
hg commit -qAm 'Fix issue7 ${MARKUP}' -u '${MARKUP}'; hg bookmark -i '@'; hg bookmark -i '${MARKUP}'; echo uncommitted-words > draft
printf '[auth]\nx.password = private-words\n[websub]\na = s|issue(\\d+)|<a href="https://bugs.example.invalid/\\1">it</a>|\nb = s|Fix|<a href="javascript:alert(1)">x</a>|\n' > .hg/hgrc
`;

let repo, www, server, browser, page;
const publish = (source, name) =>
  shell(`node ${path.resolve('dist/node/hgwasm.js')} publish --name demo ${source} ${www}/${name}`);

beforeAll(async () => {
  repo = newFolder();
  await shell(history() + MORE, repo);
  www = newFolder();
  await publish(repo, 'site');
  await shell(`mkdir plain; cp -r ${repo}/.hg plain; hg -R ${repo} bundle -qa -t zstd-v2 all.hg`, www);
  server = await serve({ '/': www }, { 'content-security-policy': CSP });
  browser = await chromium.launch(chromiumOptions());
});

afterAll(() => Promise.all([browser.close(), server.close()]));

beforeEach(async () => {
  const watched = await openWatchedPage(browser);
  page = watched.page;
  return watched.close;
});

const visit = (route) => page.goto(`${server.origin}/site/#/${route}`);
const link = (name) => page.getByRole('link', { name, exact: true }).first();

const VIEWS = [
  ['summary', '.prose h2', 'Title'],
  ['log', '.row', 'Merge stable'],
  ['log?q=numbers%20bug', '.row', 'BUG in numbers'],
  ['changeset/5', '.path', 'src/main.c → src/app.c'],
  ['changeset/1', '.line.added .changed, .line.added', 'TWO'],
  ['tree/tip/src', '.tree', 'app.c'],
  ['file/1/src/main.c?lines=3-4', '.chosen', 'TWO'],
  ['raw/tip/evil.svg', 'pre.raw', '<svg onload'],
  ['history/tip/src/app.c', '.list', 'as src/main.c'],
  ['annotate/tip/src/app.c', '.origin', 'Tést Two'],
  ['sides/5/src/app.c', '.cm-merge-b', 'ONE'],
  ['compare/stable?base=v1.0', '.path', 'copy.txt'],
  ['refs', '.list', 'release-1'],
  ['grep/tip?q=seven', 'mark', 'seven'],
  ['activity', '.list', 'Test One'],
  ['file/tip/big.bin', '.remark', 'binary'],
  ['file/tip/nowhere', '[role=alert]', 'no such file'],
];

test.each([
  ['light', 1280],
  ['dark', 375],
])('each view shows, and is accessible, in %s at %i px', async (colorScheme, width) => {
  await page.emulateMedia({ colorScheme });
  await page.setViewportSize({ width, height: 800 });
  for (const [route, selector, text] of VIEWS) {
    await visit(route);
    await expectText(page, selector, text);
    await expectAccessible(page);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
  }
});

test('the first screen starts from the index, with GET alone', async () => {
  const { length } = server.requests;
  await visit('');
  await expectText(page, '.list', 'Fix issue7');
  expect(server.requests.slice(length).find(({ url }) => url.includes('/repo/')).url).toBe('/site/repo/index.json');
  expect(server.requests.every(({ method }) => method === 'GET')).toBe(true);
});

test("a repository's markup stays text, and only safe links are made", async () => {
  for (const route of ['summary', 'changeset/tip', 'refs', `annotate/tip/${encodeURIComponent(MARKUP)}`, 'activity']) {
    await visit(route);
    await expectText(page, '.pane', MARKUP);
    expect(await page.locator('img:not([src^="blob:"]), [href^="javascript"], [onload], [onerror]').count()).toBe(0);
  }
  await visit('changeset/tip');
  expect(await link('issue7').getAttribute('href')).toBe('https://bugs.example.invalid/7');
  await expect.poll(() => page.locator('.images img').evaluate((image) => image.naturalWidth)).toBe(1);
});

test('lines have addresses, and back, forward and reload work', async () => {
  await visit('summary');
  await link('code').click();
  await link('3').click();
  await link('5').click({ modifiers: ['Shift'] });
  await page.reload();
  await expect.poll(() => page.locator('.chosen').count()).toBe(3);
  await link('Annotate').click();
  await page.getByLabel('Annotate the parent of 5').first().click();
  await expectText(page, '.crumbs', 'main.c');
  await page.goBack();
  await expectText(page, '.crumbs', 'app.c');
  await page.goForward();
  await expectText(page, '.crumbs', 'main.c');
});

test('the keyboard finds files, completes revsets and walks the history', async () => {
  await visit('log');
  await page.locator('.row').first().waitFor();
  await page.keyboard.press('j');
  await expectText(page, 'h1', 'Fix issue7');
  await page.keyboard.press('j');
  await expectText(page, 'h1', 'Change spaces');
  await page.keyboard.type('/mer');
  await expectText(page, '[role=option]', 'merge()');
  for (const key of ['ArrowDown', 'Enter', 'Enter']) await page.keyboard.press(key);
  await expect.poll(() => page.locator('.row').count()).toBe(1);
  await page.keyboard.type(' and (\n');
  await expectText(page, '[role=alert]', '^ here');
  await page.getByText('Find a file').click();
  await page.keyboard.type('lnum');
  await expectText(page, '[role=option]', 'src/lib/numbers.txt');
  await page.keyboard.press('Enter');
  await expectText(page, '.crumbs', 'numbers.txt');
});

test('context expands, words are marked, and large or legacy files can be read', async () => {
  await visit('changeset/10');
  await expectText(page, '.changed', 'twenty');
  await page.getByText('8 unchanged lines').first().click();
  await expectText(page, '.line.context code', '12');
  await visit('file/tip/sjis.txt');
  await page.getByLabel('Read as').selectOption('shift_jis');
  await expectText(page, '.line', '日本');
  await visit('file/tip/huge.txt');
  await page.getByText('Show more').click();
  await expectText(page, '.card header', '400,000 lines');
});

test('patches, archives and files download as hg gives them', async () => {
  const save = (name) => downloaded(page, () => page.getByRole('button', { name, exact: true }).click());
  await visit('changeset/5');
  expect((await save('Patch')).toString('latin1')).toBe(await shell('hg export --git 5', repo));
  expect(String(await save('zip'))).toContain('/src/app.c');
  await visit('file/1/big.bin');
  expect((await save('Download')).toString('latin1')).toBe(await shell('hg cat -r 1 big.bin', repo));
});

test('a site holds nothing private, and no name that a host would drop', async () => {
  const secret = await shell("hg log -r 'secret()' -T {node}", repo);
  const content = contentOfSite(`${www}/site`);
  expect(content).toContain('Merge stable');
  expect(content).not.toMatch(new RegExp(`private-words|uncommitted-words|secret.txt|${secret}|local-tag`));
  expect(await shell("find site -name '[._]*'", www)).toBe('');
  await visit(`changeset/${secret}`);
  await expectText(page, '[role=alert]', 'Unknown revision');
});

test('publishing again writes only what changed, and an open page notices', async () => {
  const copy = newFolder();
  await shell(`hg clone -q ${repo} .`, copy);
  await publish(copy, 'again');
  expect(await publish(copy, 'again')).toContain(': 0 files written');
  await page.goto(`${server.origin}/again/`);
  await expectText(page, '.list', 'Fix issue7');
  await shell('echo more >> tail; hg commit -qm Newer', copy);
  expect(Number(/(\d+) files written/.exec(await publish(copy, 'again'))[1])).toBeLessThan(20);
  await page.evaluate(() => dispatchEvent(new Event('online')));
  await page.getByText('Show it').click();
  await expectText(page, '.list', 'Newer');
});

test('what was seen works offline after a restart', async () => {
  const profile = newFolder();
  const own = await serve({ '/': `${www}/site` }, { 'content-security-policy': CSP });
  for (const isOnline of [true, false]) {
    const context = await chromium.launchPersistentContext(profile, chromiumOptions());
    const tab = await context.newPage();
    await tab.goto(`${own.origin}/#/annotate/tip/src/app.c`);
    await expectText(tab, '.origin', 'Tést Two');
    await tab.evaluate(() => navigator.serviceWorker.ready);
    if (!isOnline)
      await tab.goto(`${own.origin}/#/file/tip/huge.txt`).then(() => expectText(tab, '[role=alert]', 'Cannot fetch'));
    await Promise.all([context.close(), isOnline && own.close()]);
  }
});

test('several elements from another origin share a page, and leave it alone', async () => {
  const cdn = await serve({ '/': 'dist' }, { 'access-control-allow-origin': '*' });
  const host = await serve({ '/': www });
  onTestFinished(() => Promise.all([cdn.close(), host.close()]));
  const example = /```html\n([^`]*)```/
    .exec(fs.readFileSync('docs/embedding.md', 'utf8'))[1]
    .replace('./history/elements.js', `${cdn.origin}/elements.js`)
    .replace('./history/', './site/');
  fs.writeFileSync(
    `${www}/host.html`,
    `<!doctype html><style>a { font-size: 90px }</style>
    <script>events = []; for (const type of ['hg-ready', 'hg-error']) addEventListener(type, (event) => events.push(\`\${event.target.id} \${type} \${event.detail?.code ?? ''}\`))</script>
    ${example} <hg-history id="plain" src="plain/" view="log"></hg-history>
    <hg-history id="bundle" src="all.hg" rev="1" path="src/main.c" theme="dark" style="--hg-accent: rgb(1, 2, 3)"></hg-history>
    <hg-history id="search" src="site/repo/" view="grep"></hg-history>
    <hg-history id="missing" src="site/repo/" path="nowhere"></hg-history>
    <hg-history id="none" src="nowhere/"></hg-history>`,
  );
  await page.goto(`${host.origin}/host.html`);
  await expect
    .poll(() => page.evaluate('events.sort()'), { timeout: 20_000 })
    .toEqual([
      ' hg-ready ',
      'bundle hg-ready ',
      'missing hg-error NO_SUCH_FILE',
      'none hg-error NO_REPOSITORY',
      'plain hg-ready ',
      'search hg-ready ',
    ]);
  await expectText(page, 'hg-history:not([id]) h1', 'demo');
  await expectText(page, '#bundle .crumbs a', 'all');
  await expectText(page, '#bundle .line', 'TWO');
  const styleOf = (element) => ['color', 'fontSize'].map((name) => getComputedStyle(element)[name]);
  expect(await page.locator('#bundle .crumbs a').first().evaluate(styleOf)).toEqual(['rgb(1, 2, 3)', '17px']);
  await page.locator('#plain .row').first().click();
  await expectText(page, '#plain h1', 'Fix issue7');
  await page.locator('#plain').getByLabel('Back').click();
  await expect.poll(() => page.locator('#plain h1').count()).toBe(0);
  expect(
    await page.evaluate(() => [location.hash, document.styleSheets.length + document.adoptedStyleSheets.length]),
  ).toEqual(['', 1]);
});

test.each([
  ['store', 'rm -r .hg/store', '.hg/store'],
  ['changelog', 'rm .hg/store/00changelog.i', '.hg/store/00changelog.i'],
])('a repository without its %s is not published, nor shown as an empty one', async (name, damage, missing) => {
  const source = `${www}/without-${name}`;
  const init = `hg init --config format.use-share-safe=no ${source}; cd ${source}`;
  await shell(`${init}; echo a > a; hg commit -qAm first; ${damage}`);
  await expect(publish(source, 'unpublished')).rejects.toThrow(missing);
  expect(fs.existsSync(`${www}/unpublished`)).toBe(false);
  await visit('summary');
  await page.evaluate((src) => {
    document.querySelector('hg-history').src = src;
  }, `/without-${name}/`);
  await expectText(page, '.failure', '.hg/store');
});
