import { expect, onTestFinished, test } from 'vitest';
import { commands } from 'vitest/browser';
import { REWRITING } from '../support/fixtures.js';
import { openScript } from '../support/script.js';
import { newFolder, readBlob, realHg, shell, Twin } from '../support/twin.js';
import { Workflow } from '../support/workflow.js';

const TREES = '--config experimental.treemanifest=yes';
const SETTINGS = '[extensions]\nrebase =\nstrip =';
const STEPS = 25;

/** Names that sort differently with and without a folder's slash. */
const START = String.raw`
  init ${TREES} trees
  cd trees
  a/b/x < 1\n
  a/z < 1\n
  a.b/y < 1\n
  a- < 1\n
  c/q < 1\n
  commit -qAm base`;

test('commits, merges and rewrites with tree manifests have the hashes of hg', async () => {
  const { expectSame, expectSameEnd } = await openScript(SETTINGS);
  await expectSame(String.raw`${START}
    a/b/x < 2\n
    new/deep/n < 1\n
    commit -qAm left
    update -q 0
    a/z < 2\n
    remove c/q a-
    c < a file in place of a folder\n
    a-/in < a folder in place of a file\n
    commit -qAm right
    merge 1
    commit -m merged
    a/b/x < 3\n
    commit --amend -m amended
    rename -q a moved
    shelve
    unshelve
    commit -m moved
    rollback
    commit -m again
    remove -q .
    commit -m emptied
    log --debug
    strip 3
    rebase -s 1 -d 2
    log --debug
    verify`);
  await expectSameEnd('trees');
});

test('tree manifests are exchanged as in hg, and not with flat repositories', async () => {
  const { expectSame, expectSameEnd } = await openScript(SETTINGS);
  await expectSame(String.raw`${START}
    cd .
    !clone --pull trees flat
    clone --pull ${TREES} trees pulled
    trees/a/b/x < 2\n
    -R trees commit -m second
    -R trees push pulled
    trees/c/d/e < 1\n
    -R trees commit -qAm third
    !-R trees bundle -a trees/.hg/all.hg
    -R trees bundle -a -t none-v2;cg.version=03 trees/.hg/all.hg
    -R trees bundle --base 1 -t none-v2;cg.version=03 trees/.hg/last.hg
    -R pulled incoming -p trees/.hg/last.hg
    -R pulled unbundle trees/.hg/last.hg
    clone ${TREES} trees/.hg/all.hg unbundled
    init flat
    !-R flat pull trees
    !-R trees push flat`);
  const cwd = await expectSameEnd('trees', 'pulled', 'unbundled', 'flat');
  await shell(`hg clone ${TREES} trees/.hg/all.hg by-hg`, cwd);
  expect(await shell('hg -R by-hg verify', cwd)).toContain('checked 3 changesets with 7 changes to 6 files');
});

test('tree manifests are cloned from and pushed to a real server', async () => {
  const remote = await newFolder();
  await shell(`hg init ${TREES} && mkdir -p a/b && echo 1 > a/b/x && hg commit -qAm served`, remote);
  const server = await commands.hgServe(remote);
  onTestFinished(() => commands.stopServer(server));
  const url = await commands.documentedProxy(server, location.origin);
  onTestFinished(() => commands.stopServer(url));
  const twin = await Twin.empty(await newFolder());
  onTestFinished(() => twin.close());
  await twin.expectSameSuccess(`clone ${TREES} ${url} .`);
  await twin.write('a/c/y', '1\n');
  await twin.expectSameSuccess('commit -qAm pushed');
  expect(await twin.ours('push')).toMatchObject({ exitCode: 0 });
  expect(await shell('hg verify', remote)).toContain('checked 2 changesets with 2 changes to 2 files');
});

test('a commit on a flat manifest turns it into a tree as in hg', async () => {
  const { expectSame, expectSameEnd } = await openScript(SETTINGS);
  await expectSame(String.raw`${START.replace(`${TREES} trees`, 'flat').replace('cd trees', 'cd flat')}
    c/q < 2\n
    commit -m other
    cd .
    clone --pull ${TREES} -u 0 flat trees
    cd trees
    a/z < 2\n
    commit -m first
    merge 1
    commit -m merged
    update 1
    merge 2
    commit -m reversed
    log --debug
    verify`);
  await expectSameEnd('trees');
});

test('a flat repository refuses a bundle with tree manifests, and stays empty', async () => {
  const { expectSame, twin } = await openScript(SETTINGS);
  await expectSame(`${START}\nbundle -a -t none-v2;cg.version=03 ../all.hg\ncd .\ninit flat`);
  const { exitCode, stderr } = await twin.ours('-R flat unbundle all.hg');
  expect([exitCode, stderr]).toEqual([255, expect.stringContaining('the changesets have tree manifests')]);
  await expectSame('-R flat verify');
});

test('a bundle with tree manifests loads as a repository that has them', async () => {
  const { expectSame, twin, root } = await openScript(SETTINGS);
  await expectSame(`${START}\nbundle -a -t none-v2;cg.version=03 ../all.hg`);
  await twin.hg.load(await readBlob(`${root}/all.hg`), '/loaded');
  expect(await twin.ours('-R /loaded log -p')).toMatchObject({ stdout: (await twin.theirs('-R trees log -p')).stdout });
});

test.each([
  ['a/b/00manifest.i is missing', 'rm .hg/store/meta/a/b/00manifest.i'],
  ['a listing is too new', 'cp -r .hg/store/meta ../new && hg strip -q 1 && cp ../new/a/00manifest.i .hg/store/meta/a'],
  ['a listing is unused', 'cp -r .hg/store/meta/a .hg/store/meta/o && echo meta/o/00manifest.i >> .hg/store/fncache'],
])('verify reports as hg does when %s', async (_name, damage) => {
  const { twin } = await openScript(
    SETTINGS,
    `hg init other && hg init ${TREES} trees && cd trees && mkdir -p a/b && echo 1 > a/b/x && hg commit -qAm 0
    echo 2 > a/b/x && hg commit -m 1 && ${damage}`,
  );
  expect((await twin.expectSame('-R trees verify')).stderr).toContain('encountered!');
});

test.each([1, 2])(
  'a random workflow with tree manifests goes as in hg, which accepts the result (%i)',
  async (seed) => {
    const twin = await Twin.empty(await newFolder());
    onTestFinished(() => twin.close());
    await twin.expectSameSuccess(`init ${TREES} .`);
    // hg warns of file names that are not portable in no fixed order.
    await twin.write('.hg/hgrc', `[ui]\nportablefilenames = ignore\n${REWRITING}`);
    await new Workflow(twin, seed, { rewrites: seed % 2 === 0 }).play(STEPS);
    expect(await realHg(['verify'], { cwd: await twin.exported() })).toEqual(await twin.theirs('verify'));
  },
);
