// Servers on loopback for browser tests: real hg serve, the documented proxy, and one that misbehaves on request.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { findNginx, findProgram } from '../../scripts/programs.mjs';
import { newFolder, oracleEnvironment } from './oracle.mjs';
import { PasswordGuard } from './password-guard.mjs';

const stoppers = new Map();

function keep(port, stop) {
  stoppers.set(`http://127.0.0.1:${port}`, stop);
  return `http://127.0.0.1:${port}`;
}

async function listen(handler) {
  const server = http.createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return keep(server.address().port, () => server.close().closeAllConnections());
}

function stopServer(origin) {
  stoppers.get(origin)();
  stoppers.delete(origin);
}

async function hgServe(root, settings = []) {
  const config = ['web.push_ssl=no', 'web.allow-push=*', 'web.accesslog=/dev/null', ...settings].flatMap((setting) => [
    '--config',
    setting,
  ]);
  const child = spawn(findProgram('hg'), ['serve', '-R', root, '-a', '127.0.0.1', '-p', '0', ...config], {
    env: oracleEnvironment(),
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const [line] = await once(child.stdout, 'data');
  return keep(/:(\d+)\)/.exec(line)[1], () => child.kill());
}

/** nginx with the configuration in the docs. `login` is `user:password`. */
async function documentedProxy(upstream, pageOrigin, login) {
  const folder = newFolder();
  const origin = await listen();
  stopServer(origin);
  const auth = login ? `auth_basic "hg"; auth_basic_user_file ${folder}/users;` : '';
  const server = /```nginx\n([^`]*)```/
    .exec(fs.readFileSync('docs/exchange.md', 'utf8'))[1]
    .replace('127.0.0.1:8080', new URL(origin).host)
    .replace('https://app.example.com', pageOrigin)
    .replace('http://127.0.0.1:8000;', `${upstream}; ${auth}`);
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi']
    .map((kind) => `${kind}_temp_path ${folder}/${kind};`)
    .join(' ');
  fs.writeFileSync(`${folder}/users`, `${login?.replace(':', ':{PLAIN}')}\n`);
  fs.writeFileSync(
    `${folder}/conf`,
    `daemon off; master_process off; pid ${folder}/pid; events {} http { access_log off; ${temporary} ${server} }`,
  );
  const child = spawn(findNginx(), ['-e', `${folder}/errors`, '-c', `${folder}/conf`], { stdio: 'inherit' });
  while (!fs.existsSync(`${folder}/pid`) && child.exitCode === null)
    await new Promise((resolve) => setTimeout(resolve, 20));
  return keep(new URL(origin).port, () => child.kill());
}

const CORS = {
  'access-control-allow-origin': '*',
  'access-control-allow-headers': 'authorization, *',
  'access-control-expose-headers': '*',
};
const logs = new Map();

async function listenWithCors(handler) {
  const log = [];
  const origin = await listen((request, response) => {
    for (const header of Object.entries(CORS)) response.setHeader(...header);
    if (request.method === 'OPTIONS') return response.end();
    log.push({ url: request.url, headers: request.headers });
    return handler(request, response, log.at(-1));
  });
  logs.set(origin, log);
  return origin;
}

const FAULTS = {
  drop: (response, body) => response.write(body.subarray(0, body.length >> 1), () => response.destroy()),
  stall: (response, body) => response.write(body.subarray(0, body.length >> 1)),
  truncate: (response, body) => response.end(body.subarray(0, body.length >> 1)),
  corrupt: (response, body) => response.end(body.fill(7, body.length >> 1, (body.length >> 1) + 9)),
  html: (response) => response.setHeader('content-type', 'text/html').end('<html>Maintenance</html>'),
};

/** Reads a body at a pace of bytes a second. At a pace of 0 it reads nothing. */
async function readBody(request, pace = Infinity) {
  if (!pace) await once(request.socket, 'close');
  const pieces = [];
  const started = Date.now();
  let size = 0;
  for await (const piece of request) {
    pieces.push(piece);
    size += piece.length;
    const ahead = started + (size / pace) * 1000 - Date.now();
    if (ahead > 0) await new Promise((resolve) => setTimeout(resolve, ahead));
  }
  return Buffer.concat(pieces);
}

/**
 * Passes requests on. `fault` spoils the answer to getbundle, `beforePush` is a script, `redirect` an origin, `guard`
 * the options of a `PasswordGuard`, and `pace` slows uploads down.
 */
function relay(upstream, { fault, beforePush, redirect, without, guard, pace } = {}) {
  const passwordGuard = guard && new PasswordGuard(guard);
  return listenWithCors(async (request, response) => {
    const upload = await readBody(request, request.url.includes('unbundle') ? pace : undefined).catch((error) => error);
    if (upload instanceof Error) return response.destroy();
    if (passwordGuard && !passwordGuard.admits(request, upload, response)) return response.writeHead(401).end();
    if (redirect) return response.writeHead(301, { location: redirect + request.url }).end();
    if (beforePush && request.url.includes('unbundle'))
      execFileSync('bash', ['-ec', beforePush], { env: oracleEnvironment() });
    const headers = Object.fromEntries(
      Object.entries(request.headers).filter(([name]) => /^(x-hg|content-type)/.test(name)),
    );
    const init = request.method === 'POST' ? { method: 'POST', body: upload } : {};
    const answer = await fetch(upstream + request.url, { headers, ...init });
    let body = Buffer.from(await answer.arrayBuffer());
    if (without && request.url.includes('capabilities'))
      body = body
        .toString()
        .split(' ')
        .filter((word) => !without.includes(word.split('=')[0]))
        .join(' ');
    Object.assign(response.setHeader('content-type', answer.headers.get('content-type')), {
      statusCode: answer.status,
    });
    return fault && request.url.includes('getbundle') ? FAULTS[fault](response, body) : response.end(body);
  });
}

function staticHost(folder, { hasRanges = true, hasFallbackPage = false } = {}) {
  return listenWithCors((request, response, entry) => {
    const file = folder + decodeURIComponent(request.url.split('?')[0]);
    if (!fs.statSync(file, { throwIfNoEntry: false })?.isFile())
      return hasFallbackPage ? FAULTS.html(response) : response.writeHead(404).end();
    const data = fs.readFileSync(file);
    const [, start, last] = (hasRanges && data.length && /(\d+)-(\d+)/.exec(request.headers.range)) || [];
    const sent = start ? data.subarray(Number(start), Number(last) + 1) : data;
    entry.size = sent.length;
    if (start)
      response.writeHead(206, { 'content-range': `bytes ${start}-${Number(start) + sent.length - 1}/${data.length}` });
    return response.end(sent);
  });
}

export const servers = {
  hgServe,
  documentedProxy,
  relay,
  staticHost,
  stopServer,
  requestsTo: (origin) => logs.get(origin),
};

export const serverCommands = Object.fromEntries(
  Object.entries(servers).map(([name, run]) => [name, (_context, ...args) => run(...args)]),
);
