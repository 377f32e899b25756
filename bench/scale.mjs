// How costs grow with a repository, and how much memory a very large one takes.
import fs from 'node:fs';
import { gzipSync } from 'node:zlib';
import { generateLongHistory } from './generate-long.mjs';
import { median, native } from './race.mjs';

const SIZES = { small: { changesets: 10_000, fileCount: 5000 }, large: { changesets: 100_000, fileCount: 50_000 } };

/** Times one command. Without `args` it times opening: from the import of the library to the first answer. */
async function timeInTab({ database, args }) {
  let started = performance.now();
  const hg = await (await import('/dist/hgwasm.js')).createHg({ database });
  if (args) started = performance.now();
  const { exitCode, stderr } = await hg.run(args ?? ['identify', '-r', 'tip'], { cwd: '/repo' });
  if (exitCode) throw new Error(stderr);
  return performance.now() - started;
}

async function loadInto({ database, url }) {
  const hg = await (await import('/dist/hgwasm.js')).createHg({ database });
  await hg.load(url, '/repo');
}

export async function scale({ browser, scratch, archiveOf, rounds }) {
  const inTab = (work, argument) => browser.inFreshTab('/files/blank.html', (page) => page.evaluate(work, argument));
  const rows = {};
  for (const [database, size] of Object.entries(SIZES)) {
    generateLongHistory(`${scratch}/${database}`, size);
    await inTab(loadInto, { database, url: browser.urlOf(archiveOf(database)) });
    const hash = native(
      ['log', '-r', String(size.changesets >> 1), '-T', '{node|short}'],
      `${scratch}/${database}`,
    ).stdout.toString();
    const operations = {
      opening: undefined,
      'log -l 50': ['log', '-l', '50'],
      'hash lookup': ['log', '-r', hash],
      'show a changeset': ['log', '-p', '-r', 'tip'],
      log: ['log'],
      'log -G': ['log', '-G'],
      'log -k': ['log', '-k', '77'],
      verify: ['verify'],
      'bundle -a': ['bundle', '-a', '-t', 'zstd-v2', '.hg/all.hg'],
    };
    for (const [title, args] of Object.entries(operations)) {
      const times = [];
      for (let round = 0; round <= rounds; round++) times.push(await inTab(timeInTab, { database, args }));
      rows[title] ??= {};
      rows[title][`${database} (ms)`] = Math.round(median(times.slice(1)));
    }
  }
  for (const row of Object.values(rows)) row.growth = Number((row['large (ms)'] / row['small (ms)']).toFixed(1));
  console.table(rows);
}

/** The memory of all the browser's processes in MB, without the file cache. Needs Linux. */
function memoryOf(processes) {
  const kilobytes = processes.flatMap(({ id }) => {
    const status = fs.existsSync(`/proc/${id}/status`) ? fs.readFileSync(`/proc/${id}/status`, 'latin1') : '';
    return Array.from(status.matchAll(/^Rss(?:Anon|Shmem):\s*(\d+)/gm), (match) => Number(match[1]));
  });
  return kilobytes.reduce((sum, size) => sum + size, 0) / 1024;
}

const STEPS = {
  'load 1 GB': (hg) => hg.load(document.querySelector('input').files[0], '/huge'),
  browse: async (hg) => {
    const repo = hg.repo('/huge');
    for (const { node } of (await repo.log({ limit: 1000 })).items.filter((_, at) => at % 5 === 0)) {
      const { files } = await repo.changeset(node);
      await Promise.all([repo.tree({ rev: node }), repo.diff({ rev: node }), repo.file({ rev: node, path: files[0] })]);
    }
  },
  'commit 200 MB and read it back': async (hg) => {
    const data = new Uint8Array(200e6);
    for (let at = 0; at < data.length; at += 1 << 17) crypto.getRandomValues(data.subarray(at, at + (1 << 16)));
    const digest = async (bytes) => new Uint8Array(await crypto.subtle.digest('SHA-1', bytes)).join();
    const expected = await digest(data);
    await hg.run(['init', '/one']);
    await hg.fs.writeFile('/one/big', data);
    await hg.run(['commit', '-A', '-m', 'Big', '-u', 'bench'], { cwd: '/one' });
    const { stdoutBytes } = await hg.run(['cat', '-r', '0', 'big'], { cwd: '/one' });
    if ((await digest(stdoutBytes)) !== expected) throw new Error('the file came back changed');
  },
};

export async function memory({ browser, scratch, archiveOf }) {
  generateLongHistory(`${scratch}/huge`, { changesets: 1000, fileCount: 1000, fileSize: 1 << 20 });
  await browser.inFreshTab('/files/blank.html', async (page) => {
    await page.setContent('<input type="file">');
    await page.setInputFiles('input', archiveOf('huge'));
    const processes = await browser.processes();
    const empty = memoryOf(processes);
    const hg = await page.evaluateHandle(`import('/dist/hgwasm.js').then(({ createHg }) => createHg())`);
    const rows = {};
    for (const [title, step] of Object.entries(STEPS)) {
      let peak = 0;
      const started = performance.now();
      const timer = setInterval(() => {
        peak = Math.max(peak, memoryOf(processes));
      }, 50);
      await hg.evaluate(step).finally(() => clearInterval(timer));
      rows[title] = {
        seconds: Number(((performance.now() - started) / 1000).toFixed(1)),
        'peak above an empty tab (MB)': Math.round(peak - empty),
      };
    }
    console.table(rows);
  });
}

export async function download({ browser, open }) {
  const sides = await open('repo');
  const before = browser.requests.length;
  await sides.ours(['log', '-l', '1']);
  const files = new Set(
    browser.requests.slice(before).flatMap(({ url }) => (url.startsWith('/dist/') ? url.slice(1) : [])),
  );
  const kilobytes = (names) =>
    (names.reduce((sum, name) => sum + gzipSync(fs.readFileSync(name)).length, 0) / 1000).toFixed(1);
  const shell = [...files].filter((name) => /hgwasm\.js|page-/.test(name));
  console.log(
    `Gzipped: hgwasm.js with its imports ${kilobytes(shell)} KB, all that a first log loads ${kilobytes([...files])} KB`,
  );
}
