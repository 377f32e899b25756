// Runs the main job in a browser that only gets an address, so that no driver is needed.
import { execFileSync, spawn } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { findFirefox } from '../../scripts/programs.mjs';
import { serve } from '../../scripts/static-server.mjs';

const newFolder = () => fs.mkdtempSync(path.join(os.tmpdir(), 'hgwasm-browser-'));

export const MAIN_JOB_PAGE = (dist) => `<!doctype html><title>main job</title><body><script type="module">
  import { createHg } from '${dist}/hgwasm.js'; import '${dist}/elements.js'; import { mainJob } from './main-job.js';
  mainJob(createHg);</script>`;

export function copyMainJob(folder) {
  fs.copyFileSync(`${import.meta.dirname}/main-job.js`, `${folder}/main-job.js`);
}

/** Puts what the job opens in a folder: the sample as an archive, and as the site that `hgwasm` publishes. */
export function placeSamples(folder, hgwasm = 'dist/node/hgwasm.js') {
  const unpacked = newFolder();
  fs.cpSync('web/public/sample.zip', `${folder}/sample.zip`);
  execFileSync('unzip', ['-q', `${folder}/sample.zip`, '-d', unpacked]);
  execFileSync(process.execPath, [hgwasm, 'publish', '-q', `${unpacked}/sample`, `${folder}/sample-site`]);
  fs.rmSync(unpacked, { recursive: true });
}

/** What real hg says the job should see. */
export function expectedReport(isSecureContext = true) {
  const cwd = newFolder();
  const script = `unzip -q ${path.resolve('web/public/sample.zip')}; cd "$(dirname "$(find . -name .hg)")"
    yes hello | head -20000 > NOTES; hg commit -qA -m 'Add notes' -d '0 0'; hg log --stat; printf '\\0'; hg verify`;
  const env = { PATH: process.env.PATH, HGRCPATH: '', HGUSER: 'test', HGENCODING: 'UTF-8' };
  const [log, verify] = execFileSync('sh', ['-ec', script], { cwd, env, encoding: 'utf8' }).split('\0');
  fs.rmSync(cwd, { recursive: true });
  const shown = { showsHistory: true, showsSite: true, showsRevset: true };
  return { log, verify, ...shown, isSolved: true, isPersistent: true, markCount: 10, isSecureContext };
}

export const parseReport = (url) => JSON.parse(decodeURIComponent(url.slice(url.indexOf('?') + 1)));

export const LAUNCHERS = {
  firefox: (url, home) => {
    // Firefox's own requests go to the test's server, and no further.
    const hostname = '127.0.0.1';
    const { port } = new URL(url);
    const proxy = {
      type: 1,
      http: hostname,
      http_port: +port,
      ssl: hostname,
      ssl_port: +port,
      failover_direct: false,
      allow_bypass: false,
    };
    const preferences = {
      ...Object.fromEntries(Object.entries(proxy).map(([key, value]) => [`network.proxy.${key}`, value])),
      'network.dns.disabled': true,
      'network.captive-portal-service.enabled': false,
      'network.connectivity-service.enabled': false,
      'datareporting.policy.dataSubmissionEnabled': false,
      'browser.preonboarding.enabled': false,
    };
    const lines = Object.entries(preferences).map((pair) => `user_pref(${JSON.stringify(pair).slice(1, -1)});\n`);
    fs.writeFileSync(`${home}/user.js`, lines.join(''));
    return [findFirefox(), '--headless', '--no-remote', '--profile', home, url];
  },
  // The test's server is the proxy here too, so that the insecure origin's name needs no lookup.
  webkit: (url) => ['xvfb-run', '-a', findMiniBrowser(), `--proxy=http://127.0.0.1:${new URL(url).port}`, url],
};

export function findMiniBrowser() {
  const folders = fs.existsSync('/usr/lib') ? fs.readdirSync('/usr/lib') : [];
  return folders
    .flatMap((folder) => ['4.1', '4.0'].map((version) => `/usr/lib/${folder}/webkit2gtk-${version}/MiniBrowser`))
    .find((file) => fs.existsSync(file));
}

export async function reportFrom(launcher, originKind = 'secure') {
  const home = newFolder();
  fs.mkdirSync(`${home}/www`);
  fs.writeFileSync(`${home}/www/index.html`, MAIN_JOB_PAGE('/dist'));
  placeSamples(`${home}/www`);
  copyMainJob(`${home}/www`);
  const server = await serve({ '/dist/': 'dist', '/': `${home}/www` });
  const [program, ...args] = launcher(`${server.origins[originKind]}/`, home);
  const child = spawn(program, args, { stdio: 'ignore', detached: true, env: { PATH: process.env.PATH, HOME: home } });
  const ended = new Promise((resolve) => child.on('exit', resolve));
  try {
    for (let waited = 0; waited < 80_000 && child.exitCode === null; waited += 100) {
      const report = server.requests.find(({ url }) => url.includes('/report?'));
      if (report) return parseReport(report.url);
      await new Promise((resolve) => setTimeout(resolve, 100));
    }
    throw new Error(`${program} reported nothing`);
  } finally {
    if (child.exitCode === null) process.kill(-Number(child.pid), 'SIGKILL');
    await Promise.all([ended, server.close()]);
    fs.rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  }
}
