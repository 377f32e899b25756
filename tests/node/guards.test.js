// Trust, permissions and symlinks on the real disk.
import { describe, expect, test } from 'vitest';
import { expectSameRecipe, isRoot, ONE_COMMIT, runRecipe } from '../support/recipes.mjs';

describe.skipIf(!isRoot)("another user's hgrc", () => {
  const withHooks = (hooks) =>
    `${ONE_COMMIT}; hg clone -q . ../c; echo 2 > ../c/f; hg -R ../c commit -m two; echo 3 > f
    printf '[hooks]\\n${hooks}\\n' > .hg/hgrc; chown nobody .hg/hgrc`;

  test.each([
    ['stops a commit', 'pretxncommit = true', '$HG commit -m three', 'not executed'],
    ['stops a push to it', 'prechangegroup.guard = true', '$HG -R ../c push', 'not executed'],
    ['stops a pull from it', 'preoutgoing = true', 'hg init ../n; $HG -R ../n pull .', 'not executed'],
    ['stops a clone of it', 'preoutgoing = true', 'cd ..; $HG clone r n; cd r', 'not executed'],
    [
      'is warned of, for a hook that controls nothing',
      'commit = echo ran',
      '$HG commit -m three',
      'warning: untrusted',
    ],
    [
      'gives way to the command line',
      'precommit = false',
      '$HG commit -m three --config hooks.precommit=true',
      'exit 0',
    ],
    [
      'runs for a peer once its owner is trusted',
      'changegroup = echo ran',
      '$HG -R ../c push --config trusted.users=nobody',
      'ran',
    ],
    [
      'still guards if it is not reported',
      'precommit = true',
      '$HG commit -m three --config ui.report_untrusted=no',
      'not executed',
    ],
  ])('%s', (_, hooks, command, telling) =>
    expectSameRecipe(
      `${withHooks(hooks)}; ${command}; echo "exit $?"; "$REAL_HG" log -T '{desc}\\n' 2> /dev/null`,
      telling,
    ),
  );

  test('that cannot be parsed lets nothing change', async () => {
    const output = await runRecipe(
      `${withHooks('nonsense')}; $HG log -T '{desc}\\n' 2> /dev/null; $HG commit -m three 2>&1 | tail -n 1`,
    );
    expect(output).toBe("one\nabort: the repository's hooks cannot be read: TOP/r/.hg/hgrc:2: nonsense\n");
  });
});

describe('a file that may not be read is not missing', () => {
  // Root can read any file, so as root the command runs without the capabilities that allow it.
  const PLAIN_USER = isRoot ? 'setpriv --bounding-set=-dac_override,-dac_read_search' : '';

  test.each([
    ['d', 'addremove', "abort: Permission denied: 'TOP/r/d/g'"],
    ['.hg/store/data', 'cat f', "abort: Permission denied: 'TOP/r/.hg/store/data/"],
    ['.hg/store', 'log', "abort: Permission denied: 'TOP/r/.hg/store/requires'"],
    ['.hg/hgrc', 'bookmark mark', "abort: the repository's hooks cannot be read: Permission denied: 'TOP/r/.hg/hgrc'"],
  ])('%s, for %s', async (closed, command, message) => {
    const output = await runRecipe(`${ONE_COMMIT}; mkdir d; touch d/g .hg/hgrc; hg commit -qAm two
      chmod 0 ${closed}; ${PLAIN_USER} $HG ${command} 2>&1 | tail -n 1; chmod 700 ${closed}; hg status`);
    expect(output).toContain(message);
    expect(output.split('\n')).toHaveLength(2);
  });
});

test.each([
  ['a group', 'g+ws', '077'],
  ['one user', 'go-rwx', '022'],
])('new files of a store for %s get its permissions', (_, mode, umask) =>
  expectSameRecipe(
    `hg init r; chmod -R ${mode} r; cd r; umask ${umask}; mkdir d; echo 1 > d/f; $HG commit -qAm one; $HG bookmark mark; $HG branch -q b
    cd .hg; stat -c '%a %n' store/data store/data/d store/data/d/f.i store/{00changelog.i,fncache,phaseroots,undo} dirstate bookmarks branch; stat -c %a ../d/f`,
    'bookmarks',
  ),
);

test('temporary files are private', () =>
  expectSameRecipe(
    `${ONE_COMMIT}; umask 0; echo 2 > f; HGEDITOR='stat -c %a' $HG commit -e -m two; hg update -q 0; echo 3 > f; hg commit -qm three
    $HG cat --decode f --config 'decode.f=tempfile: stat -c %a INFILE OUTFILE'
    $HG merge -q --tool sh --config 'merge-tools.sh.args=-c "stat -c %a \\$(dirname $other)"'; ls "$TMPDIR"`,
    '600\n600\n600\n700\n',
  ));

describe('nothing is written through a symlink', () => {
  const BACKUPS = 'mkdir -p .hg/kept; ln -s ../../../outside .hg/kept/d; B="--config ui.origbackuppath=.hg/kept"';

  test.each([
    ['the backup of a revert', `${BACKUPS}; echo mine > d/f; $HG revert -q -a $B; cat .hg/kept/d/f`, 'mine'],
    [
      'the backup of a merge',
      `${BACKUPS}; echo 2 > d/f; hg commit -m 2; hg update -q 0; echo mine > d/f; $HG update -q -t :merge $B; cat .hg/kept/d/f`,
      'mine',
    ],
    [
      'a backup beside its file',
      'ln -s ../../outside/target d/f.orig; echo mine > d/f; $HG revert -q -a; cat d/f.orig',
      'mine',
    ],
    [
      'a backup folder that is tracked',
      'ln -s ../outside kept; hg commit -qAm link; echo mine > d/f; $HG revert -a --config ui.origbackuppath=kept',
      'symbolic link',
    ],
    ['a copy', 'mkdir t; ln -s ../../outside t/d; $HG copy d t', 'symbolic link'],
    [
      'a rename of a folder',
      'mkdir -p t/d d/e; echo 1 > d/e/f; hg commit -qAm e; ln -s ../../../outside t/d/e; $HG rename d t',
      'symbolic link',
    ],
    ['a tag', 'ln -s ../outside/target .hgtags; hg commit -qAm link; $HG tag v; hg tags -q', 'v'],
    [
      'a reject file',
      'echo 2 > d/f; hg diff > ../p; echo 3 > d/f; ln -s ../../outside/target d/f.rej; $HG import -f --no-commit ../p; cat d/f.rej',
      '+2',
    ],
    [
      'a patch',
      'hg export > ../p; hg update -q null; ln -s ../outside d; $HG import --no-commit ../p',
      'symbolic link',
    ],
    ['an archive', 'mkdir ../a; ln -s ../outside ../a/d; $HG archive ../a', 'symbolic link'],
    ['the output of cat', "mkdir ../o; ln -s ../outside ../o/d; $HG cat -o '../o/%p' d/f", 'symbolic link'],
    [
      'a patch of a queue',
      'mkdir .hg/patches; ln -s ../../../outside .hg/patches/sub; $HG qnew sub/p --config extensions.mq=',
      'symbolic link',
    ],
    ['a published site', 'mkdir ../site; ln -s ../outside ../site/assets; $HG publish . ../site', 'symbolic link'],
  ])('%s', async (_, script, telling) => {
    const output =
      await runRecipe(`mkdir outside; echo kept > outside/target; hg init r; cd r; mkdir d; echo 1 > d/f; hg commit -qAm one
      ${script}; echo; cd ../outside; grep -r ''`);
    expect(output).toContain(telling);
    expect(output).toMatch(/\n\ntarget:kept\n$/);
  });
});

describe('nothing is taken away outside the working folder', () => {
  const MOVED_OUT = 'rm -r d; ln -s ../outside d';

  test.each([
    ['by remove', `${MOVED_OUT}; $HG remove -f .`, 'symbolic link'],
    ['by rename', `${MOVED_OUT}; $HG rename . new`, 'symbolic link'],
    ['by the backup of a revert', `${MOVED_OUT}; $HG revert --all`, 'symbolic link'],
    ['by purge, through a symlink', `${MOVED_OUT}; $HG purge --no-confirm path:d/inner`, 'symbolic link'],
    ['by purge, above the root', '$HG purge --no-confirm path:../outside; echo "exit $?"', 'exit 0'],
    ['by purge, in the store', '$HG purge --no-confirm path:.hg/store; hg log -T "{desc} stays\\n"', 'one stays'],
  ])('%s', async (_, script, telling) => {
    const output = await runRecipe(`mkdir -p outside/inner; echo kept > outside/f; echo kept > outside/inner/f
      hg init r; cd r; mkdir d; echo 1 > d/f; hg commit -qAm one
      ${script}; echo; cd ../outside; grep -r '' | sort`);
    expect(output).toContain(telling);
    expect(output).toMatch(/\n\nf:kept\ninner\/f:kept\n$/);
  });
});
