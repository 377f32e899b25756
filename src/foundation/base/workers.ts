/**
 * The script of a classic worker that imports a module. Messages are held until the module listens. A failed import
 * becomes the worker's `error` event.
 */
const importer = (href: string) => `
const early = [];
function hold(event) {
  event.stopImmediatePropagation();
  early.push(event);
}
addEventListener('message', hold);
import(${JSON.stringify(href)}).then(() => {
  removeEventListener('message', hold);
  for (const { data, ports } of early.splice(0)) dispatchEvent(new MessageEvent('message', { data, ports: [...ports] }));
}, reportError);`;

/**
 * A page cannot start a worker from another origin, such as a CDN, and to a sandboxed frame every origin is another.
 * In that case the worker starts from a Blob. That is a classic script, as such a frame cannot start a module from one.
 */
export function startWorker(url: string): Worker {
  const { href, origin } = new URL(url, globalThis.location.href);
  if (origin === globalThis.origin) return new Worker(href, { type: 'module' });
  return new Worker(URL.createObjectURL(new Blob([importer(href)], { type: 'text/javascript' })));
}
