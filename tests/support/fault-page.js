// The page's side of the fault trials: a cycle of operations, each of which changes the state, and a way to name a state.
import { createHg } from '/dist/hgwasm.js';

let hg;

async function run(...args) {
  const settings = ['extensions.rebase=', 'devel.default-date=0 0'].flatMap((setting) => ['--config', setting]);
  const { exitCode, stderr } = await hg.run([...args, ...settings], { cwd: '/r', env: { HGUSER: 'test' } });
  if (exitCode) throw new Error(`hg ${args[0]}: ${stderr}`);
}

const noise = (seed, length) => Uint8Array.from({ length }, () => (seed = (seed * 48271) % 2147483647) >> 8);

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
  // This leaves the loaded pack mostly dead, so that the rest moves out of it.
  compaction: () => hg.fs.rm('/r/.hg/ballast'),
  delete: () => hg.fs.rm('/r', { recursive: true }),
};
const names = Object.keys(CYCLE);

const digest = async (bytes) => Array.from(new Uint8Array(await crypto.subtle.digest('SHA-1', bytes))).join();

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
  /** Goes on until something fails. Each operation begins only after the one before was reported. */
  async play(index) {
    while (!(await this.step(index))) await globalThis.acknowledge(++index);
  },
  /** Every file's content, but for those that hold times or are caches. */
  async state() {
    const files = (await hg.fs.walk('/')).filter(({ path, type }) => type === 'file' && !/dirstate|cache\//.test(path));
    const contents = await Promise.all(
      files.map(async ({ path }) => `${path} ${await digest(await hg.fs.readFile(`/${path}`))}`),
    );
    const repo = hg.repo('/r');
    return JSON.stringify([
      contents,
      files.length && [(await repo.status()).items, (await repo.refs()).workingParents],
    ]);
  },
  async export() {
    if (!(await hg.fs.readdir('/')).length) return undefined;
    const [reader, zip] = [new FileReader(), await hg.save('/r')];
    await new Promise((resolve) => Object.assign(reader, { onload: resolve }).readAsDataURL(zip));
    return reader.result.split(',')[1];
  },
};
