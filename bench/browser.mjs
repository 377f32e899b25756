// Chromium with an on-disk profile, serving the built package. Every measurement gets a fresh tab.
import { chromium } from 'playwright';
import { findChromium } from '../scripts/programs.mjs';
import { serve } from '../scripts/static-server.mjs';

export async function startBrowser(scratch, profile) {
  const server = await serve({ '/dist/': 'dist', '/files/': scratch });
  const context = await chromium.launchPersistentContext(`${scratch}/profile-${profile}`, {
    executablePath: findChromium(),
  });
  const inFreshTab = async (path, work) => {
    const page = await context.newPage();
    try {
      await page.goto(server.origin + path);
      return await work(page);
    } finally {
      await page.close();
      // Ending a tab's process takes a core for a moment, which neither side's next run should pay for.
      await new Promise((resolve) => setTimeout(resolve, 250));
    }
  };

  /**
   * Runs `work(hg, argument)` in the page. The worker has started by then, so times that `work` measures exclude that.
   */
  const withEngine = (work, argument) =>
    inFreshTab('/files/blank.html', async (page) => {
      const hg = await page.evaluateHandle(
        `import('/dist/hgwasm.js').then(({ createHg }) => createHg({ database: 'bench' }))`,
      );
      return hg.evaluate(work, argument);
    });

  /** Loads through the app, as a person does, until the history shows. */
  const timeAppLoad = (label, file) =>
    inFreshTab('/dist/app/', async (page) => {
      await page.getByLabel(label).waitFor({ state: 'attached' });
      await page.evaluate(() => {
        globalThis.longTasks = [];
        new PerformanceObserver((list) => longTasks.push(...list.getEntries())).observe({ type: 'longtask' });
        addEventListener(
          'change',
          () => {
            globalThis.started = performance.now();
          },
          true,
        );
        globalThis.shown = new Promise((resolve) => {
          const isShown = () => document.querySelector('hgwasm-viewer')?.shadowRoot?.querySelector('.row');
          setInterval(() => isShown() && resolve(performance.now()), 5);
        });
      });
      await page.getByLabel(label).setInputFiles(file);
      return page.evaluate(async () => {
        const milliseconds = (await shown) - started;
        await new Promise((resolve) => setTimeout(resolve, 1000));
        // Tasks that end before the `change` event are the browser's own work on the chosen files.
        const own = longTasks.filter(({ startTime, duration }) => startTime + duration > started);
        return {
          milliseconds,
          longTasks: own
            .map(({ startTime, duration }) => Math.round(startTime + duration - Math.max(startTime, started)))
            .filter((duration) => duration > 50),
        };
      });
    });

  return {
    withEngine,
    inFreshTab,
    urlOf: (file) => file.replace(scratch, '/files'),
    timeAppLoad,
    requests: server.requests,
    processes: async () =>
      (await (await context.browser().newBrowserCDPSession()).send('SystemInfo.getProcessInfo')).processInfo,
    version: context.browser().version(),
    close: () => context.close().then(server.close),
  };
}
