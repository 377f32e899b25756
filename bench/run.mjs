// npm run bench -- [REPO] [--suite NAME]... [--only TEXT] [--rounds N]
// For `clicks` also [--pages N] [--seed N] [--without-hgweb] [--at-once N]. The method is in docs/performance.md.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { startBrowser } from './browser.mjs';
import { publishing } from './clicks/publishing.mjs';
import { clicks, clicksLong } from './clicks/suites.mjs';
import { exchange } from './exchange.mjs';
import { generateRepository } from './generate.mjs';
import { git } from './git.mjs';
import { history, loading } from './history.mjs';
import { kernels } from './kernels.mjs';
import { env, native, race, Sides } from './race.mjs';
import { playground } from './playground.mjs';
import { rebase } from './rebase.mjs';
import { download, memory, scale } from './scale.mjs';
import { speed } from './speed.mjs';
import { scrolling, viewer } from './viewer.mjs';
import { size, working } from './working.mjs';

const SUITES = { loading, history, working, size, exchange, viewer, speed, download, rebase, playground };
/** These take long or need more programs, and run only when named. */
const LONG_SUITES = { scrolling, scale, memory, kernels, git, clicks, 'clicks-long': clicksLong, publishing };
/** These generate their own repositories. */
const SELF_SUPPLIED = ['clicks-long', 'publishing'];
const ALL_SUITES = { ...SUITES, ...LONG_SUITES };

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    rounds: { type: 'string', default: '5' },
    only: { type: 'string', default: '' },
    pages: { type: 'string', default: '50' },
    seed: { type: 'string', default: '1' },
    'at-once': { type: 'string', default: '1' },
    'without-hgweb': { type: 'boolean', default: false },
    suite: { type: 'string', multiple: true, default: Object.keys(SUITES) },
  },
});
const unknown = options.suite.find((name) => !Object.hasOwn(ALL_SUITES, name));
if (unknown) throw new Error(`there is no suite ${unknown}; choose from ${Object.keys(ALL_SUITES).join(', ')}`);

function countOf(name) {
  if (!/^[1-9]\d*$/.test(options[name]))
    throw new Error(`--${name} takes a whole number from 1 up, not ${options[name]}`);
  return Number(options[name]);
}

const clickOptions = {
  pageCount: countOf('pages'),
  seed: countOf('seed'),
  atOnce: countOf('at-once'),
  withHgweb: !options['without-hgweb'],
};
const isChosen = (title) => new RegExp(options.only).test(title);

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'hgwasm-bench-')));

function archiveOf(name) {
  execFileSync('tar', ['cf', `${scratch}/${name}.tar`, '-C', `${scratch}/${name}`, '.']);
  return `${scratch}/${name}.tar`;
}

/** Each suite gets a browser of its own, so that it finds nothing of the others in storage. */
async function runSuite(name) {
  const browser = await startBrowser(scratch, name);
  console.log(`\n${name} (Chromium ${browser.version})`);
  const tools = {
    browser,
    scratch,
    archiveOf,
    isChosen,
    clickOptions,
    isRepoGiven: positionals.length > 0,
    rounds: Number(options.rounds),
    async open(folder) {
      await browser.withEngine(
        (hg, [url, at]) => hg.load(url, at),
        [browser.urlOf(archiveOf(folder)), `${scratch}/${folder}`],
      );
      return new Sides(browser, `${scratch}/${folder}`);
    },
    async race(sides, operations) {
      const rows = {};
      for (const [title, operation] of Object.entries(operations))
        if (isChosen(title)) rows[title] = await race(operation.sides ?? sides, operation, tools.rounds);
      console.table(rows);
      return rows;
    },
  };
  try {
    await ALL_SUITES[name](tools);
  } finally {
    await browser.close();
  }
}

try {
  if (positionals[0])
    fs.cpSync(path.resolve(process.env.INIT_CWD ?? '.', positionals[0], '.hg'), `${scratch}/repo/.hg`, {
      recursive: true,
    });
  else if (options.suite.some((name) => !SELF_SUPPLIED.includes(name)))
    generateRepository(`${scratch}/repo`, { changesets: 2000, fileCount: 200, lineCount: 300 }, env);
  fs.writeFileSync(`${scratch}/blank.html`, '<!doctype html><title>bench</title>');
  console.log(`${os.cpus().length} × ${os.cpus()[0].model}, ${native(['version', '-q']).stdout.toString().trim()}`);
  for (const name of options.suite) await runSuite(name);
} finally {
  fs.rmSync(scratch, { recursive: true, force: true });
}
