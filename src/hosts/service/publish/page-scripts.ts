/** The scripts of a published page. They keep the code that a visit used; its readers keep the repository's data. */
import { LOADED_FILES_CHANNEL } from '../../../foundation/base/loaded-files';

/** `scope` is the site's address, and `keyOf` gives the cache's key for a file of the page, or nothing for any other. */
const SHARED = String.raw`const CACHE = 'hgwasm-page ' + scope;
const isAsset = (key) => key.startsWith(scope + 'assets/');
function keyOf(url) {
  if (!url.startsWith(scope)) return undefined;
  const name = url.slice(scope.length).replace(/[?#].*/, '').replace(/^index\.html$/, '');
  return /^(assets\/.+|elements\.js|site\.js|site\.css|)$/.test(name) ? scope + name : undefined;
}
// Some hosts answer a request for a missing file with a page.
const isWorthKeeping = (key, response) => response.ok && (key === scope || !/html/.test(response.headers.get('content-type')));
const warn = (error) => console.warn('hgwasm goes on without offline use:', error);`;

/** A classic script, as a page that is opened from disk may load no module. It runs before the viewer's code. */
export const PAGE_SCRIPT = `{
const scope = new URL('./', location.href).href;
${SHARED}

addEventListener('DOMContentLoaded', () => {
  const reason = location.protocol === 'file:' ? 'on-disk' : 'no-code';
  if (!customElements.get('hg-history')) document.getElementById(reason).hidden = false;
});

async function keepOffline() {
  if (!navigator.serviceWorker) return;
  const wasControlled = !!navigator.serviceWorker.controller;
  const ready = new Promise((resolve) => addEventListener('hg-ready', resolve, { once: true }));
  const copies = new Map();
  async function copy(key, url) {
    await ready;
    const cache = await caches.open(CACHE);
    if ((wasControlled || isAsset(key)) && (await cache.match(key))) return;
    // The browser has just loaded it, so this needs no network.
    const response = await fetch(url, { cache: 'force-cache' });
    if (isWorthKeeping(key, response)) await cache.put(key, response);
  }
  function keep(urls) {
    for (const url of urls) {
      const key = keyOf(url);
      if (key && !copies.has(key)) copies.set(key, copy(key, url).catch(warn));
    }
  }
  keep([location.href]);
  new PerformanceObserver((list) => keep(list.getEntries().map(({ name }) => name))).observe({ type: 'resource', buffered: true });
  new BroadcastChannel('${LOADED_FILES_CHANNEL}').onmessage = ({ data }) => keep(data);
  await ready;
  await Promise.all(copies.values());
  await navigator.serviceWorker.register('offline.js');
}
if (location.protocol !== 'file:') keepOffline().catch(warn);
}
`;

/** The service worker fetches nothing ahead. `assets` are this edition's, and it drops all others. */
export const serviceWorkerScript = (assets: string[]) => `const { scope } = registration;
${SHARED}
const ASSETS = new Set(${JSON.stringify(assets)});

async function dropOlderEditions() {
  const cache = await caches.open(CACHE);
  const isCurrent = (url) => (isAsset(url) ? ASSETS.has(url.slice(scope.length)) : keyOf(url) === url);
  const older = (await cache.keys()).filter(({ url }) => !isCurrent(url));
  await Promise.all(older.map((request) => cache.delete(request)));
}

// An asset has its content's hash in its name, so a copy is never out of date.
async function answer(event, key) {
  const cache = await caches.open(CACHE);
  const kept = await cache.match(key, { ignoreVary: true });
  if (kept && isAsset(key)) return kept;
  const fresh = await fetch(event.request).catch((error) => kept ?? Promise.reject(error));
  if (fresh !== kept && isWorthKeeping(key, fresh)) event.waitUntil(cache.put(key, fresh.clone()).catch(warn));
  return fresh;
}

addEventListener('install', () => skipWaiting());
addEventListener('activate', (event) => event.waitUntil(dropOlderEditions().then(() => clients.claim())));
addEventListener('fetch', (event) => {
  const key = keyOf(event.request.url);
  if (key) event.respondWith(answer(event, key));
});
`;
