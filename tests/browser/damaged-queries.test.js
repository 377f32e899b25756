import fc from 'fast-check';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { EVOLVED, formatOptions, FORMATS, history, SMALL } from '../support/fixtures.js';
import { Twin } from '../support/twin.js';

const CONFLICT = `hg init .; echo base > f; echo g > g; hg commit -qAm base; cp .hg/store/data/f.i .hg/first.i
  echo left > f; hg commit -qm left; hg update -q 0; echo right > f; echo more >> g; hg commit -qm right
  hg update -q 1; hg merge -q --tool :merge 2 || true`;

async function loaded(script) {
  const twin = await Twin.create(script);
  onTestFinished(() => twin.close());
  return Object.assign(twin, { repo: twin.hg.repo(twin.root) });
}

const naming = (text) => expect.stringContaining(text);
const textOf = (bytes) => bytes && new TextDecoder().decode(bytes);

test('a missing file revision during a merge is an error on that item of conflicts() and status()', async () => {
  const { repo } = await loaded(`${CONFLICT}; cp .hg/first.i .hg/store/data/f.i`);
  const [conflict] = await repo.conflicts();
  expect(conflict).toMatchObject({ path: 'f', error: naming('data/f') });
  expect([conflict.local, conflict.base, conflict.other].map(textOf)).toEqual(['left\n', 'base\n', undefined]);
  const { items } = await repo.status();
  expect(items.filter(({ status }) => status !== 'unknown')).toEqual([
    { path: 'f', status: 'modified', error: naming('data/f') },
    { path: 'g', status: 'modified' },
  ]);
});

test("a merge's lost copy of the local file is an error on that conflict", async () => {
  const { repo } = await loaded(`${CONFLICT}; rm .hg/merge/????????????????????????????????????????`);
  expect(await repo.conflicts()).toMatchObject([{ path: 'f', error: naming('.hg/merge/') }]);
});

test('a file whose copy source is lost is annotated and logged as far as it can be', async () => {
  const { repo } = await loaded(
    `${SMALL}; hg rename a b; hg commit -qm move; echo three >> b; hg commit -qm more; rm .hg/store/data/a.i`,
  );
  const lines = (await repo.annotate({ path: 'b' })).items;
  expect(lines.map(({ rev, error }) => [rev, error])).toEqual([
    [2, naming('data/a')],
    [2, naming('data/a')],
    [3, undefined],
  ]);
  expect(await repo.fileLog({ path: 'b' })).toMatchObject({ items: [{ rev: 3 }, { rev: 2 }], error: naming('data/a') });
});

test('a search in files names those that it could not read', async () => {
  const { repo } = await loaded(`${SMALL}; rm .hg/store/data/a.i`);
  expect(await repo.grep({ text: 'bin' })).toMatchObject({
    items: [{ path: 'run' }],
    unreadable: [{ path: 'a', error: naming('data/a') }],
  });
});

test.each([
  ['is missing', 'rm .hg/store/00changelog.i'],
  ['is empty', ': > .hg/store/00changelog.i'],
  ['is cut short', 'truncate -s -5 .hg/store/00changelog.i'],
  [
    'is older than the manifest',
    'cp .hg/store/00changelog.i old; hg commit -qAm third; mv old .hg/store/00changelog.i',
  ],
])('the whole history says so if the changelog %s', async (_, damage) => {
  const { repo } = await loaded(`${SMALL}; ${damage}`);
  for (const query of ['log', 'refs', 'overview', 'activity'])
    expect((await repo[query]()).error, query).toContain('store/00changelog.i');
});

test('lost tags are reported, and a tag is then not simply unknown', async () => {
  const { repo } = await loaded(`${SMALL}; hg tag v1; rm -r .hg/cache .hg/store/data/*hgtags.i`);
  expect((await repo.refs()).error).toContain('.hgtags');
  await expect(repo.tree({ rev: 'v1' })).rejects.toMatchObject({ code: 'CORRUPT', message: naming('.hgtags') });
});

test.each([
  ['overview', 'echo nonsense > .hg/hgrc', 'hgrc:1'],
  ['overview', String.raw`printf '[extensions]\nabsent =\nabsent:required = yes\n' > .hg/hgrc`, 'absent'],
  ['refs', 'echo nonsense > .hg/bookmarks', '.hg/bookmarks'],
  ['refs', 'echo short > .hg/dirstate', 'working directory state'],
  ['log', 'echo nonsense > .hg/store/phaseroots', 'phaseroots'],
  ['log', 'echo nonsense > .hg/store/obsstore', 'obsolete'],
  ['tree', 'hg init sub; echo sub = sub > .hgsub; hg commit -qAm nest; rm .hg/store/data/*hgsub.i', '.hgsub'],
])('%s() answers with an error after: %s', async (query, damage, cause) => {
  const { repo } = await loaded(`${SMALL}; ${damage}`);
  expect((await repo[query]()).error).toContain(cause);
});

test.each(['the default format', 'no share-safe'])('a missing store is named everywhere, with %s', async (format) => {
  const init = `hg init ${formatOptions(FORMATS[format])} .`;
  const twin = await loaded(`${SMALL.replace('hg init .', init)}; rm -r .hg/store; echo more >> a`);
  for (const command of ['verify', 'commit -m more', 'log'])
    expect(await twin.ours(command)).toMatchObject({ exitCode: 255, stderr: naming('.hg/store') });
  for (const query of ['overview', 'log', 'refs', 'tree', 'status'])
    await expect(twin.repo[query]()).rejects.toMatchObject({ code: 'CORRUPT', message: naming('.hg/store') });
});

test('a sound repository has no error in any answer', async () => {
  for (const script of [EVOLVED, CONFLICT, 'hg init .', `${SMALL}; hg --config extensions.strip= strip -q 0`]) {
    const { repo } = await loaded(script);
    for (const query of ['log', 'refs', 'overview', 'activity', 'status', 'conflicts', 'tree', 'diff'])
      expect(JSON.stringify(await repo[query]())).not.toContain('"error"');
  }
});

const QUESTIONS = [
  ['log', { graph: true }],
  ['log', { search: 'numbers' }],
  ['refs'],
  ['overview'],
  ['activity'],
  ['status', { clean: true }],
  ['conflicts'],
  ['changeset', 7],
  ['tree', { rev: 7 }],
  ['tree', { rev: 'v1.0', path: 'src' }],
  ['paths', { rev: 7 }],
  ['file', { rev: 7, path: 'copy.txt' }],
  ['diff', { rev: 5 }],
  ['diff', { rev: 12, base: 1 }],
  ['annotate', { rev: 12, path: 'src/app.c' }],
  ['fileLog', { rev: 12, path: 'copy.txt' }],
  ['grep', { rev: 12, text: 'one' }],
  ['internals', { rev: 5 }],
];
/** These queries must answer whichever single file is damaged. */
const ALWAYS_ANSWERED = new Set(['log', 'refs', 'overview', 'activity', 'status', 'conflicts']);

let sample;
beforeAll(async () => {
  sample = await Twin.create(`${history()}\nrm -r .hg/cache`);
  return () => sample.close();
});

test('with any revlog damaged, each answer is right, has an error, or is refused', { timeout: 120_000 }, async () => {
  const { hg, root } = sample;
  const repo = hg.repo(root);
  const ask = async ([query, argument]) => {
    const answer = await repo[query](argument);
    // Children and tags are read from other changesets. `log` and `overview` report damage to those.
    return query === 'changeset' ? { ...answer, children: [], tags: [] } : answer;
  };
  const askAll = () => Promise.allSettled(QUESTIONS.map(ask));
  const sound = await askAll();
  expect(sound.filter(({ status }) => status !== 'fulfilled')).toEqual([]);
  const revlogs = (await hg.fs.walk(`${root}/.hg/store`)).filter(({ path }) => /\.[id]$/.test(path));
  const files = fc.oneof(
    fc.constantFrom('00changelog.i', '00manifest.i'),
    fc.constantFrom(...revlogs.map(({ path }) => path).sort()),
  );
  const check = async (name, kind, place, bit) => {
    const path = `${root}/.hg/store/${name}`;
    const bytes = await hg.fs.readFile(path);
    const at = place % bytes.length;
    if (kind === 'lost') await hg.fs.rm(path);
    else await hg.fs.writeFile(path, kind === 'cut' ? bytes.slice(0, at) : bytes.with(at, bytes[at] ^ (1 << bit)));
    const answers = await askAll();
    await hg.fs.writeFile(path, bytes);
    const hasHeader = name !== '00changelog.i' || kind !== 'flipped' || at >= 4;
    for (const [index, { value, reason }] of answers.entries()) {
      const question = `${JSON.stringify(QUESTIONS[index])} with ${name} ${kind} at ${at}`;
      const isRefusalFair = !ALWAYS_ANSWERED.has(QUESTIONS[index][0]) || !hasHeader;
      const outcome = reason ? `${reason.code}${isRefusalFair ? '' : `: ${reason.message}`}` : value;
      const isReported = !reason && JSON.stringify(value).includes('"error":');
      const expectedValue = isReported ? value : sound[index].value;
      const expected = reason ? 'CORRUPT' : expectedValue;
      expect(outcome, question).toEqual(expected);
    }
  };
  const kinds = fc.constantFrom('lost', 'cut', 'flipped', 'flipped', 'flipped');
  await fc.assert(fc.asyncProperty(files, kinds, fc.noBias(fc.nat()), fc.nat(7), check), {
    seed: 15,
    numRuns: Number(import.meta.env.VITE_FUZZ_ROUNDS ?? 100),
    endOnFailure: true,
  });
});
