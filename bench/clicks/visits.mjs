// Cold visits over a slow link, to a published site and to hgweb.
import { setTimeout as sleep } from 'node:timers/promises';
import { bytesSentBy, roundTripsBy } from './figures.mjs';
import { installProbe } from './probe.mjs';
import { startSlowLink } from './slow-link.mjs';

/** How long prefetching is watched, once a page is done. */
const IDLE_MS = 1000;

const isData = ({ url }) => url.startsWith('/repo/');

/** A tab with nothing stored, and a link that it shares with no other. */
async function openTab(browser, answer) {
  const link = await startSlowLink(answer);
  const context = await browser.newContext({ serviceWorkers: 'block', locale: 'en-US' });
  const tab = await context.newPage();
  tab.setDefaultTimeout(120_000);
  return { tab, link, close: () => context.close().then(link.close) };
}

/** Says which page went wrong, and makes the run fail at its end. */
export function reportFailure({ route, detail = '' }, error) {
  console.error(`FAILED #/${route} ${detail}\n${error.message}\n`);
  process.exitCode = 1;
}

/** Resolves once the page's content is on screen and `hg-ready` has fired. The caller closes the visit. */
export async function visitSite(browser, site, { route, view, scrollShare, act, isSearch }) {
  const { tab, link, close } = await openTab(browser, site);
  try {
    await tab.addInitScript(installProbe, { view, scrollShare });
    await tab.goto(`${link.origin}/#/${route}`, { waitUntil: 'commit' });
    await act?.(tab);
    const { startedAt, shownAt, readyAt } = await tab.evaluate('probe.moments');
    const doneAt = Math.max(shownAt, readyAt);
    const dataBytesBy = (moment) => bytesSentBy(link.log.filter(isData), moment);
    const dataBytes = dataBytesBy(doneAt);
    const cost = {
      dataBytes,
      roundTrips: roundTripsBy(link.log.filter(isData), doneAt),
      codeBytes: bytesSentBy(link.log, doneAt) - dataBytes,
      milliseconds: (isSearch ? doneAt : shownAt) - startedAt,
    };
    const idleBytes = async () => {
      await sleep(Math.max(doneAt + IDLE_MS - Date.now(), 0));
      return dataBytesBy(doneAt + IDLE_MS) - dataBytes;
    };
    return { tab, cost, idleBytes, close };
  } catch (error) {
    await close();
    throw error;
  }
}

/** The time is until the document is parsed. The bytes include its style sheet, script and images. */
export async function visitHgweb(browser, hgweb, address) {
  const { tab, link, close } = await openTab(browser, hgweb);
  try {
    const response = await tab.goto(`${link.origin}/${address}`);
    if (!response.ok()) throw new Error(`hgweb answers ${address} with ${response.status()}`);
    const bytes = bytesSentBy(link.log, Date.now());
    const milliseconds = await tab.evaluate("performance.getEntriesByType('navigation')[0].domContentLoadedEventEnd");
    return { bytes, milliseconds };
  } finally {
    await close();
  }
}
