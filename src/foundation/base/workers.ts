/** A page cannot start a worker from another origin's URL, which is where a CDN puts it, but a module of its own may import that. */
export function startWorker(url: string): Worker {
  const { href, origin } = new URL(url, globalThis.location.href);
  if (origin === globalThis.origin) return new Worker(href, { type: 'module' });
  const importer = URL.createObjectURL(new Blob([`import ${JSON.stringify(href)};`], { type: 'text/javascript' }));
  return new Worker(importer, { type: 'module' });
}
