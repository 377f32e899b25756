// Clone, log and checkout beside isomorphic-git, on the same history in Git form. Needs Debian's git and mercurial-git.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { build } from 'vite';
import { env, median } from './race.mjs';
import { startHgServe } from './hg-serve.mjs';

/** Both servers behind one address that adds CORS headers: Git below /git, and hg serve for the rest. */
async function serveBoth(gitFolder, hgOrigin) {
  const server = http.createServer((request, response) => {
    for (const name of ['origin', 'headers']) response.setHeader(`access-control-allow-${name}`, '*');
    if (request.method === 'OPTIONS') return response.end();
    if (!request.url.startsWith('/git/')) {
      const { method, headers } = request;
      return request.pipe(
        http.request(hgOrigin + request.url, { method, headers }, (reply) =>
          reply.pipe(response.writeHead(reply.statusCode, reply.headers)),
        ),
      );
    }
    const lists = request.method === 'GET';
    const child = spawn('git', ['upload-pack', '--stateless-rpc', ...(lists ? ['--advertise-refs'] : []), gitFolder]);
    response.setHeader('content-type', `application/x-git-upload-pack-${lists ? 'advertisement' : 'result'}`);
    if (lists) response.write('001e# service=git-upload-pack\n0000');
    request.pipe(child.stdin);
    return child.stdout.pipe(response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server;
}

async function timeGit({ step, origin, dir }) {
  const { git, http: client, FileSystem } = await import('/files/git/git-page.js');
  const common = { fs: new FileSystem('git'), dir, cache: {} };
  await common.fs.promises.readdir('/');
  const started = performance.now();
  if (step === 'clone') await git.clone({ ...common, http: client, url: `${origin}/git`, noCheckout: true });
  if (step === 'log') await git.log({ ...common, ref: 'origin/master' });
  if (step === 'checkout') await git.checkout({ ...common, ref: 'master' });
  await common.fs.promises.flush();
  return performance.now() - started;
}

async function timeHg(hg, { step, origin, dir }) {
  const args = {
    clone: ['clone', '-U', origin, dir],
    log: ['log', '-R', dir, '-r', 'reverse(::default)'],
    checkout: ['update', '-R', dir, 'default'],
  };
  const started = performance.now();
  const { exitCode, stderr } = await hg.run(args[step]);
  if (exitCode) throw new Error(stderr);
  return performance.now() - started;
}

export async function git({ browser, scratch, rounds }) {
  const gitFolder = `${scratch}/repo.git`;
  fs.cpSync(`${scratch}/repo`, `${scratch}/converted`, { recursive: true });
  execFileSync(
    'sh',
    [
      '-ec',
      `git init -q --bare -b master "$0"; hg bookmark -f -r default master; hg --config extensions.hggit= push -q "$0"; git -C "$0" gc -q`,
      gitFolder,
    ],
    { cwd: `${scratch}/converted`, env },
  );
  await build({
    configFile: false,
    logLevel: 'error',
    define: { global: 'globalThis' },
    build: { outDir: `${scratch}/git`, lib: { entry: 'bench/git-page.mjs', formats: ['es'], fileName: 'git-page' } },
  });
  const hgServe = await startHgServe(`${scratch}/repo`);
  const server = await serveBoth(gitFolder, hgServe.origin);
  const times = { clone: [], log: [], checkout: [] };
  for (let round = 0; round < rounds; round++) {
    for (const [step, pairs] of Object.entries(times)) {
      const task = { step, origin: `http://127.0.0.1:${server.address().port}`, dir: `/round${round}` };
      pairs.push([
        await browser.inFreshTab('/files/blank.html', (page) => page.evaluate(timeGit, task)),
        await browser.withEngine(timeHg, task),
      ]);
    }
  }
  server.close();
  hgServe.stop();
  const row = (pairs) =>
    Object.fromEntries(
      ['isomorphic-git (ms)', 'hgwasm (ms)'].map((title, side) => [
        title,
        Math.round(median(pairs.map((pair) => pair[side]))),
      ]),
    );
  console.table(Object.fromEntries(Object.entries(times).map(([step, pairs]) => [step, row(pairs)])));
}
