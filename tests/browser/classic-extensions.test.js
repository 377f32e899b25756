import { expect, test } from 'vitest';
import { openScript } from '../support/script.js';
import { shell } from '../support/twin.js';

const enable = (...names) => `[extensions]\n${names.map((name) => `${name} =\n`).join('')}`;

/** `main` has two changesets. `fork` has the first, and two of its own. */
const FORKED = String.raw`hg init main && cd main && seq 9 > a && hg commit -qAm base && hg clone -q . ../fork
  echo b > b && hg commit -qAm 'add b' -u 'Bo <bo@example.com>'
  cd ../fork && sed -i 2s/$/x/ a && hg commit -qm 'edit a' && echo c > c && hg commit -qAm 'add c'`;

test('mq keeps a stack, guards, several queues and a versioned queue as hg does', async () => {
  const { expectSame, twin, root, expectSameEnd } = await openScript(enable('mq'), FORKED);
  await expectSame(String.raw`
    cd main
    init --mq
    a < first\n
    qnew -m First one
    rename b c
    qnew -d "1 0" two
    c < more\n
    qrefresh -m Second
    qnew three
    qdiff --nodates
    qheader two
    qpop -a
    qguard two +wanted
    qpush -a
    qseries -v
    qselect wanted
    qgoto one
    qpush
    qrename two second
    qfold three
    qapplied -s
    !commit -m refused
    commit --mq -m queue
    qpop -a
    qqueue --create other
    qimport -r 1
    qtop
    qfinish -a
    qqueue patches
    qpush -a`);
  const { items } = await twin.hg.repo(`${root}/main`).log();
  expect(items.map(({ patch }) => patch)).toEqual(['second', 'one', undefined, undefined]);
  const copy = await expectSameEnd('main', 'main/.hg/patches');
  expect(await shell(`diff -r --exclude=.hg ${root}/main/.hg/patches ${copy}/main/.hg/patches || true`)).toBe('');
});

test('a series and a patch that were saved on Windows give the same changeset', async () => {
  const { twin, root, env } = await openScript(enable('mq'), `${FORKED} && hg qimport -r 1:2 && hg qpop -qa`);
  const options = { cwd: `${root}/fork`, env };
  for (const name of ['series', 'edit_a']) {
    const file = `${root}/fork/.hg/patches/${name}`;
    await twin.hg.fs.writeFile(file, '\ufeff'.concat((await twin.hg.fs.readText(file)).replaceAll('\n', '\r\n')));
  }
  for (const command of ['qpush -a', 'log']) await twin.expectSameSuccess(command, options);
});

test('applied patches from before phases can be popped', async () => {
  const { expectSame } = await openScript(enable('mq'), `${FORKED} && hg qimport -r 2 && rm .hg/store/phaseroots`);
  await expectSame('cd fork\nphase 1:\nqpop');
});

test('a conflict between largefiles is settled by choosing a side', async () => {
  const { twin, root } = await openScript(
    `${enable('largefiles')}[largefiles]\nusercache = $PWD/.hg/usercache`,
    `${FORKED} && echo base > big && hg add -q --large big && hg commit -qm base && echo other > big && hg commit -qm other
    hg update -q 3 && echo local > big && hg commit -qm local`,
  );
  const cwd = `${root}/fork`;
  expect(await twin.ours('merge', { cwd, onPrompt: () => 'o' })).toMatchObject({ exitCode: 0 });
  expect(await twin.hg.fs.readText(`${cwd}/big`)).toBe('other\n');
});

test.each(['', '--relative'])('share %s and unshare go as in hg', async (option) => {
  const { expectSame, expectSameEnd } = await openScript(`${enable('share')}[phases]\npublish = no`, FORKED);
  await expectSame(String.raw`
    share ${option} -B main shared
    cd shared
    debugrequires
    a < from the share\n
    bookmark mark
    commit -m shared
    log -R ../main
    unshare
    !unshare
    a < alone\n
    commit -m alone`);
  await expectSameEnd('main', 'shared');
});

test('shares that hg made open', async () => {
  const { expectSame } = await openScript(
    enable('share'),
    `${FORKED} && cd .. && hg share -q main fixed && hg share -q --relative main movable`,
  );
  await expectSame('log -p -R fixed\nlog -p -R movable\nstatus -A -R movable');
});

test('eol converts line ends as hg does', async () => {
  const { expectSame, expectSameEnd } = await openScript(`${enable('eol')}[eol]\nnative = CRLF`, FORKED);
  await expectSame(String.raw`
    cd main
    .hgeol < [patterns]\n**.txt = native\n**.bat = CRLF\n**.raw = BIN\n
    n.txt < one\r\ntwo\r\n
    run.bat < one\ntwo\n
    kept.raw < one\r\ntwo\n
    commit -Am endings
    cat n.txt run.bat kept.raw
    update null
    update tip
    n.txt < one\r\nmixed\n
    !commit -m mixed
    n.txt < one\r\nthree\r\n
    diff --nodates
    commit -m again
    clone . ../copy`);
  await expectSameEnd('main', 'copy');
});

test('keyword expands and shrinks as hg does', async () => {
  const { expectSame, expectSameEnd } = await openScript(
    `${enable('keyword')}[keyword]\n**.c =\nskip.c = ignore`,
    FORKED,
  );
  await expectSame(String.raw`
    cd main
    one.c < $Id$ $Date$ $Author$ $Other$\n
    skip.c < $Id$\n
    commit -Am keywords
    cat one.c skip.c
    kwfiles -A
    kwshrink -v
    status
    kwexpand -v
    one.c < $Revision: stale $\nmore\n
    diff --nodates
    commit -m more
    update 2
    clone . ../copy`);
  await expectSameEnd('main', 'copy');
});

test('largefiles are shown, checked out and committed, and a missing one is named', async () => {
  const { expectSame, twin, root, expectSameEnd } = await openScript(
    `${enable('largefiles')}[largefiles]\nusercache = $PWD/.hg/usercache`,
    String.raw`${FORKED} && cd ../main && mkdir art && echo one > art/big && hg add -q --large art/big && hg commit -qm big
    echo two > art/big && hg commit -qm bigger`,
  );
  await expectSame(String.raw`
    cd main
    status -A
    cat -r 2 art/big
    update 1
    update 2
    update 3
    art/big < three\n
    huge < huge\n
    add --large huge
    status
    commit -m more
    art/big < mistake\n
    revert -C art/big
    clone . ../copy
    archive --config ui.archivemeta=no ../archive`);
  await expectSameEnd('main');

  const repo = twin.hg.repo(`${root}/main`);
  expect((await repo.tree()).items.map(({ name }) => name)).toEqual(['art', 'a', 'b', 'huge']);
  expect((await repo.file({ rev: 2, path: 'art/big' })).text).toBe('one\n');
  const hash = (await shell('echo one | sha1sum')).slice(0, 40);
  await twin.hg.fs.rm(`${root}/main/.hg/largefiles/${hash}`);
  expect((await repo.file({ rev: 2, path: 'art/big' })).text).toContain(`art/big: largefile ${hash} is not in`);
});

test('lfs content is shown, checked out and committed, and a missing one is its pointer', async () => {
  const { expectSame, twin, root, expectSameEnd } = await openScript(
    `${enable('lfs')}[lfs]\ntrack = size(">10B")\nusercache = $PWD/.hg/usercache`,
    `${FORKED} && cd ../main && echo 'more than ten bytes' > big && hg commit -qAm big`,
  );
  await expectSame(String.raw`
    cd main
    cat big
    update 1
    update 2
    big < other content that is long\n
    copy big twin
    commit -m more
    log -p --git -l 2
    annotate twin`);
  await expectSameEnd('main');

  await twin.hg.fs.rm(`${root}/main/.hg/store/lfs`, { recursive: true });
  const oid = (await shell("echo 'more than ten bytes' | sha256sum")).slice(0, 64);
  expect((await twin.hg.repo(`${root}/main`).file({ rev: 2, path: 'big' })).text).toContain(`oid sha256:${oid}`);
});

test('transplant copies, stops at a patch that fails, and goes on as hg does', async () => {
  const { expectSame, expectSameEnd } = await openScript(enable('transplant'), FORKED);
  await expectSame(String.raw`
    cd main
    a < other\n
    commit -m rival
    !transplant -s ../fork --log 1 2
    a < mended\n
    transplant --continue -s ../fork
    transplant -s ../fork 2
    log -r "transplanted()" -T "{transplanted}\n"`);
  await expectSameEnd('main');
});

test('fetch, children, churn, glog and schemes answer as in hg', async () => {
  const { expectSame, root, expectSameEnd } = await openScript(
    enable('fetch', 'children', 'churn', 'graphlog', 'schemes'),
    FORKED,
  );
  await expectSame(String.raw`
    cd main
    fetch ../fork -m Fetched -d "0 0"
    children -r 0
    churn
    churn -c --diffstat -f %Y
    glog
    debugexpandscheme near://fork/x --config schemes.near=${root}/{1}/
    identify near://fork --config schemes.near=${root}/`);
  await expectSameEnd('main');
});

test('acl lets through and refuses what hg does', async () => {
  const { expectSame, expectSameEnd } = await openScript(
    '[hooks]\npretxncommit.acl = python:hgext.acl.hook\n[acl.groups]\nstaff = ada\n[acl.deny]\nsecret/** = @staff\n' +
      '[acl.deny.branches]\nfrozen = *',
    `export USER=bo LOGNAME=bo && ${FORKED}`,
  );
  await expectSame(String.raw`
    cd main
    open < open\n
    commit -Am open
    secret/key < key\n
    add
    !commit -m secret
    forget secret/key
    branch frozen
    !commit -m frozen`);
  await expectSameEnd('main');
});

test('blackbox logs commands in lines like those of hg', async () => {
  const { expectSame, twin, root, env } = await openScript(
    `${enable('blackbox')}[blackbox]\ntrack = command, commandfinish`,
    FORKED,
  );
  await expectSame("cd main\nlog -r 'tip or 0'\n~update 0");
  const options = { cwd: `${root}/main`, env };
  const logs = await Promise.all([twin.ours('blackbox -l 5', options), twin.theirs('blackbox -l 5', options)]);
  const [ours, theirs] = logs.map(({ stdout }) => stdout.replace(/\b\d+\b/g, '0'));
  expect(ours).toContain('> update 0 exited 0 after');
  expect(ours).toBe(theirs);
});

test('patchbomb writes the mailbox that hg writes', async () => {
  const { expectSame, twin, root } = await openScript(enable('patchbomb'), FORKED);
  await expectSame(String.raw`
    cd fork
    intro < Two patches.\n
    email -r 1:2 -m ../mails -f me@example.com -t you@example.com -c all@example.com -s Series --desc intro --date "9 0"`);
  const plain = (mails) =>
    mails.replace(/^(From \S+|User-Agent:|Content-[\w-]+:) .*/gm, '$1').replace(/(<\w+\.\d+)@.*>/g, '$1>');
  expect(plain(await twin.hg.fs.readText(`${root}/mails`))).toBe(plain(await shell('cat mails', root)));
});

test('a sparse checkout reads and commits as in hg', async () => {
  const { expectSame, expectSameEnd } = await openScript(enable('sparse'), `${FORKED} && hg debugsparse -I c`);
  await expectSame(String.raw`
    cd fork
    status -A
    cat a
    c < changed\n
    diff --nodates
    commit -m sparse
    manifest`);
  await expectSameEnd('fork');
});

test('an extension that a page cannot have says why, and the command runs', async () => {
  const { twin } = await openScript(enable('extdiff', 'notify'));
  const { exitCode, stderr } = await twin.ours('init new');
  expect(exitCode).toBe(0);
  expect(stderr).toMatch(/"extdiff": it needs a diff program; use 'hg diff'.*\n.*"notify": it needs a mail server/);
});
