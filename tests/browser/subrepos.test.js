import { expect, test } from 'vitest';
import { openScript } from '../support/script.js';

const NESTED = String.raw`hg init main && cd main && hg init lib && hg init lib/deep
  echo deep > lib/deep/d && hg -R lib/deep commit -qAm deep
  echo lib > lib/l && echo 'deep = deep' > lib/.hgsub && hg -R lib commit -qAm lib
  echo top > t && echo 'lib = lib' > .hgsub && hg commit -qAm top && hg init ../other`;

test('commands go into subrepositories as in hg', async () => {
  const { expectSame, expectSameEnd } = await openScript('', NESTED);
  await expectSame(String.raw`
    cd main
    lib/l < changed\n
    lib/deep/new < new\n
    status
    status -S
    add -S
    diff -S --nodates
    summary
    !commit -m refused
    commit -S -m everywhere
    debugsub
    status -S --change .
    files -S
    cat lib/deep/new
    update 0
    archive -S -r 1 --config ui.archivemeta=no ../archive
    t < other\n
    commit -m side
    merge
    commit -m merge
    lib/l < mistake\n
    revert -C lib
    remove lib/deep/new
    status -S
    update -C .`);
  await expectSameEnd('main', 'main/lib', 'main/lib/deep');
});

test('a merge of two changed subrepositories gives the hash of hg', async () => {
  const { expectSame, expectSameEnd } = await openScript(
    '',
    String.raw`${NESTED} && echo more >> lib/l && echo more >> t && hg commit -qSm one
    hg update -q 0 && hg init new && echo n > new/n && echo 'new = new' >> .hgsub && hg add -qS && hg commit -qSm two`,
  );
  await expectSame('cd main\nmerge\ncommit -m merge\nlog --debug -l 1');
  await expectSameEnd('main', 'main/lib');
});

test('clone, push and pull take subrepositories along', async () => {
  const { expectSame, expectSameEnd } = await openScript('', NESTED);
  await expectSame(String.raw`
    clone main one
    clone main two
    cd one
    lib/deep/d < deeper\n
    commit -S -m deeper
    outgoing -S
    push
    push
    cd two
    pull -u`);
  await expectSameEnd('main/lib/deep', 'two', 'two/lib/deep');
});

test('[subpaths] says where a subrepository has moved', async () => {
  const { expectSame, root, expectSameEnd } = await openScript(
    '',
    String.raw`hg init moved && echo m > moved/m && hg -R moved commit -qAm moved
    hg init main && hg clone -q moved main/lib && cd main
    echo 'lib = https://gone.example/old/moved' > .hgsub && hg commit -qAm top`,
  );
  await expectSame(`clone main copy --config 'subpaths.https://gone.example/old/(.*)=${root}/\\1'`);
  await expectSameEnd('copy/lib');
});

test('a source on another host is contacted only with consent', async () => {
  const { twin, root } = await openScript(
    '',
    String.raw`hg init main && cd main && hg init lib && echo l > lib/l && hg -R lib commit -qAm lib
    echo 'lib = http://127.0.0.1:1/lib' > .hgsub && hg commit -qAm top
    printf '[subrepos]\nallowed-hosts = 127.0.0.1:1\n' > .hg/hgrc && rm -r lib && hg init ../other`,
  );
  const asked = [];
  const fetch = async (address) => {
    asked.push(String(address.url ?? address));
    return new Response('', { status: 404 });
  };
  const update = (answer) =>
    twin.ours('update -C tip', { cwd: `${root}/main`, fetch, onPrompt: answer && (() => answer) });
  expect((await update()).stderr).toContain('127.0.0.1:1 was not contacted');
  expect((await update('n')).stderr).toContain('127.0.0.1:1 was not contacted');
  expect(asked).toEqual([]);
  expect((await update('y')).stderr).toContain('404');
  expect(asked[0]).toContain('http://127.0.0.1:1/lib');
});

test('Git and Subversion subrepositories stay pointers', async () => {
  const { twin, root } = await openScript('', NESTED);
  const cwd = `${root}/main`;
  const pinned = 'a'.repeat(40);
  const state = await twin.hg.fs.readText(`${cwd}/.hgsubstate`);
  await twin.write('main/.hgsub', 'lib = lib\nvendor/g = [git]https://me:secret@example.com/g.git\n');
  await twin.write('main/.hgsubstate', state.concat(pinned, ' vendor/g\n'));
  expect(await twin.ours('commit -m git', { cwd })).toMatchObject({ exitCode: 0 });
  expect((await twin.hg.repo(cwd).tree({ path: 'vendor' })).items).toEqual([
    {
      name: 'g',
      path: 'vendor/g',
      type: 'directory',
      subrepo: { kind: 'git', source: 'https://me:***@example.com/g.git', revision: pinned, isPresent: false },
    },
  ]);
  await twin.ours('update 0', { cwd });
  expect(await twin.ours('update 1', { cwd })).toMatchObject({ exitCode: 0, stderr: /vendor\/g/ });
});
