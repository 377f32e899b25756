// The data of a published site: its answers, the repository in it, and what happens to it on the way to a visitor.
import fs from 'node:fs';
import path from 'node:path';
import { chromium } from 'playwright';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { chromiumOptions } from '../../scripts/programs.mjs';
import { serve } from '../../scripts/static-server.mjs';
import { EVOLVED, history, NOISE, SMALL } from '../support/fixtures.js';
import { newFolder, shell } from '../support/oracle.mjs';
import { compareAnswers } from '../support/site-answers.mjs';
import { contentOfSite, indexOfSite, piecesOfSite } from '../support/site-files.mjs';
import { tangledHistory } from '../support/tangled-history.mjs';

const HGWASM = `node ${path.resolve('dist/node/hgwasm.js')}`;
const SUBREPOS = String.raw`
  hg init .; hg init lib; echo x > lib/x; hg -R lib commit -qAm inner; echo a > a; hg commit -qAm plain
  echo 'vendor/lib = https://example.invalid/lib' > .hgsub; mkdir vendor; mv lib vendor; hg commit -qAm pinned
  echo y >> vendor/lib/x; hg commit -qSm moved; hg remove .hgsub; hg commit -qm unpinned; rm -r vendor
`;

let www, server, browser, page, everything;

/** Makes a repository, and publishes it as `name`. */
async function published(name, script) {
  const repo = newFolder();
  await shell(script, repo);
  const output = await shell(`${HGWASM} publish --name demo . ${www}/${name} 2>&1`, repo);
  return { repo, output, site: `${www}/${name}` };
}

/** Asks the site one query. A refusal comes back as its code and message. */
function ask(name, query, argument) {
  const inPage = async ([url, method, given]) => {
    const site = await (await globalThis.load('/dist/hgwasm.js')).openSite(url);
    const answer = await site.repo[method](given).catch(({ code, message }) => ({ code, message }));
    await site.close();
    return answer;
  };
  return page.evaluate(inPage, [`/${name}/repo/`, query, argument]);
}

/** Runs commands with the site mounted at /site, and returns the output of each. With `saved`, also that folder's zip. */
function runMounted(name, commands, saved) {
  const inPage = async ([url, all, folder]) => {
    const hg = await (await globalThis.load('/dist/hgwasm.js')).createHg({ database: null });
    await hg.mount(url, '/site');
    const outputs = [];
    for (const args of all) outputs.push(await hg.run(args).then(({ stdout, stderr }) => stdout + stderr));
    return { outputs, zip: folder && [...new Uint8Array(await (await hg.save(folder)).arrayBuffer())] };
  };
  return page.evaluate(inPage, [`/${name}/repo/`, commands, saved]);
}

beforeAll(async () => {
  www = newFolder();
  fs.writeFileSync(`${www}/blank.html`, '<!doctype html><title>blank</title>');
  server = await serve({ '/dist/': 'dist', '/': www });
  browser = await chromium.launch(chromiumOptions());
  everything = await published('everything', history());
});

afterAll(() => Promise.all([browser.close(), server.close()]));

beforeEach(async () => {
  page = await browser.newPage();
  await page.goto(`${server.origin}/blank.html`);
  // The test runner rewrites `import()` in the functions that go to the page.
  await page.evaluate('globalThis.load = (url) => import(url)');
});

afterEach(() => page.close());

describe('a site answers as the engine does, without starting it', () => {
  async function expectSameAnswers(name, repo, rounds) {
    const clone = `hg clone -qU --pull ${repo} .`;
    await shell(
      `printf '[phases]\\npublish = no\\n' >> ${repo}/.hg/hgrc; ${clone}; tar cf ${www}/${name}.tar .hg`,
      newFolder(),
    );
    const urls = { library: '/dist/hgwasm.js', archive: `/${name}.tar`, site: `/${name}/repo/` };
    const { differences, asked, startedEngine } = await compareAnswers(page, urls, { seed: 1, rounds, searchEvery: 3 });
    expect(differences).toEqual([]);
    expect(startedEngine).toBeUndefined();
    expect(asked).toBeGreaterThan(rounds * 10);
  }

  test('with branches, tags, odd names and odd content', () => expectSameAnswers('everything', everything.repo, 30));

  test.each([
    ['with tangled copies, grafts and merges', 'tangled', tangledHistory(1, 60), 60],
    ['with subrepositories', 'subrepos', SUBREPOS, 8],
  ])('%s', async (_, name, script, rounds) => {
    await expectSameAnswers(name, (await published(name, script)).repo, rounds);
  });
});

test('the engine answers the rest: revsets, and an empty repository', async () => {
  const { items } = await ask('everything', 'log', { revs: 'merge() or closed()' });
  expect(items.map(({ description }) => description)).toEqual(['Merge stable', 'Close old line']);
  expect((await ask('everything', 'changeset', 'v1.1^')).description).toBe('Rename main');
  await published('empty', 'hg init .');
  expect(await ask('empty', 'log')).toEqual({ items: [], total: 0 });
  expect(await ask('empty', 'tree')).toEqual({ items: [], total: 0 });
});

test('a mounted site verifies, and its clone is the repository for real hg', async () => {
  const commands = [
    ['-R', '/site', 'verify', '-q'],
    ['clone', '-q', '/site', '/copy'],
  ];
  const { outputs, zip } = await runMounted('everything', commands, '/copy');
  expect(outputs).toEqual(['', '']);
  const copy = newFolder();
  fs.writeFileSync(`${copy}/copy.zip`, Buffer.from(zip));
  const log = String.raw`hg log -r 'not secret()' -p --git -T '{node} {bookmarks}\n'`;
  expect(await shell(`unzip -q copy.zip; hg verify -q; ${log}`, copy)).toBe(await shell(log, everything.repo));
});

test('content too long for one piece, or for one segment, is read whole', async () => {
  const versions = 'for seed in 1 2 3; do noise $seed 60000 >> grows; hg commit -qAm $seed; done';
  const { site } = await published('large', `${NOISE}; hg init .; seq 900000 > long; ${versions}`);
  expect(indexOfSite(site).tables.versions.pieces.some((ref) => ref.length > 24)).toBe(true);
  expect((await ask('large', 'grep', { text: '899999' })).items).toMatchObject([{ path: 'long', line: 899999 }]);
  expect((await ask('large', 'file', { rev: 1, path: 'grows', textOnly: true })).size).toBe(120_000);
  expect((await runMounted('large', [['-R', '/site', 'verify', '-q']])).outputs).toEqual(['']);
});

test.each([
  ['secret', `${SMALL}; echo private >> a; hg commit -qsm hush; hg update -q 1; echo open >> a; hg commit -qm later`],
  ['hidden', EVOLVED],
])('%s changesets leave no trace: the site is that of a repository without them', async (name, script) => {
  const { repo, site } = await published(name, `${script}\nhg phase -qfd 'not secret()' || true`);
  const bundle = `hg -R ${repo} bundle -q --base null -r 'not secret()' all.hg --config experimental.evolution.bundle-obsmarker=no`;
  const without = await published(
    `not-${name}`,
    `${bundle}; hg init .; hg unbundle -q all.hg; hg phase -qfd : || true`,
  );
  expect(await shell(`diff -r ${site} ${without.site} && echo same`)).toBe('same\n');
});

test('publishing over a site of version 1 upgrades it', async () => {
  const { site: files } = JSON.parse(fs.readFileSync('tests/releases/0.1.json', 'utf8'));
  fs.mkdirSync(`${www}/old/repo/data`, { recursive: true });
  for (const [name, content] of Object.entries(files)) fs.writeFileSync(`${www}/old/repo/${name}`, content, 'base64');
  fs.writeFileSync(`${www}/old/index.html`, 'an earlier page');
  expect((await runMounted('old', [['-R', '/site', 'log', '-r0', '-T{rev}']])).outputs).toEqual(['0']);
  await shell(`${HGWASM} publish --name demo . ${www}/old`, everything.repo);
  expect(await shell(`diff -r ${www}/old ${everything.site} && echo same`)).toBe('same\n');
});

test('a site works after Git has changed its line ends', async () => {
  const git = 'git -c user.name=test -c user.email=test@example.com';
  await shell(`cp -r ${everything.site} ours; cd ours; git init -q; git add .; ${git} commit -qm site`, www);
  await shell('git clone -q -c core.autocrlf=true ours theirs', www);
  expect(fs.readFileSync(`${www}/theirs/index.html`, 'utf8')).toContain('\r\n');
  expect((await runMounted('theirs', [['-R', '/site', 'verify', '-q']])).outputs).toEqual(['']);
  await page.goto(`${server.origin}/theirs/#/annotate/tip/src/app.c`);
  await expect.poll(() => page.locator('.origin').count()).toBeGreaterThan(0);
});

test.each([
  ['missing', (file) => fs.rmSync(file)],
  ['cut short', (file) => fs.truncateSync(file, 30)],
  ['a web page', (file) => fs.writeFileSync(file, '<!doctype html>')],
  ['another piece', (file, other) => fs.copyFileSync(other, file)],
])('a piece that is %s gives an error that names it, and publishing mends it', async (_, spoil) => {
  const { repo, site } = await published('spoiled', SMALL);
  const { tables, facts } = indexOfSite(site);
  const [file, other] = [tables.versions.pieces[0], facts.refs].map((hash) => `${site}/repo/data/${hash}.bin`);
  spoil(file, other);
  const message = `${server.origin}/spoiled/repo/data/${path.basename(file)} is missing or damaged`;
  expect(await ask('spoiled', 'file', { path: 'a' })).toEqual({ code: 'NETWORK', message });
  expect((await runMounted('spoiled', [['--cwd', '/site', 'cat', '-r1', 'a']])).outputs[0]).toContain(message);
  expect(await shell(`${HGWASM} publish --name demo . ${site}`, repo)).toContain(': 1 files written');
  expect((await ask('spoiled', 'file', { path: 'a' })).text).toBe('one\ntwo\n');
});

test('an altered index gives an error that names it', async () => {
  const { site } = await published('altered', SMALL);
  const index = indexOfSite(site);
  index.tables.paths.keys[0] = 'z';
  fs.writeFileSync(`${site}/repo/index.json`, JSON.stringify(index));
  const message = `${server.origin}/altered/repo/index.json is damaged`;
  expect(await ask('altered', 'tree')).toEqual({ code: 'CORRUPT', message });
});

describe('a damaged repository', () => {
  const THREE = `hg init --config format.revlog-compression=zlib .; echo old > old.log; echo 1 > a; hg commit -qAm first
    hg remove old.log; echo 2 >> a; hg commit -qm second; echo 3 >> a; hg commit -qm third`;
  /** Changes a byte of a revision's chunk in an inline revlog. */
  const spoil = (revlog, rev) => `node -e '
    const file = ".hg/store/${revlog}.i", bytes = fs.readFileSync(file);
    let at = 0;
    for (let rev = 0; rev < ${rev}; rev++) at += 64 + bytes.readUInt32BE(at + 8);
    bytes[at + 64 + bytes.readUInt32BE(at + 8) - 2] ^= 1;
    fs.writeFileSync(file, bytes)'`;

  test('publishes without a filelog, with a warning and that file marked', async () => {
    const { output, repo, site } = await published('no-filelog', `${THREE}; rm .hg/store/data/old.log.i`);
    expect(output).toMatch(/^warning: the repository is damaged.*\n {2}old.log: .*\npublished 3 changesets/s);
    const marked = expect.stringContaining('old.log is unreadable');
    expect(await ask('no-filelog', 'file', { rev: 0, path: 'old.log' })).toEqual({ code: 'CORRUPT', message: marked });
    expect((await ask('no-filelog', 'diff', { rev: 1 })).items).toMatchObject([{ added: 1 }, { error: marked }]);
    const found = await ask('no-filelog', 'grep', { rev: 0, text: '1' });
    expect(found).toMatchObject({ total: 1, unreadable: [{ path: 'old.log' }] });
    expect(contentOfSite(site)).not.toContain(repo);
  });

  test('keeps the later versions of a file, and says how far annotate came', async () => {
    await published('bad-version', `${THREE}; ${spoil('data/a', 0)}`);
    expect((await ask('bad-version', 'file', { rev: 0, path: 'a' })).code).toBe('CORRUPT');
    const { items } = await ask('bad-version', 'annotate', { path: 'a' });
    expect(items.map(({ text, error }) => [text, !!error])).toEqual([
      ['1', true],
      ['2', true],
      ['3', false],
    ]);
  });

  test.each(['00changelog', '00manifest'])('keeps the changesets around one whose %s is damaged', async (revlog) => {
    const later = 'hg update -q 0; echo b > b; hg commit -qAm fourth';
    const { output } = await published(revlog, `${THREE}; ${later}; ${spoil(revlog, 1)}`);
    expect(output).toContain('warning: the repository is damaged');
    const { items } = await ask(revlog, 'log');
    expect(items.map(({ error }) => !!error)).toEqual([false, false, revlog === '00changelog', false]);
    expect((await ask(revlog, 'tree', { rev: 1 })).code).toBe('CORRUPT');
    expect(await ask(revlog, 'paths', { rev: 3 })).toEqual(['a', 'b', 'old.log']);
    expect((await ask(revlog, 'diff', { rev: 3, base: 0 })).items).toMatchObject([{ path: 'b', added: 1 }]);
  });

  test('is not published if it cannot tell which changesets are secret', async () => {
    const script = `${THREE}; hg phase -fs 2; echo 2 nonsense > .hg/store/phaseroots`;
    await expect(published('unsure', script)).rejects.toThrow('cannot tell which changesets are secret');
    expect(fs.existsSync(`${www}/unsure`)).toBe(false);
  });
});

test('a censored version stays censored', async () => {
  const script = `hg init .; echo password > a; hg commit -qAm first; echo safe > a; hg commit -qm second
    hg --config extensions.censor= censor -r 0 a`;
  const { site, output } = await published('censored', script);
  expect(output).toMatch(/^published 2 changesets/);
  expect((await ask('censored', 'file', { rev: 0, path: 'a' })).code).toBe('CENSORED');
  expect((await ask('censored', 'file', { rev: 1, path: 'a' })).text).toBe('safe\n');
  expect(contentOfSite(site)).not.toContain('password');
});

test('a change that many merges repeat is not stored with each', async () => {
  const forks =
    'for n in $(seq 6); do hg update -q 0; echo $n > own; hg commit -qAm own; hg merge -q 1; hg commit -qm merge; done';
  const start = 'hg init .; echo base > base; hg commit -qAm base; seq -f line-%g 300 > long; hg commit -qAm long';
  const { site } = await published('merges', `${start}; ${forks}`);
  expect(contentOfSite(site).match(/\+line-300/g)).toHaveLength(2);
  expect((await ask('merges', 'diff')).items).toMatchObject([{ path: 'long', added: 300 }]);
});

test('many files need few pieces, and a commit replaces few of them', async () => {
  const files = 'for folder in $(seq 20); do mkdir $folder; seq $folder 20 100000 | split -l 50 - $folder/; done';
  const { repo, site } = await published('many', `hg init .; ${files}; hg commit -qAm all`);
  const before = piecesOfSite(site);
  expect(Number(await shell('hg files | wc -l', repo))).toBe(2000);
  expect(before.length).toBeLessThan(50);
  await shell(`echo more >> 7/ba; hg commit -qm more; ${HGWASM} publish . ${site}`, repo);
  const { versions } = indexOfSite(site).tables;
  expect(versions.pieces.length).toBeGreaterThan(3);
  expect(versions.pieces.filter((hash) => !before.includes(`${hash}.bin`))).toHaveLength(1);
});
