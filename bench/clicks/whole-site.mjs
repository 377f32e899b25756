// The site as a whole: its first screen, its size, and what one more commit rewrites.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { env } from '../race.mjs';
import { Draws } from './draws.mjs';
import { kilobytes, megabytes, percentile, verdict } from './figures.mjs';
import { listFiles, publish, totalSize } from './publishing.mjs';
import { visitSite } from './visits.mjs';

const COMMITS = 5;

const limited = (value, limit) => ({ value, target: limit, met: verdict(value <= limit) });

export async function firstScreen({ browser, site }) {
  const { cost, close } = await visitSite(browser, site, { view: 'summary', route: '' });
  await close();
  console.table({
    'first screen: code KB': limited(kilobytes(cost.codeBytes), 100),
    'first screen: data KB': { value: kilobytes(cost.dataBytes) },
    'first screen: round trips for data': { value: cost.roundTrips },
    'first screen: ms': { value: Math.round(cost.milliseconds) },
  });
}

export function siteSize({ root, folder, published }) {
  const files = listFiles(folder);
  const storeSize = totalSize(listFiles(`${root}/.hg/store`).filter(({ name }) => !name.startsWith('undo')));
  const largest = files.reduce((most, { size }) => Math.max(most, size), 0);
  console.table({
    'publishing: seconds': { value: published.seconds },
    'publishing: peak MB': { value: megabytes(published.peakBytes) },
    'store MB': { value: megabytes(storeSize) },
    'site MB': { value: megabytes(totalSize(files)) },
    'site over store': limited(Number((totalSize(files) / storeSize).toFixed(2)), 3),
    files: limited(files.length, 15_000),
    'largest file MB': limited(megabytes(largest), 20),
  });
}

/** Puts a line at the start of a file of the tip. A patch needs no checkout, which takes long with many files. */
function commitLine(root, path) {
  const hg = (args, input) => execFileSync('hg', ['--cwd', root, '-q', ...args], { env, input });
  const patch = `diff --git a/${path} b/${path}\n--- a/${path}\t\n+++ b/${path}\t\n@@ -0,0 +1,1 @@\n+One more line\n`;
  hg(['debugrebuilddirstate', '-r', 'tip']);
  hg(['import', '--bypass', '-m', `Add a line to ${path}`, '-d', '2000000000 0', '-'], patch);
}

/** Commits to a copy of the repository, and publishes that over the site. */
export async function republishing({ root, folder, scratch, oracle, seed }) {
  const copy = `${scratch}/copy/${root.split('/').at(-1)}`;
  fs.cpSync(`${root}/.hg`, `${copy}/.hg`, { recursive: true });
  const draws = new Draws(oracle, seed, 'republishing');
  const texts = await oracle.tipTexts();
  const runs = Array.from({ length: COMMITS }, () => {
    commitLine(copy, draws.oneOf(texts).path);
    const before = new Map(listFiles(folder).map(({ name, mtimeMs }) => [name, mtimeMs]));
    const { seconds } = publish(copy, folder);
    const written = listFiles(folder).filter(({ name, mtimeMs }) => before.get(name) !== mtimeMs);
    return { seconds, size: kilobytes(totalSize(written)) };
  });
  fs.rmSync(copy, { recursive: true });
  const sizes = runs.map(({ size }) => size);
  const times = runs.map(({ seconds }) => seconds);
  console.table({
    [`KB rewritten after a commit: median of ${COMMITS}`]: limited(percentile(sizes, 50), 1000),
    'KB rewritten: worst': limited(percentile(sizes, 100), 1000),
    'seconds: median': { value: percentile(times, 50) },
  });
}
