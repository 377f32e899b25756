import fc from 'fast-check';
import { unzipSync, zipSync } from 'fflate';
import { createHg } from 'hgwasm';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { formatOptions, FORMATS } from '../support/fixtures.js';
import { newFolder, readBlob, shell } from '../support/twin.js';

const FORK = String.raw`\0\5\26\7\0\2`;
const FINDER_NOTES = String.raw`\0\0\0\1Bud1`;
const FOLDERS = ['', 'src/', '__MACOSX/', '__MACOSX/src/', 'src/__MACOSX/', '._folder/', 'a.i/', 'store/'];
const NAMES = ['.DS_Store', '._a', '._', 'n', 'Thumbs.db', 'desktop.ini', 'back\\slash', '00changelog.i', 'requires'];
const CONTENTS = [FORK, FINDER_NOTES, '', 'text'];

const rezip = (zip) => zipSync(unzipSync(zip));
const ARCHIVES = {
  tar: ['tar cf out project'],
  'tar.gz': ['tar czf out -C project .'],
  'tar.bz2': ['tar cjf out project'],
  zip: ['cd project && zip -qry ../out.zip . && mv ../out.zip ../out'],
  'zip without modes or folders': ['zip -qrD out.zip project && mv out.zip out', rezip],
};

let hg;
beforeEach(async () => {
  hg = await createHg({ database: null });
});
afterEach(() => hg.close());

async function archiveOf(folder, [script, change = (bytes) => bytes]) {
  await shell(`rm -f out; ${script}`, folder);
  return new Blob([change(await (await readBlob(`${folder}/out`)).bytes())]);
}

async function filesIn(zip) {
  const entries = Object.entries(unzipSync(await zip.bytes())).filter(([path]) => !path.endsWith('/'));
  return Object.fromEntries(entries.map(([path, data]) => [path, data.toBase64()]));
}

const write = (path, content) => `mkdir -p "$(dirname '${path}')"; printf '${content}' > '${path}'`;

const files = fc.uniqueArray(
  fc.tuple(
    fc.tuple(fc.constantFrom(...FOLDERS), fc.constantFrom(...NAMES)).map((parts) => parts.join('')),
    fc.constantFrom(...CONTENTS),
  ),
  { minLength: 6, maxLength: 20, selector: ([path]) => path },
);

test('loading then saving gives back every byte of .hg and of each tracked file', { timeout: 120_000 }, async () => {
  let count = 0;
  const roundTrips = async (format, committed, added, insideHg) => {
    const folder = await newFolder();
    await shell(
      [
        `hg init ${formatOptions(format)} project; cd project`,
        ...committed.map(([path, content]) => write(path, content)),
        'hg commit -qAm first',
        ...added.map(([path, content]) => write(`new/${path}`, content)),
        'hg add -q',
        ...insideHg.map(([path, content]) => write(`.hg/patches/${path}`, content)),
        'rm -rf .hg/wcache',
      ].join('\n'),
      folder,
    );
    const expected = await filesIn(await archiveOf(folder, ARCHIVES.zip));
    for (const [name, recipe] of Object.entries(ARCHIVES)) {
      const root = `/r${count++}`;
      await hg.load(await archiveOf(folder, recipe), root);
      expect(await filesIn(await hg.save(root)), name).toEqual(expected);
    }
  };
  const formats = fc.constantFrom(...Object.values(FORMATS));
  await fc.assert(fc.asyncProperty(formats, files, files, files, roundTrips), {
    seed: 15,
    numRuns: Number(import.meta.env.VITE_FUZZ_ROUNDS ?? 12),
    endOnFailure: true,
  });
});

test.each(['the default format', 'no store'])(
  'tracked litter loads with a clean status and a sound history, with %s',
  async (format) => {
    const folder = await newFolder();
    await shell(
      `hg init ${formatOptions(FORMATS[format])} project; cd project
      ${write('.DS_Store', FINDER_NOTES)}; ${write('__MACOSX/n', 'n')}; ${write('._a', FORK)}; hg commit -qAm first`,
      folder,
    );
    await hg.load(await archiveOf(folder, ARCHIVES.zip), '/r');
    expect((await hg.run(['status', '-A'], { cwd: '/r' })).stdout).toBe('C .DS_Store\nC ._a\nC __MACOSX/n\n');
    expect(await hg.run(['verify', '-q'], { cwd: '/r' })).toMatchObject({ exitCode: 0, stderr: '' });
  },
);

test("of untracked files, only macOS's own are left out", async () => {
  const folder = await newFolder();
  const own = { 'mine/.DS_Store': 'my notes', '._mine': 'my text', 'mine/__MACOSX/n': 'n' };
  const litter = { '.DS_Store': FINDER_NOTES, 'mine/._n': FORK, '__MACOSX/.hg/._requires': FORK };
  const writes = Object.entries({ ...own, ...litter }).map(([path, content]) => write(path, content));
  await shell(`hg init project; cd project; ${writes.join('; ')}`, folder);
  await hg.load(await archiveOf(folder, ARCHIVES.zip), '/r');
  expect((await hg.run(['status', '-n'], { cwd: '/r' })).stdout).toBe('._mine\nmine/.DS_Store\nmine/__MACOSX/n\n');
  expect(await hg.fs.readdir('/r')).toEqual(['._mine', '.hg', 'mine']);
});

test('with an unreadable dirstate, any file may be tracked, and all stay', async () => {
  const folder = await newFolder();
  await shell(`hg init project; cd project; ${write('._a', FORK)}; echo broken > .hg/dirstate`, folder);
  await hg.load(await archiveOf(folder, ARCHIVES.tar), '/r');
  expect(await hg.fs.readdir('/r')).toEqual(['._a', '.hg']);
});

test('a new repository whose empty store is not in the archive takes a commit', async () => {
  const folder = await newFolder();
  await shell(`hg init ${formatOptions(FORMATS['no share-safe'])} project; echo a > project/a`, folder);
  await hg.load(await archiveOf(folder, ARCHIVES['zip without modes or folders']), '/r');
  expect(await hg.run(['commit', '-qAm', 'first', '-u', 'me'], { cwd: '/r' })).toMatchObject({ exitCode: 0 });
});
