// What publishing costs, and what it writes.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { generateLongHistory } from '../generate-long.mjs';
import { generateRepository } from '../generate.mjs';
import { env } from '../race.mjs';
import { megabytes, sum, verdict } from './figures.mjs';

const STORE_MEGABYTES = [100, 400, 1600];
const TRACKED_FILES = 6000;
const MOST_FILES = 1000;

export function publish(root, folder) {
  const preload = new URL('peak-memory.mjs', import.meta.url).href;
  const started = performance.now();
  const { status, signal, stderr, output } = spawnSync(
    process.execPath,
    ['--import', preload, 'dist/node/hgwasm.js', 'publish', root, folder],
    { env, stdio: ['ignore', 'ignore', 'pipe', 'pipe'] },
  );
  if (status !== 0) throw new Error(`publishing ${root} ended with ${signal ?? status}: ${stderr.toString()}`);
  return { seconds: Number(((performance.now() - started) / 1000).toFixed(1)), peakBytes: Number(output[3]) };
}

/** The files below a folder, as `{ name, size, mtimeMs }`. */
export function listFiles(folder) {
  return fs.readdirSync(folder, { recursive: true, encoding: 'utf8' }).flatMap((name) => {
    const stats = fs.statSync(`${folder}/${name}`);
    return stats.isFile() ? [{ name, size: stats.size, mtimeMs: stats.mtimeMs }] : [];
  });
}

export const totalSize = (files) => sum(files.map(({ size }) => size));

function publishGenerated(scratch, generate) {
  const [root, folder] = ['generated', 'generated-site'].map((name) => `${scratch}/${name}`);
  generate(root);
  const { seconds, peakBytes } = publish(root, folder);
  const files = listFiles(folder);
  const row = {
    'store MB': megabytes(totalSize(listFiles(`${root}/.hg/store`))),
    seconds,
    'peak MB': megabytes(peakBytes),
    'site MB': megabytes(totalSize(files)),
    files: files.length,
  };
  for (const made of [root, folder]) fs.rmSync(made, { recursive: true });
  return row;
}

export function publishing({ scratch, isChosen }) {
  const rows = {};
  for (const size of STORE_MEGABYTES) {
    const title = `store of ${size} MB`;
    const shape = { changesets: size, fileCount: size, fileSize: 1e6 };
    if (isChosen(title)) rows[title] = publishGenerated(scratch, (root) => generateLongHistory(root, shape));
  }
  const title = `${TRACKED_FILES} tracked files`;
  if (isChosen(title)) {
    const shape = { changesets: 200, fileCount: TRACKED_FILES, lineCount: 100 };
    const row = publishGenerated(scratch, (root) => generateRepository(root, shape, env));
    rows[title] = { ...row, [`under ${MOST_FILES} files`]: verdict(row.files < MOST_FILES) };
  }
  console.table(rows);
}
