// A published site on localhost: how it scrolls, and how soon its views appear beside hgweb's.
import { serve } from '../scripts/static-server.mjs';
import { publish } from './clicks/publishing.mjs';
import { generateLongHistory } from './generate-long.mjs';
import { startHgServe } from './hg-serve.mjs';
import { median, native } from './race.mjs';

function serveSite(scratch, name) {
  publish(`${scratch}/${name}`, `${scratch}/site-${name}`);
  return serve({ '/': `${scratch}/site-${name}` });
}

async function scrollThrough(list) {
  const longTasks = [];
  new PerformanceObserver((entries) => longTasks.push(...entries.getEntries().map(({ duration }) => duration))).observe(
    { type: 'longtask' },
  );
  // Long jumps and slow scrolling take turns.
  for (let frame = 0; frame < 1200; frame++) {
    list.scrollTop += frame % 20 ? 150 : list.scrollHeight / 62;
    await new Promise(requestAnimationFrame);
  }
  return longTasks;
}

/** From following a link until a frame shows the content. */
async function timeView(host, { hash, selector }) {
  const started = performance.now();
  location.hash = hash;
  await new Promise((resolve) => setTimeout(resolve));
  while (!host.shadowRoot.querySelector(selector)) {
    if (performance.now() - started > 20_000)
      throw new Error(`${hash} shows: ${host.shadowRoot.textContent.replace(/\s+/g, ' ')}`);
    await new Promise(requestAnimationFrame);
  }
  await new Promise(requestAnimationFrame);
  return performance.now() - started;
}

async function compareViews(browser, site, root, rounds) {
  const { origin, stop } = await startHgServe(root);
  const log = native(
    [
      'log',
      '-r',
      `last(modifies('re:.*[.](c|py)$') and not merge(), ${rounds + 1})`,
      '-T',
      '{node} {file_mods % "{file} "}\\n',
    ],
    root,
  );
  const samples = log.stdout
    .toString()
    .trim()
    .split('\n')
    .map((line) => [line.slice(0, 40), line.split(' ').find((file) => /\.(c|py)$/.test(file))]);
  const views = {
    changeset: ['rev', 'hgwasm-changeset .line'],
    file: ['file', 'hgwasm-file .line'],
    annotate: ['annotate', '.origin'],
  };
  const rows = {};
  for (const [view, [theirView, selector]] of Object.entries(views)) {
    const times = [];
    for (const [node, file] of samples) {
      const tail = view === 'changeset' ? node : `${node}/${file}`;
      const theirs = await browser.inFreshTab('/files/blank.html', async (page) => {
        await page.goto(`${origin}/summary`);
        await page.goto(`${origin}/${theirView}/${tail}`);
        return page.evaluate(() => performance.getEntriesByType('navigation')[0].domContentLoadedEventEnd);
      });
      const ours = await browser.inFreshTab('/files/blank.html', async (page) => {
        await page.goto(site.origin);
        await page.locator('.summary').waitFor();
        return page.locator('hgwasm-viewer').evaluate(timeView, { hash: `#/${view}/${tail}`, selector });
      });
      times.push([theirs, ours]);
    }
    const [theirs, ours] = [0, 1].map((side) => Math.round(median(times.slice(1).map((pair) => pair[side]))));
    rows[view] = { 'hg serve (ms)': theirs, 'hgwasm (ms)': ours };
  }
  stop();
  console.table(rows);
}

export async function viewer({ browser, scratch, rounds }) {
  const site = await serveSite(scratch, 'repo');
  await compareViews(browser, site, `${scratch}/repo`, rounds);
  await site.close();
}

export async function scrolling({ browser, scratch }) {
  generateLongHistory(`${scratch}/long`, { changesets: 100_000, fileCount: 3000 });
  const site = await serveSite(scratch, 'long');
  const longTasks = await browser.inFreshTab('/files/blank.html', async (page) => {
    await page.goto(`${site.origin}/#/log`);
    await page.locator('.row').first().waitFor();
    return page.locator('hgwasm-history-list').evaluate(scrollThrough);
  });
  console.log(`Page tasks over 50 ms while scrolling them: ${longTasks.join(', ') || 'none'}`);
  await site.close();
}
