/**
 * A page cannot start a worker from another origin, such as a CDN. In that case the worker starts from a one-line module
 * in a Blob, which imports the real one.
 */
export function startWorker(url: string): Worker {
  const { href, origin } = new URL(url, globalThis.location.href);
  if (origin === globalThis.origin) return new Worker(href, { type: 'module' });
  const importer = URL.createObjectURL(new Blob([`import ${JSON.stringify(href)};`], { type: 'text/javascript' }));
  return new Worker(importer, { type: 'module' });
}
