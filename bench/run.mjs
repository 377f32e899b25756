// npm run bench -- [REPO] [--suite NAME]... [--only TEXT] [--rounds N]. The method is in docs/performance.md.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { startBrowser } from './browser.mjs';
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
const LONG_SUITES = { scrolling, scale, memory, kernels, git };
const ALL_SUITES = { ...SUITES, ...LONG_SUITES };

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    rounds: { type: 'string', default: '5' },
    only: { type: 'string', default: '' },
    suite: { type: 'string', multiple: true, default: Object.keys(SUITES) },
  },
});
const unknown = options.suite.find((name) => !Object.hasOwn(ALL_SUITES, name));
if (unknown) throw new Error(`there is no suite ${unknown}; choose from ${Object.keys(ALL_SUITES).join(', ')}`);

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
        if (new RegExp(options.only).test(title))
          rows[title] = await race(operation.sides ?? sides, operation, tools.rounds);
      console.table(rows);
      return rows;
    },
  };
  await ALL_SUITES[name](tools).finally(browser.close);
}

try {
  if (positionals[0])
    fs.cpSync(path.resolve(process.env.INIT_CWD ?? '.', positionals[0], '.hg'), `${scratch}/repo/.hg`, {
      recursive: true,
    });
  else generateRepository(`${scratch}/repo`, { changesets: 2000, fileCount: 200, lineCount: 300 }, env);
  fs.writeFileSync(`${scratch}/blank.html`, '<!doctype html><title>bench</title>');
  console.log(`${os.cpus().length} × ${os.cpus()[0].model}, ${native(['version', '-q']).stdout.toString().trim()}`);
  for (const name of options.suite) await runSuite(name);
} finally {
  fs.rmSync(scratch, { recursive: true, force: true });
}
