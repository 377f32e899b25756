// The page's side of the fault trials: a cycle of operations, each of which changes the state, and a way to name a
// state.
import { createHg } from '/dist/hgwasm.js';

let hg;

async function run(...args) {
  const settings = ['extensions.rebase=', 'devel.default-date=0 0'].flatMap((setting) => ['--config', setting]);
  const { exitCode, stderr } = await hg.run([...args, ...settings], { cwd: '/r', env: { HGUSER: 'test' } });
  if (exitCode) throw new Error(`hg ${args[0]}: ${stderr}`);
}

/** Bytes that do not compress. */
function noise(seed, length) {
  let state = seed;
  return Uint8Array.from({ length }, () => {
    state = (state * 48271) % 2147483647;
    return state >> 8;
  });
}

const CYCLE = {
  load: () => hg.load('/start.tar', '/r'),
  write: () => hg.fs.writeFile('/r/large', noise(1, 400_000)),
  commit: () => run('commit', '-A', '-m', 'Large'),
  pull: () => run('pull', '.hg/first.hg'),
  merge: () => run('merge'),
  'commit of a merge': () => run('commit', '-m', 'Merge'),
  'second pull': () => run('pull', '.hg/incoming.hg'),
  'phase change': () => run('phase', '-fd', 'tip'),
  rebase: () => run('rebase', '-s', 'tip', '-d', '.'),
  // The ballast fills most of the first pack. Removing it makes the engine move the other files to a new one.
  compaction: () => hg.fs.rm('/r/.hg/ballast'),
  delete: () => hg.fs.rm('/r', { recursive: true }),
};
const names = Object.keys(CYCLE);

/** FNV-1a, as an insecure origin has no `crypto.subtle`. */
const digest = (bytes) =>
  `${bytes.length} ${bytes.reduce((hash, byte) => Math.imul(hash ^ byte, 16777619), 2166136261)}`;

const RIVAL_FILE = '/rival';
/** Too long to be stored with the file table, so each write makes a pack of its own. */
const rivalText = (count) => `${count} `.repeat(20_000);
let isRivalling = false;

globalThis.trial = {
  names,
  async open() {
    hg = await createHg({ database: 'faults' });
  },
  /** Terminates the worker. */
  close: () => hg.close(),
  step: (index) =>
    CYCLE[names[index % names.length]]().then(
      () => undefined,
      (error) => error.code ?? error.message,
    ),
  /** Resolves to the first failure. Each operation begins only after the one before was reported. */
  async play(index) {
    for (;;) {
      const failure = await this.step(index);
      if (failure) return failure;
      await globalThis.acknowledge(++index);
    }
  },
  /** For a second tab, which competes for the lock and sweeps the packs. It counts up in a file of its own. */
  async rival(count) {
    for (isRivalling = true; isRivalling; count++) {
      await hg.fs.writeFile(RIVAL_FILE, rivalText(count));
      await globalThis.acknowledgeRival(count);
    }
  },
  stopRival() {
    isRivalling = false;
  },
  async rivalCount() {
    if (!(await hg.fs.readdir('/')).includes('rival')) return 0;
    const text = await hg.fs.readText(RIVAL_FILE);
    return text === rivalText(parseInt(text)) ? parseInt(text) : NaN;
  },
  /** Every file's content, except for caches and files that hold times. */
  async state() {
    const all = await hg.fs.walk('/');
    const files = all.filter(({ path, type }) => type === 'file' && !/^rival|dirstate|cache\//.test(path));
    const contents = await Promise.all(
      files.map(async ({ path }) => `${path} ${digest(await hg.fs.readFile(`/${path}`))}`),
    );
    const repo = hg.repo('/r');
    return JSON.stringify([
      contents,
      files.length && [(await repo.status()).items, (await repo.refs()).workingParents],
    ]);
  },
  async export() {
    if (!(await hg.fs.readdir('/')).includes('r')) return undefined;
    const reader = new FileReader();
    const zip = await hg.save('/r');
    await new Promise((resolve) => Object.assign(reader, { onload: resolve }).readAsDataURL(zip));
    return reader.result.split(',')[1];
  },
};
