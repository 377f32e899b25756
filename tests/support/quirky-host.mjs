// A static host on loopback with the habits of real ones. Each option is off unless given.
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';

const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css', '.wasm': 'application/wasm' };

function sliceOf(data, range) {
  const [start, last] = /(\d+)-(\d+)/.exec(range).slice(1).map(Number);
  if (start >= data.length) return { status: 416, headers: {}, body: Buffer.alloc(0) };
  const body = data.subarray(start, last + 1);
  return {
    status: 206,
    headers: { 'content-range': `bytes ${start}-${start + body.length - 1}/${data.length}` },
    body,
  };
}

function answerTo(request, folder, { missing = 404, forbidden, hasRanges, gzip }) {
  const name = decodeURIComponent(new URL(request.url, 'http://localhost').pathname);
  const given = path.join(folder, name);
  const file = fs.statSync(given, { throwIfNoEntry: false })?.isDirectory() ? path.join(given, 'index.html') : given;
  const encoding = gzip && { 'content-encoding': 'gzip' };
  const refusal = (status) => ({ status, headers: encoding, body: gzip ? gzipSync('No') : Buffer.from('No') });
  if (forbidden?.test(name)) return refusal(403);
  if (!fs.existsSync(file)) return refusal(missing);
  const stored = gzip === 'stored' ? gzipSync(fs.readFileSync(file)) : fs.readFileSync(file);
  const range = hasRanges && request.headers.range;
  const { status, headers, body } = range ? sliceOf(stored, range) : { status: 200, body: stored };
  const type = TYPES[path.extname(file)] ?? 'application/octet-stream';
  return {
    status,
    headers: { ...headers, ...encoding, 'content-type': type },
    body: gzip === 'sent' ? gzipSync(body) : body,
  };
}

/**
 * It serves a folder's index.html also without the final slash, and does not redirect.
 *
 * - `missing` is the status for a missing file, and `forbidden` a pattern of the paths that get 403.
 * - `gzip` is `stored` if a range counts compressed bytes, as on S3, or `sent` if each answer is compressed as it goes.
 * - `delay` is in milliseconds, and `headers` go with every answer.
 *
 * In `requests`, `round` is 1 more than that of the latest request that had been answered when this one came.
 */
export async function quirkyHost(folder, options = {}) {
  const requests = [];
  let answeredRound = 0;
  const server = http.createServer(async (request, response) => {
    const entry = { url: request.url, range: request.headers.range, round: answeredRound + 1 };
    requests.push(entry);
    const { status, headers, body } = answerTo(request, folder, options);
    entry.size = body.length;
    await sleep(options.delay ?? 0);
    answeredRound = Math.max(answeredRound, entry.round);
    response.writeHead(status, { ...options.headers, ...headers, 'content-length': body.length }).end(body);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  return { origin: `http://127.0.0.1:${server.address().port}`, requests, close };
}
