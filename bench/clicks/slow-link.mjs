// A loopback server that answers as a distant host does, and logs when it sent what.
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import zlib from 'node:zlib';
import { contentType } from '../../scripts/static-server.mjs';

const LATENCY_MS = 100;
const BYTES_PER_MS = 10e6 / 8 / 1000;
/** Responses take turns on the link, in bursts of this size. */
const BURST_BYTES = 8192;

const gzip = promisify(zlib.gzip);

async function encode(status, type, body) {
  const packed = await gzip(body);
  const isSmaller = packed.length < body.length;
  const sent = isSmaller ? packed : body;
  const headers = {
    date: new Date().toUTCString(),
    connection: 'keep-alive',
    'content-type': type,
    'content-length': sent.length,
  };
  if (isSmaller) headers['content-encoding'] = 'gzip';
  return { status, headers, body: sent };
}

function sizeOfHead(status, headers) {
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
  return `HTTP/1.1 ${status} ${http.STATUS_CODES[status]}\r\n${lines.join('')}\r\n`.length;
}

/** Answers with the files of a folder. Each is compressed once, as a static host keeps them. */
export function filesOf(folder) {
  const answers = new Map();
  const read = (file) =>
    fs.statSync(file, { throwIfNoEntry: false })?.isFile()
      ? encode(200, contentType(file), fs.readFileSync(file))
      : encode(404, 'text/plain', Buffer.alloc(0));
  return (url) => {
    const file = path.join(folder, new URL(url, 'http://localhost').pathname.replace(/\/$/, '/index.html'));
    if (!answers.has(file)) answers.set(file, read(file));
    return answers.get(file);
  };
}

/** Answers with what another server on loopback answers. */
export function proxyOf(origin) {
  return async (url) => {
    const response = await new Promise((resolve, reject) => http.get(origin + url, resolve).on('error', reject));
    return encode(response.statusCode, response.headers['content-type'], await buffer(response));
  };
}

/**
 * Serves `answer` over a link of its own. Each entry of `log` has a request's `url`, its `start`, its `end` once it has
 * one, and the `bursts` that were sent, with their headers. Times are `Date.now()`, a clock that pages share.
 */
export async function startSlowLink(answer) {
  const log = [];
  let freeAt = 0;

  async function respond(request, response) {
    const entry = { url: request.url, start: Date.now(), end: undefined, bursts: [] };
    log.push(entry);
    await sleep(LATENCY_MS);
    const { status, headers, body } = await answer(request.url);
    response.writeHead(status, headers);
    let headerBytes = sizeOfHead(status, headers);
    // Going by when the last burst was due, and not by when its timer fired, keeps late timers from slowing the link.
    let dueAt = Date.now();
    for (let offset = 0; offset === 0 || offset < body.length; offset += BURST_BYTES) {
      const burst = body.subarray(offset, offset + BURST_BYTES);
      const bytes = headerBytes + burst.length;
      headerBytes = 0;
      dueAt = Math.max(dueAt, freeAt) + bytes / BYTES_PER_MS;
      freeAt = dueAt;
      if (dueAt > Date.now()) await sleep(dueAt - Date.now());
      if (response.destroyed) return;
      entry.bursts.push({ time: Date.now(), bytes });
      response.write(burst);
    }
    entry.end = entry.bursts.at(-1).time;
    response.end();
  }

  const server = http.createServer((request, response) =>
    respond(request, response).catch((error) => {
      // A tab that has closed may leave a request to a server that has stopped since.
      if (!response.destroyed) throw error;
    }),
  );
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  return { origin: `http://127.0.0.1:${server.address().port}`, log, close };
}
