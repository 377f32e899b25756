// A viewer whose queries a test can list, hold back and make fail.

function inPage({ route, isRemote }) {
  const element = document.querySelector('hg-history');
  const { site: usual } = element.shadowRoot.querySelector('hgwasm-viewer');
  const real = usual.hg.repo(usual.root);
  const watch = { asked: [], held: [], holds: [], fails: [], idleCount: 0, failures: [] };
  const watched = (name) => async (argument) => {
    watch.asked.push([name, argument]);
    if (watch.holds.includes(name)) await new Promise((resolve) => watch.held.push(resolve));
    if (watch.fails.includes(name)) throw new Error('the host is down');
    return real[name](argument);
  };
  const repo = Object.fromEntries(Object.keys(real).map((name) => [name, watched(name)]));
  const site = Object.assign(new usual.constructor({ repo: () => repo }, '/', 'demo', '#/'), {
    isRemote,
    readsAhead: isRemote,
  });
  const viewer = Object.assign(document.createElement('hgwasm-viewer'), { site, route: site.routeOf(`#/${route}`) });
  viewer.style.cssText = 'position: fixed; inset: 0';
  site.addEventListener('idle', () => watch.idleCount++);
  site.addEventListener('failure', ({ detail }) => watch.failures.push(detail.message));
  site.addEventListener('go', ({ detail }) => Object.assign(viewer, { route: detail }));
  addEventListener('keydown', (event) => viewer.handleKey(event), true);
  element.shadowRoot.querySelector('hgwasm-viewer').remove();
  Object.assign(globalThis, { watch, viewer });
}

/** `holds` names the queries that wait until `release` lets them go. */
export async function showWatched(page, siteUrl, route, { isRemote = true, holds = [] } = {}) {
  // This view makes no query.
  await page.goto(`${siteUrl}#/grep`);
  await page.locator('hgwasm-grep').waitFor();
  await page.evaluate(inPage, { route, isRemote });
  const set = (fields) => page.evaluate((given) => void Object.assign(globalThis.watch, given), fields);
  await set({ holds });
  await page.evaluate('void document.body.append(viewer)');
  return {
    set,
    /** The arguments of each query of this name so far. */
    asked: (name) =>
      page.evaluate(
        (wanted) => globalThis.watch.asked.filter(([one]) => one === wanted).map(([, given]) => given),
        name,
      ),
    names: () => page.evaluate('watch.asked.map(([name]) => name)'),
    async release() {
      await page.waitForFunction(() => globalThis.watch.held.length);
      await page.evaluate('watch.held.splice(0).forEach((resolve) => resolve())');
    },
    /** Waits for the site's first `idle` since the last call, and for what that sets off. */
    async idle() {
      await page.waitForFunction(() => globalThis.watch.idleCount);
      await page.evaluate('watch.idleCount = 0; new Promise((resolve) => requestIdleCallback(resolve))');
    },
  };
}
