// The command on Windows and macOS, as far as their system calls can be imitated here.
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { HGWASM, runRecipe } from '../support/recipes.mjs';

const PRELOAD = path.resolve('tests/support/pretend-system.mjs');

/** The script starts in the top folder of `D:`. In it, `there` runs hgwasm as if on `system`. */
const runOn = (system, script) =>
  runRecipe(`mkdir d share; export VOLUMES=$PWD; cd d
    there() { PRETEND=${system} NODE_OPTIONS='--import ${PRELOAD}' ${HGWASM} "$@"; }
    ${script}`);

const PROJECT = `hg init project; (cd project; mkdir src; echo one > src/a; echo '#!/bin/sh' > run; chmod +x run
  ln -s src/a link; hg commit -qAm first)`;

describe('on Windows', () => {
  test.each([
    ['drive letters and backslashes', String.raw`'D:\project' 'D:\out\site'`, 'out/site'],
    ['a lower-case drive and slashes', 'd:/project/ d:/site', 'site'],
    ['relative paths', String.raw`'.\project' 'project\..\site\'`, 'site'],
    ['paths from the top of the drive', String.raw`'\project' 'D:site'`, 'site'],
    ['a network share', String.raw`project '\\server\share\site'`, '../share/site'],
    ['the prefix of long paths', String.raw`'\\?\D:\project' '\\?\UNC\server\share\site'`, '../share/site'],
  ])('publish takes %s, and writes the same site', async (_, paths, site) => {
    const output = await runOn(
      'win32',
      `${PROJECT}; $HG publish -q project expected; there publish ${paths}; diff -r expected ${site} && echo same`,
    );
    expect(output).toMatch(/^published 1 changesets: .*\nsame\n$/);
  });

  test('publishing again, in another case, writes nothing', async () => {
    const output = await runOn('win32', `${PROJECT}; there publish -q project site; there publish PROJECT SITE`);
    expect(output).toBe('published 1 changesets: 0 files written, 0 removed\n');
  });

  test('a checkout without symlinks or executable bits is clean, and a commit keeps both', async () => {
    const output = await runOn(
      'win32',
      String.raw`${PROJECT}; there clone -q 'D:\project' copy; cd copy; cat link; echo; there status
      echo two > src/a; echo more >> run; there commit -m second 'src\a' run; there root; hg manifest -v; hg verify -q`,
    );
    expect(output).toBe('src/a\nD:\\copy\n644 @ link\n755 * run\n644   src/a\n');
  });

  test("hooks and editors go to the system's shell, while the locks are plain files", async () => {
    const output = await runOn(
      'win32',
      String.raw`${PROJECT}; cd project; echo two > src/a; mkdir '../my temp'
      TMPDIR='D:\my temp' there commit -em second --config ui.editor=notepad --config 'hooks.precommit=check.bat %HG_PARENT1%'
      find .hg -name '*lock'`,
    );
    expect(output).toContain('cmd in D:\\project: check.bat %HG_PARENT1%\n.hg/store/lock f\n.hg/wlock f\n');
    expect(output).toMatch(/cmd in D:\\project: notepad "D:\\my temp\\[^"/]+"\n/);
    expect(output).not.toMatch(/lock\n/);
  });

  test("another process's lock file is respected", async () => {
    const output = await runOn(
      'win32',
      `${PROJECT}; cd project; printf other:1 > .hg/wlock; there bookmark mark --config ui.timeout=1; hg bookmarks`,
    );
    expect(output).toMatch(/timed out waiting for lock held by 'other:1'.*\nno bookmarks set\n$/s);
  });

  test('the settings come from mercurial.ini', async () => {
    const output = await runOn(
      'win32',
      String.raw`mkdir me; printf '[ui]\r\nusername = Me\r\n' > me/mercurial.ini
      unset HOME HGRCPATH; USERPROFILE='D:\me' there config ui.username`,
    );
    expect(output).toBe('Me\n');
  });
});

describe.each(['win32', 'darwin'])('on a disk that ignores case (%s)', (system) => {
  const updateTo = (change) =>
    runOn(
      system,
      `hg init r; cd r; echo lower > name; hg commit -qAm one; ${change}; hg commit -qAm two; hg update -q 0
      there update -q 1; echo "exit $?"; hg log -r . -T '{rev}\n'; grep -r '' *`,
    );

  test.each([
    ['two files', 'echo upper > NAME', 'between name and NAME'],
    ['a file and a folder', 'mkdir NAME; echo x > NAME/x', 'between name and directory of NAME/x'],
  ])('an update to %s of one name is refused, and changes nothing', async (_, change, names) => {
    expect(await updateTo(change)).toBe(`abort: case-folding collision ${names}\nexit 255\n0\nlower\n`);
  });

  test.each([
    ['a file', 'hg rename name NAME; echo upper > NAME', 'upper'],
    ['a folder', 'hg remove name; mkdir NAME; echo upper > NAME/x', 'NAME/x:upper'],
  ])('an update that gives a name, in another case, to %s works', async (_, change, content) => {
    expect(await updateTo(change)).toBe(`exit 0\n1\n${content}\n`);
  });

  test('a repository with colliding names is published whole', async () => {
    const output = await runOn(
      system,
      `hg init r; echo lower > r/name; echo upper > r/NAME; hg commit -R r -qAm one
      $HG publish -q r expected; there publish -q r site; diff -r expected site && echo same`,
    );
    expect(output).toBe('same\n');
  });
});

test('on macOS, a letter with its accent and the two written apart collide', async () => {
  const output = await runOn(
    'darwin',
    String.raw`hg init r; cd r; echo 1 > $'\xc3\xa9'; echo 2 > $'e\xcc\x81'; hg commit -qAm one; hg update -q null
    there update -q; ls`,
  );
  expect(output).toMatch(/^abort: case-folding collision between .*\n$/);
});
