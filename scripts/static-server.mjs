// A plain static host on loopback, with no Range and no special headers, for tests and benchmarks.
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { INSECURE_HOST } from './programs.mjs';

const TYPES = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.json': 'application/json',
  '.webmanifest': 'application/manifest+json',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
};

export const contentType = (file) => TYPES[path.extname(file)] ?? 'application/octet-stream';

/** Lets a browser keep the code that it has compiled, so that pages start sooner. */
export const CACHED = { 'cache-control': 'max-age=3600' };

/** Serves each folder under its URL prefix. `requests` lists all that was asked. */
export async function serve(folders, headers = {}) {
  const requests = [];
  const server = http.createServer((request, response) => {
    const { pathname } = new URL(request.url, 'http://localhost');
    requests.push({ method: request.method, url: request.url });
    const prefix = Object.keys(folders).find((candidate) => pathname.startsWith(candidate));
    const file =
      prefix && path.join(folders[prefix], pathname.slice(prefix.length), pathname.endsWith('/') ? 'index.html' : '');
    if (!file || !fs.statSync(file, { throwIfNoEntry: false })?.isFile()) return response.writeHead(404).end();
    response.writeHead(200, {
      ...headers,
      'content-type': contentType(file),
      'content-length': fs.statSync(file).size,
    });
    return fs.createReadStream(file).pipe(response);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  const { port } = server.address();
  const origins = { secure: `http://127.0.0.1:${port}`, insecure: `http://${INSECURE_HOST}:${port}` };
  return { origin: origins.secure, origins, requests, close };
}
