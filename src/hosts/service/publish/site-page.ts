/** The page of a published site, and what keeps it working without a network. It has no inline script or style. */
import { type Bytes, toBytes } from '../../../foundation/base/bytes';
import type { ByteString } from '../../../foundation/base/types';

const escapeHtml = (text: ByteString) => text.replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);

const page = (title: ByteString) => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="hgwasm">
<title>${escapeHtml(title)}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="site.css">
<script type="module" src="elements.js"></script>
<script type="module" src="site.js"></script>
<main><hg-history src="./repo/" name="${escapeHtml(title)}" routing="hash"></hg-history></main>
`;

const STYLE = `:root { color-scheme: light dark; }
body { margin: 0; }
hg-history { height: 100dvh; border: 0; border-radius: 0; }
`;

const SCRIPT = `addEventListener('hg-ready', () => navigator.serviceWorker?.register('offline.js').catch((error) => console.warn('hgwasm goes on without offline use:', error)), { once: true });
`;

/** The service worker caches the page and its code. The engine caches the repository's data itself. */
const worker = (core: string[]) => `const CACHE = 'hgwasm-page ' + registration.scope;
const CORE = ${JSON.stringify(core)};

addEventListener('install', (event) => event.waitUntil(caches.open(CACHE).then((cache) => cache.addAll(CORE)).then(skipWaiting)));
addEventListener('activate', (event) => event.waitUntil(clients.claim()));
addEventListener('fetch', (event) => {
  const { request } = event;
  const path = request.url.startsWith(registration.scope) && request.url.slice(registration.scope.length).split('#')[0];
  if (path === false || !(path.startsWith('assets/') || CORE.includes('./' + path))) return;
  event.respondWith(caches.open(CACHE).then(async (cache) => {
    const kept = await cache.match(request);
    if (kept && path.startsWith('assets/')) return kept;
    const fresh = await fetch(request).catch((error) => kept ?? Promise.reject(error));
    if (fresh.ok && fresh !== kept) await cache.put(request, fresh.clone());
    return fresh;
  }));
});
`;

/** Syntax highlighters, the zstd encoder and the playground, which most visits never use. */
const CACHED_ON_FIRST_USE = /^assets\/(language-|zstd-(?!decoder)|page-start)/;

/** `code` has the names of the package's files in the site. */
export function sitePage(title: ByteString, code: ByteString[]): Map<string, Bytes> {
  const commonCode = code.filter((name) => !CACHED_ON_FIRST_USE.test(name));
  const core = ['', 'index.html', 'site.css', 'site.js', ...commonCode].map((name) => `./${name}`);
  const files = { 'index.html': page(title), 'site.css': STYLE, 'site.js': SCRIPT, 'offline.js': worker(core) };
  return new Map(Object.entries(files).map(([name, text]) => [name, toBytes(text)]));
}
