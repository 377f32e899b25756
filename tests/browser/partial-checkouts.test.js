import { expect, test } from 'vitest';
import { openScript } from '../support/script.js';
import { shell } from '../support/twin.js';

/** Changesets 1 and 2 are children of 0. In 1 the profile `p` chooses `a` too. */
const BRANCHED = String.raw`hg init other && hg init main && cd main && mkdir d e
  for name in a b d/x d/y e/z; do seq 5 > $name; done
  printf '[include]\nd\n' > p && hg commit -qAm base
  echo 6 >> a && echo 6 >> b && hg remove e/z && echo new > e2 && printf '[include]\nd\na\n' > p && hg commit -qAm one
  hg update -q 0 && sed -i 1d b && echo 7 >> d/x && hg commit -qm two`;
const SPARSE = '[extensions]\nsparse =\nrebase =';

test('debugsparse changes the rules and the files as hg does', async () => {
  const { expectSame, expectSameEnd } = await openScript(SPARSE, BRANCHED);
  await expectSame(String.raw`
    cd main
    !debugsparse
    debugsparse -v -I d -I a -X d/y
    debugsparse
    debugrequires
    a < edited\n
    !debugsparse -d a
    debugsparse -d a --force -T json
    status
    !debugsparse -I a
    debugsparse -I a --force
    revert -aC
    f/new < new\n
    !add f/new
    add --sparse f/new
    commit -m new
    log --sparse -q
    debugsparse -v --import-rules ../main/.hg/sparse
    debugsparse --enable-profile p
    debugsparse -v --clear-rules
    debugsparse --refresh
    debugsparse -v --reset
    debugrequires`);
  await expectSameEnd('main');
});

test('updates follow a profile, and merges bring files in for a while, as in hg', async () => {
  const { expectSame, expectSameEnd } = await openScript(SPARSE, BRANCHED);
  await expectSame(String.raw`
    clone -v main copy --enable-profile p
    cd copy
    update -v 1
    update -v 2
    merge 1
    status
    update -v -C .
    merge 1
    commit -v -m merged
    update 2
    graft 1
    update 2
    d/y < edited\n
    shelve
    unshelve
    revert --all --no-backup
    debugsparse -I p
    p < [include]\ne\n
    commit -v -m profile
    debugrebuilddirstate
    files`);
  await expectSameEnd('copy');
});

const LARGE = '[extensions]\nlargefiles =\n[largefiles]\nusercache = $PWD/.hg/usercache';
const WITH_LARGE_FILES = `hg init other && hg init main && cd main && mkdir d g
  for name in a b c d/x d/y g/n; do echo $name > $name; done
  hg add -q --large a b c d/x d/y && hg commit -qAm base`;

test('large files are copied and renamed as in hg', async () => {
  const { expectSame, expectSameEnd } = await openScript(LARGE, WITH_LARGE_FILES);
  await expectSame(String.raw`
    cd main
    rename --dry-run d g
    rename d g
    a < edited\n
    rename -v a new/a
    !copy b c
    copy --force b c
    status -C
    commit -m moved
    status -C --change .`);
  await expectSameEnd('main');
});

test('a merge asks about large files as hg does', async () => {
  const { expectSame, expectSameEnd } = await openScript(
    LARGE,
    `${WITH_LARGE_FILES} && hg rename a moved && echo one > b && echo one > c && hg commit -qm one
    hg update -q 0 && echo two > b && hg remove c && echo ordinary > c && hg add c && hg commit -qm two`,
  );
  await expectSame('cd main\nmerge 1\nstatus\ncommit -m merged');
  await expectSameEnd('main');
});

test('rename --after records the move of a large file as a plain rename in hg does', async () => {
  const { expectSame, expectSameEnd, twin, root } = await openScript(LARGE, WITH_LARGE_FILES);
  const cwd = `${root}/main`;
  await twin.hg.fs.writeFile(`${cwd}/moved`, 'a\n');
  await twin.hg.fs.rm(`${cwd}/a`);
  expect(await twin.ours('rename --after a moved', { cwd })).toMatchObject({ exitCode: 0, stderr: '' });
  await shell('hg --config extensions.largefiles= --config largefiles.usercache=.hg/usercache rename a moved', cwd);
  await expectSame('cd main\nstatus -C\ncommit -m moved');
  await expectSameEnd('main');
});

test('reverting a merge to its first parent removes the files that it brought', async () => {
  const { expectSame, expectSameEnd } = await openScript('', BRANCHED);
  await expectSame('cd main\nmerge 1\nrevert --all --no-backup -r .\nstatus');
  await expectSameEnd('main');
});

test('a changeset without .hgeol is checked out by the rules of the working folder', async () => {
  const { expectSame, expectSameEnd } = await openScript(
    '[extensions]\neol =',
    String.raw`hg init other && hg init main && cd main && echo zero > a.txt && hg commit -qAm plain
    printf '[patterns]\n**.txt = native\n[repository]\nnative = LF\n' > .hgeol && echo one > a.txt && hg commit -qAm rules`,
  );
  await expectSame('cd main\nupdate 0 --config eol.native=CRLF');
  await expectSameEnd('main');
});
