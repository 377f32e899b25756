// Installs the committed package outside the checkout, from a tarball and from a git URL, and uses it in every way.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { chromium } from 'playwright';
import { copyMainJob, expectedReport, MAIN_JOB_PAGE, parseReport, placeSamples } from '../tests/support/browsers.mjs';
import { chromiumOptions } from './programs.mjs';
import { serve } from './static-server.mjs';

const ENTRY =
  "import { createHg } from 'hgwasm';\nimport 'hgwasm/elements';\nimport { mainJob } from './main-job.js';\nmainJob(createHg);\n";
const TOOLS = ['vite@8', 'webpack@5', 'webpack-cli@6', 'typescript@5'];

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'hgwasm-package-')));
const run = (cwd, program, ...args) =>
  execFileSync(program, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] });
const browser = await chromium.launch(chromiumOptions());
const expected = expectedReport();

async function expectMainJob(url) {
  const page = await browser.newPage();
  const problems = [];
  page.on('pageerror', (error) => problems.push(error.message));
  const reported = page.waitForRequest(/\/report\?/, { timeout: 90_000 });
  await page.goto(url);
  assert.deepEqual(parseReport((await reported).url()), expected);
  assert.deepEqual(problems, []);
  await page.close();
}

const commandIn = (app) => `${app}/node_modules/hgwasm/dist/node/hgwasm.js`;

async function expectServed(app, folder = app) {
  placeSamples(folder, commandIn(app));
  const server = await serve({ '/': folder });
  await expectMainJob(server.origin).finally(server.close);
}

const USES = {
  async 'Vite, dev'(app) {
    fs.writeFileSync(`${app}/index.html`, '<!doctype html><body><script type="module" src="/src/index.js"></script>');
    placeSamples(`${app}/public`, commandIn(app));
    const vite = spawn('node', ['node_modules/vite/bin/vite.js', '--host', '127.0.0.1', '--port', '0'], {
      cwd: app,
      env: { ...process.env, NO_COLOR: '1' },
    });
    const url = await new Promise((resolve, reject) => {
      vite.on('exit', () => reject(new Error('vite ended')));
      vite.stdout.on('data', (text) => /http:\S+/.test(text) && resolve(/http:\S+/.exec(text)[0]));
    });
    await expectMainJob(url).finally(() => vite.kill());
  },
  'Vite, build'(app) {
    run(app, 'npx', 'vite', 'build', '--outDir', 'by-vite');
    return expectServed(app, `${app}/by-vite`);
  },
  webpack(app) {
    run(app, 'npx', 'webpack', '--mode', 'production', '--output-path', 'by-webpack');
    fs.writeFileSync(`${app}/by-webpack/index.html`, '<!doctype html><body><script src="main.js"></script>');
    return expectServed(app, `${app}/by-webpack`);
  },
  'a script tag'(app) {
    fs.writeFileSync(`${app}/index.html`, MAIN_JOB_PAGE('./node_modules/hgwasm/dist'));
    copyMainJob(app);
    return expectServed(app);
  },
  'the command'(app) {
    const hgwasm = (...args) => run(app, 'node_modules/.bin/hgwasm', ...args);
    hgwasm('init', 'repo');
    fs.writeFileSync(`${app}/repo/a`, 'a');
    hgwasm('-R', 'repo', 'commit', '-A', '-u', 'test', '-m', 'first');
    assert.equal(hgwasm('-R', 'repo', 'log'), run(app, 'hg', '-R', 'repo', 'log'));
    assert.match(hgwasm('publish', 'repo', 'site'), /published 1 changesets/);
    assert.match(fs.readFileSync(`${app}/site/THIRD-PARTY-NOTICES.txt`, 'utf8'), /^Zstandard: /m);
  },
  types(app) {
    fs.copyFileSync('tests/support/typed-use.ts', `${app}/typed-use.mts`);
    const options = ['--noEmit', '--strict', '--target', 'es2022', '--typeRoots', 'none'];
    for (const module of ['nodenext', 'preserve'])
      run(app, 'npx', 'tsc', ...options, '--module', module, 'typed-use.mts');
  },
  'server-side rendering'(app) {
    const script =
      "import { createHg } from 'hgwasm'; import { HgHistory } from 'hgwasm/elements'; console.log(typeof createHg, typeof HgHistory)";
    assert.equal(run(app, 'node', '--input-type=module', '-e', script), 'function function\n');
  },
};

function pack() {
  run('.', 'node', 'scripts/ensure-installed.mjs');
  run('.', 'npm', 'pack', '--pack-destination', scratch);
  return path.join(
    scratch,
    fs.readdirSync(scratch).find((name) => name.endsWith('.tgz')),
  );
}

const SOURCES = { tarball: pack, git: () => `git+file://${process.cwd()}` };

try {
  for (const source of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SOURCES)) {
    const app = `${scratch}/${source}`;
    fs.mkdirSync(`${app}/src`, { recursive: true });
    fs.writeFileSync(`${app}/package.json`, '{ "private": true, "type": "module" }');
    fs.writeFileSync(`${app}/src/index.js`, ENTRY);
    copyMainJob(`${app}/src`);
    run(app, 'npm', 'install', '--no-audit', '--no-fund', SOURCES[source](), ...TOOLS);
    for (const [name, use] of Object.entries(USES)) {
      try {
        await use(app);
        console.log(`${source}, ${name}: works`);
      } catch (error) {
        console.log(`${source}, ${name}: FAILS\n${error.stdout ?? ''}${error.message}`);
        process.exitCode = 1;
      }
    }
  }
} finally {
  await browser.close();
  fs.rmSync(scratch, { recursive: true, force: true });
}
