// Work in a folder of 10,000 files, and the size of the store that commits leave.
import fs from 'node:fs';
import path from 'node:path';
import { generateRepository } from './generate.mjs';
import { env, native, Sides } from './race.mjs';

const TIP = ['log', '-r', 'tip', '-T', '{node}'];

export async function working({ scratch, open, race }) {
  generateRepository(`${scratch}/wide`, { changesets: 1, fileCount: 10_000, lineCount: 60 }, env);
  const sides = await open('wide');
  await race(sides, {
    status: { args: ['status'] },
    'commit (1 file)': {
      prepare: (round) => sides.write('src/part0/file0.c', `round ${round}\n`),
      args: ['commit', '-m', 'Edit', '-d', '0 0'],
      check: TIP,
    },
    'update from null': {
      prepare: () => sides.run('update', 'null'),
      args: ['update', 'tip'],
      check: ['status', '-A'],
    },
  });
}

async function storedBytes(hg, folder) {
  const sizeOf = async (file) => {
    const { type, size } = await hg.fs.stat(file);
    if (type !== 'directory') return /\.[id]$/.test(file) ? size : 0;
    const sizes = await Promise.all((await hg.fs.readdir(file)).map((name) => sizeOf(`${file}/${name}`)));
    return sizes.reduce((sum, one) => sum + one, 0);
  };
  return sizeOf(folder);
}

/** Both sides import the repository's first-parent history as patches, into a store that uses zlib. */
export async function size({ browser, scratch }) {
  const sides = new Sides(browser, `${scratch}/size`);
  const revs = 'first(sort(_firstancestors(tip)), 2000)';
  fs.mkdirSync(sides.cwd);
  fs.writeFileSync(`${sides.cwd}/patches`, native(['export', '--git', '-r', revs], `${scratch}/repo`).stdout);
  await sides.upload('patches');
  await sides.run('init', '--config', 'format.revlog-compression=zlib');
  await sides.run('import', '-q', 'patches');

  const store = `${sides.cwd}/.hg/store`;
  const revlogs = fs.readdirSync(store, { recursive: true }).filter((name) => /\.[id]$/.test(name));
  const theirs = revlogs.reduce((sum, name) => sum + fs.statSync(path.join(store, name)).size, 0);
  const ours = await browser.withEngine(storedBytes, store);
  const isEqual = sides.theirs(TIP).result === (await sides.ours(TIP)).result && theirs > 0;
  if (!isEqual) process.exitCode = 1;
  const count = Number(sides.theirs(['log', '-r', 'tip', '-T', '{rev}']).stdout) + 1;
  console.log(
    `Revlogs of ${count} commits: hg ${theirs} bytes, hgwasm ${ours} (${((100 * ours) / theirs).toFixed(1)}%); hashes ${isEqual ? 'equal' : 'DIFFERENT'}`,
  );
}
