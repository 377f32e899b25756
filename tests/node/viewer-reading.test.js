// What the viewer asks for and when: searches in steps, queries that go out together, and reading ahead.
import path from 'node:path';
import { chromium } from 'playwright';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { chromiumOptions } from '../../scripts/programs.mjs';
import { CACHED, serve } from '../../scripts/static-server.mjs';
import { newFolder, shell } from '../support/oracle.mjs';
import { expectAccessible, expectText, openWatchedPage } from '../support/pages.mjs';
import { showWatched } from '../support/watched-viewer.mjs';

const TIP = 2302;
/** The last changeset edits a line deep inside a comment, and a line of code. */
const HISTORY = String.raw`
hg init .; hg debugbuilddag +${TIP - 1}; hg update -q tip
mkdir many; for name in $(seq 300); do seq -f 'word %g' 3 > many/$name.txt; done; seq -f 'item %g' 5000 > long.txt
(echo '/*'; seq -f 'return %g' 20; echo '*/'; seq -f 'int a%g;' 20) > main.c; hg commit -qAm files
sed -i 's/return 10/return ten/; s/a12/twelve/' main.c; hg commit -qm edit
`;

let repo, server, browser, page;

beforeAll(async () => {
  repo = newFolder();
  const www = newFolder();
  await shell(`${HISTORY} node ${path.resolve('dist/node/hgwasm.js')} publish . ${www}/site`, repo);
  server = await serve({ '/app/': 'dist/app', '/': www }, CACHED);
  browser = await chromium.launch(chromiumOptions());
});
afterAll(() => Promise.all([browser.close(), server.close()]));

beforeEach(async () => {
  const watched = await openWatchedPage(browser);
  page = watched.page;
  return watched.close;
});

const linesOf = async (command) => (await shell(command, repo)).trim().split('\n');
const logged = (revset, keyword = 'node') => linesOf(`hg log -r '${revset}' -T '{${keyword}}\\n'`);
const watch = (route, options) => showWatched(page, `${server.origin}/site/`, route, options);
const button = (name) => page.getByRole('button', { name, exact: true });
const scrollToEnd = (selector) => page.locator(selector).evaluate((element) => element.scrollTo(0, 1e9));
const PATIENTLY = { timeout: 20_000 };

async function openInApp() {
  await shell('tar czf .hg/project.tar.gz .hg/store .hg/requires', repo);
  await page.goto(`${server.origin}/app/`);
  await page.getByLabel('Choose an archive').setInputFiles(`${repo}/.hg/project.tar.gz`);
  await page.locator('.row').first().waitFor();
  return page.url().replace(/log$/, '');
}

describe.each([
  ['on a site', () => `${server.origin}/site/#/`],
  ['in the app', openInApp],
])('%s', (_, open) => {
  test('searches pause at plenty of results, and go on by scrolling or on request', async () => {
    const address = await open();
    const changesets = await logged('reverse(keyword(r1))', 'desc');
    await page.goto(`${address}log?q=r1`);
    await expectText(page, '.searching', 'The first 200 changesets');
    await expectAccessible(page);
    await scrollToEnd('hgwasm-history-list');
    await expectText(page, '.searching', 'The first 400 changesets');
    await expectText(page, '.row', changesets[199]);
    for (const count of [600, 800, '1,000']) {
      await button('Find more').click();
      await expectText(page, '.searching', `The first ${count} changesets`);
    }
    await button('Find more').click();
    await expectText(page, '.searching', `${changesets.length.toLocaleString('en')} changesets`);
    expect(await page.locator('.searching button').count()).toBe(0);

    const lines = await linesOf("hg grep --all-files -r tip 'word 2' -T '{path}\\n'");
    await page.goto(`${address}grep/tip?q=word%202`);
    await expectText(page, '.searching', 'The first 200 lines');
    await expectAccessible(page);
    await scrollToEnd('.pane');
    await expect.poll(() => page.locator('.card .path').allInnerTexts(), PATIENTLY).toEqual(lines);

    await page.goto(`${address}grep/tip?q=item`);
    await expectText(page, '.card .path', 'long.txt');
    expect(await page.locator('.line').count()).toBe(200);

    await page.goto(`${address}grep/tip?q=/(/`);
    await expectText(page, '[role=alert]', 'Invalid pattern');
    expect(await page.locator('.searching').count()).toBe(0);
  });

  test('j and k walk the results', async () => {
    const expected = await logged('reverse(keyword(r1))', 'desc');
    await page.goto(`${await open()}changeset/${expected[198].slice(1)}?q=r1`);
    await expectText(page, '.row[aria-current]', expected[198]);
    for (const [key, index] of [
      ['j', 199],
      ['j', 200],
      ['k', 199],
    ]) {
      await page.keyboard.press(key);
      await expectText(page, 'h1', expected[index]);
      await expectText(page, '.row[aria-current]', expected[index]);
    }
  });
});

describe.each([
  ['search', 'log?q=r2', '.row', 'changesets'],
  ['searchFiles', 'grep/tip?q=word', '.line', 'lines'],
])('%s', (name, route, result, noun) => {
  test('stops when told, and goes on from there', async () => {
    const watched = await watch(route, { holds: [name] });
    await expectText(page, '.searching', `0 ${noun} so far`);
    await button('Stop').click();
    await watched.release();
    await watched.idle();
    await expectText(page, '.searching', 'Stopped at');
    expect(await page.locator(result).count()).toBeGreaterThan(0);
    expect(await page.locator('progress').evaluate(({ value }) => value)).toBeGreaterThan(0);
    expect(await watched.asked(name)).toHaveLength(1);
    await watched.set({ holds: [] });
    await button('Go on').click();
    await expectText(page, '.searching', 'The first');
    const cursors = (await watched.asked(name)).map(({ cursor }) => cursor);
    expect(new Set(cursors).size).toBe(cursors.length);
  });

  test('is not idle while it runs, and ends with its view', async () => {
    const watched = await watch(route, { holds: [name] });
    await button('Stop').waitFor();
    await page.getByRole('link', { name: 'Branches', exact: true }).click();
    await expectText(page, '.list', 'default');
    expect(await page.evaluate('watch.idleCount')).toBe(0);
    await watched.release();
    await watched.idle();
    expect(await watched.asked(name)).toHaveLength(1);
  });

  test('shows why a step failed, and can repeat it', async () => {
    const watched = await watch(route, { holds: [name] });
    await watched.set({ fails: [name] });
    await watched.release();
    await expectText(page, '[role=alert]', 'host is down');
    await watched.set({ fails: [], holds: [] });
    await button('Go on').click();
    await expectText(page, '.searching', `The first 200 ${noun}`);
    expect(await page.locator('[role=alert]').count()).toBe(0);
  });
});

test.each([
  ['compare/tip?base=2290', ['changeset', 'changeset', 'diff', 'log']],
  ['annotate/tip/main.c', ['annotate', 'file']],
  ['sides/tip/main.c', ['briefFileLog', 'file']],
  ['history/tip/main.c', ['briefFileLog']],
])('%s asks at once for %j', async (route, names) => {
  const watched = await watch(route, { holds: names });
  await expect.poll(async () => (await watched.names()).sort(), PATIENTLY).toEqual(names);
});

test('a link to an old changeset asks for its diff at once, and only for the rows in sight', async () => {
  const watched = await watch('changeset/1000', { holds: ['changeset'] });
  await expect.poll(() => watched.asked('diff'), PATIENTLY).toMatchObject([{ rev: '1000', base: undefined }]);
  await watched.set({ holds: [] });
  await watched.release();
  await expectText(page, '.row[aria-current]', 'r1000');
  const pages = (await watched.asked('log')).filter(({ limit }) => limit);
  expect(pages).toHaveLength(1);
  expect(pages[0].limit).toBeLessThan(30);
});

test('keys in quick succession each take a step', async () => {
  await page.goto(`${server.origin}/site/#/changeset/2250`);
  await expectText(page, '.row[aria-current]', 'r2250');
  await page.evaluate(async () => {
    for (const key of 'jjj') {
      document.body.dispatchEvent(new KeyboardEvent('keydown', { key, bubbles: true }));
      await new Promise((resolve) => setTimeout(resolve));
    }
  });
  await expectText(page, 'h1', 'r2247');
});

test('a narrow viewer reads no rows for its hidden list, but j still steps', async () => {
  await page.setViewportSize({ width: 375, height: 700 });
  const watched = await watch('changeset/1000');
  await watched.idle();
  expect(await watched.names()).toEqual(['changeset', 'diff']);
  await page.keyboard.press('j');
  await expectText(page, 'h1', 'r999');
});

test('the neighbours are read in idle time, so that a step needs no query', async () => {
  const [newer, older] = await logged('2251 + 2249');
  const watched = await watch('changeset/2250');
  await expect
    .poll(async () => (await watched.asked('diff')).map(({ rev }) => rev), PATIENTLY)
    .toEqual(['2250', older, newer]);
  await watched.set({ holds: ['log', 'changeset', 'diff'] });
  await page.keyboard.press('j');
  await expectText(page, 'h1', 'r2249');
  await expectText(page, 'hgwasm-diff', 'No file changed');
});

test.each(['summary', 'log'])('the %s reads the newest changeset ahead', async (route) => {
  const watched = await watch(route);
  await expect.poll(() => watched.asked('changeset'), PATIENTLY).toEqual(await logged('tip'));
});

test('a link is read on hover, focus or touch, unless it is a search', async () => {
  const link = (name) => page.getByRole('link', { name, exact: true });
  const watched = await watch('tree/tip');
  const paths = async (name) => (await watched.asked(name)).map((query) => query.path);
  await link('Search in files').dispatchEvent('touchstart');
  await link('Activity').dispatchEvent('touchstart');
  await link('main.c').hover();
  await expect.poll(() => paths('file'), PATIENTLY).toEqual(['main.c']);
  await link('many').focus();
  await expect.poll(() => paths('tree'), PATIENTLY).toEqual(['', 'many']);
  await link('long.txt').dispatchEvent('touchstart');
  await expect.poll(() => paths('file'), PATIENTLY).toEqual(['main.c', 'long.txt']);
  await link('main.c').click();
  await expectText(page, '.line', 'return ten');
  expect(await watched.names()).toEqual(['tree', 'file', 'tree', 'file']);
});

test('a failure while reading ahead is not shown, and the view asks again', async () => {
  const watched = await watch('log', { holds: ['log'] });
  const warned = page.waitForEvent('console', (message) => message.text().includes('without reading ahead'));
  await watched.set({ holds: [], fails: ['changeset', 'diff'] });
  await watched.release();
  await warned;
  expect(await page.evaluate('watch.failures')).toEqual([]);
  await watched.set({ fails: [] });
  await page.keyboard.press('j');
  await expectText(page, '.line.added', 'return ten');
});

test.each([
  ['for a local repository', false, false],
  ['for a reader who saves data', true, true],
])('nothing is read ahead %s', async (_, isRemote, saveData) => {
  await page.addInitScript((value) => Object.defineProperty(navigator, 'connection', { value }), { saveData });
  const watched = await watch('log', { isRemote });
  await page.locator('.row').nth(3).dispatchEvent('touchstart');
  await watched.idle();
  expect(await watched.names()).toEqual(['log']);
});

describe("a remote diff's colours come from its hunks", () => {
  const colouredAs = (kind) => page.locator(`.line.context .tok-${kind}`);
  let watched;
  beforeEach(async () => {
    watched = await watch('changeset/tip');
    await colouredAs('typeName').first().waitFor();
  });

  test('until the pointer rests on it', async () => {
    expect(await watched.asked('file')).toEqual([]);
    expect(await colouredAs('comment').count()).toBe(0);
    await page.locator('.line.added').first().hover();
    await expectText(page, '.line.context .tok-comment', 'return 9');
  });

  test('until a gap is opened', async () => {
    await page.locator('.gap').first().press('Enter');
    await expectText(page, '.line.context .tok-comment', 'return 2');
    expect(await watched.asked('file')).toHaveLength(2);
  });
});

test("a local diff's colours are exact at once", async () => {
  await watch('changeset/tip', { isRemote: false });
  await expectText(page, '.line.context .tok-comment', 'return 9');
});
