// What Mercurial gained after 6.3. The oracle of the other tests lacks it, so the expected values here were taken from
// Mercurial 7.1.2. Those of the features of 7.2 follow its release notes.
import { afterEach, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { newFolder, shell, tarOf, Twin } from '../support/twin.js';

/** The merge has a conflict, a renamed file, a moved folder, a changed mode, and edits that neither side made. */
const HISTORY = `hg init; mkdir d; seq 5 > a; echo b > b; echo c > c; seq 9 > r; echo x > d/x; echo y > d/y; echo s > s
  hg ci -qAm base -u t -d '0 0'
  seq 5 | sed s/2/local/ > a; hg mv r renamed; hg mv -q d moved; hg ci -m local -u t -d '1 0'
  hg up -q 0; seq 5 | sed s/2/other/ > a; hg rm b; echo n > n; echo z > d/z; seq 9 | sed s/9/nine/ > r; chmod +x s
  hg ci -qAm other -u t -d '2 0'
  hg up -q 1; hg merge -q -t :merge-local; echo unasked >> c; hg cp c copy; hg ci -m merge -u t -d '3 0'
  echo u > u; echo u > moved/u`;

let root;
let archive;
let twin;
beforeAll(async () => {
  root = await newFolder();
  await shell(HISTORY, root);
  archive = await tarOf(root);
});
beforeEach(async () => {
  twin = await Twin.of(root, archive);
});
afterEach(() => twin.close());

async function output(command, options) {
  const { exitCode, stdout, stderr } = await twin.ours(command, options);
  expect({ command, exitCode, stderr }).toEqual({ command, exitCode: 0, stderr: '' });
  return stdout;
}

const write = (path, text) => twin.hg.fs.writeFile(`${root}/${path}`, text);

test.each([
  ['files filepath:moved/x filepath:c filepath:moved', 'c\nmoved/x\n'],
  ['files -I filepath:c -I filepath:a -X filepath:a', 'c\n'],
  ["files 'set:filepath:c or filepath:moved'", 'c\n'],
  ["log -T '{rev} ' filepath:c", '3 0 '],
  [`log -T '{rev} ' -r 'modifies("filepath:a")'`, '1 2 3 '],
  ["log -r 0 -T '{nosuchkeyword}|'", '|'],
  ['annotate -l -L a,2:3', '1:2: local\n0:3: 3\n'],
  ['annotate -L a,7:9', ''],
  ['strip --config extensions.strip= --permit-empty-revset none()', ''],
  ["debugformat v2 -T '{name} '", 'dirstate-v2 revlog-v2 changelog-v2 '],
])('hg %s', async (command, expected) => {
  expect(await output(command)).toBe(expected);
});

test.each([
  ['files set:bogus:c', 'hg: parse error: invalid pattern kind: bogus\n'],
  ['commit --draft --secret', 'abort: cannot specify both --draft and --secret\n'],
  ['annotate -L a,1:1 c', 'abort: cannot combine filename or pattern and --line-range\n'],
  ['annotate -L a,1:1 --no-follow', 'abort: --line-range is incompatible with --no-follow\n'],
  ['annotate -L a,3:2', 'hg: parse error: line range must be positive\n'],
  ['config --shared', "abort: repository is not shared; can't use --shared\n"],
  ['id --config-file absent', 'abort: missing file "absent" for --config-file\n'],
  ['id --config-file a', 'abort: invalid --config-file content at a:1\n(1)\n'],
  ['id --config-f a', 'abort: option --config-file may not be abbreviated\n'],
])('hg %s is refused', async (command, expected) => {
  const { exitCode, stderr } = await twin.ours(command);
  expect(stderr).toBe(expected);
  expect(exitCode).toBeGreaterThan(1);
});

test('filepath: starts at the root, also in .hgignore', async () => {
  expect(await output('files -I filepath:c', { cwd: `${root}/moved` })).toBe('../c\n');
  await write('.hgignore', 'filepath:u\n');
  expect(await output('status')).toBe('? .hgignore\n? moved/u\n');
});

// Here 7.1.2 applies the first range to every file, against its own help.
test('each line range of annotate applies to its own file', async () => {
  expect(await output('annotate -L a,1:1 -L a,4:4 -L c,2:2')).toBe('0: 1\n0: 4\n3: unasked\n');
});

test('a newer option takes no abbreviation from an older one', async () => {
  await twin.expectSameSuccess('annotate --line c');
});

test('commit --draft outweighs the setting, and the phase of an amended changeset', async () => {
  await output('commit -qA --draft -m new --config phases.new-commit=secret');
  expect(await output('phase')).toBe('4: draft\n');
  await output('phase --force --secret .');
  await output('commit -q --amend --draft -m changed');
  expect(await output('phase')).toBe('4: draft\n');
});

test('commit can leave new heads unreported', async () => {
  await output('update -q 1');
  expect(await output('commit -A u -m head --config commands.commit.report-head-changes=no')).toBe('');
  await output('update -q 1');
  expect(await output('commit -A moved/u -m head')).toBe('created new head\n');
});

test('{closesbranch} tells the changesets that close a head', async () => {
  await output('commit --close-branch -m closed');
  expect(await output(`log -r 3: -T '{closesbranch} {if(closesbranch, "closed", "open")}\n'`)).toBe(
    'False open\nTrue closed\n',
  );
});

test(':union-other-first puts the other side above the local one', async () => {
  await output('update -qC 1');
  await output('merge -q -t :union-other-first 2');
  expect(await output('cat -r wdir() a')).toBe('1\nother\nlocal\n3\n4\n5\n');
});

test('a v3 bundle carries phases', async () => {
  await output('phase --public 0');
  await output('phase --force --secret 3');
  await output('bundle -a -t v3 all.hg');
  expect(await output('debugbundle -q all.hg')).toBe(`Stream params: {Compression: BZ}
changegroup -- {nbchanges: 4, targetphase: 2, version: 03} (mandatory: True)
cache:rev-branch-cache -- {} (mandatory: False)
phase-heads -- {} (mandatory: True)
`);
  await output('init other');
  await output('-R other unbundle all.hg');
  expect(await output("-R other log -r : -T '{phase} '")).toBe('public draft draft secret ');
  await output('bundle -a -t none-v3;cg.version=02 all.hg');
  expect(await output('debugbundle --spec all.hg')).toBe('none-v2\n');
});

test('the version streamv2 is a stream', async () => {
  await output('bundle -a -t none-streamv2 all.hg');
  expect(await output('debugbundle --spec all.hg')).toMatch(/^none-v2;stream=v2;requirements/);
});

test('--config-file outweighs the repository, and --config outweighs it', async () => {
  await write('.hg/hgrc', '[mine]\nx = repository\n');
  await write('extra.rc', '[mine]\nx = file\ny = file\n');
  expect(await output('config mine --config mine.y=option --config-file extra.rc')).toBe(
    'mine.x=file\nmine.y=option\n',
  );
});

test("a share finds its source's folder and settings", async () => {
  await output('share --config extensions.share= -q . share');
  expect(await output('-R share root --share-source')).toBe(`${root}\n`);
  const setting = (name) => ({ onEdit: () => `[mine]\n${name} = yes\n` });
  await output('-R share config --shared', setting('shared'));
  await output('config --non-shared', setting('own'));
  expect(await output('config mine')).toBe('mine.shared=yes\nmine.own=yes\n');
  expect(await output('-R share config mine')).toBe('mine.shared=yes\n');
});

test('prewlock and prelock run before a change, and can refuse it', async () => {
  const seen = [];
  const hooks = { prewlock: ({ type }) => void seen.push(type), prelock: () => false };
  await output('status', { hooks });
  const { stderr } = await twin.ours('commit -A -m refused', { hooks });
  expect(seen).toEqual(['prewlock']);
  expect(stderr).toBe('abort: prelock hook failed\n');
  expect(await output('status')).toBe('? moved/u\n? u\n');
});

test('hooks hear of a newer option only if it is given', async () => {
  const told = [];
  const hooks = { 'pre-root': ({ args }) => void told.push(args.opts) };
  await output('root', { hooks });
  await output('root --share-source', { hooks });
  expect(told).toEqual(["{'template': ''}", "{'share_source': True, 'template': ''}"]);
});

describe('diff.merge', () => {
  // 6.3 has the setting as an experimental one, and so can judge.
  test.each([
    'diff -c 3 --git',
    'diff -c 3 --nodates --reverse',
    'diff -c 3 --git a --config ui.mergemarkers=detailed',
    'log -v --stat --patch --git',
  ])('hg %s', async (command) => {
    const { stdout } = await twin.expectSameSuccess(`${command} --config diff.merge=yes`);
    expect(stdout).toContain('<<<<<<< local');
  });

  // Here hg ends with a traceback.
  test('takes the changed file where the other side deleted it', async () => {
    await output('update -qC 0');
    await write('b', 'changed\n');
    await output('commit -q -m changed');
    await output('merge -q -t :other 2');
    await output('commit -q -m merged');
    expect(await output('diff -c . --git --config diff.merge=yes')).toBe(
      'diff --git a/b b/b\ndeleted file mode 100644\n--- a/b\n+++ /dev/null\n@@ -1,1 +0,0 @@\n-changed\n',
    );
  });
});

describe('verify', () => {
  test('reports a dirstate that does not fit its parent', async () => {
    await output('update -qC 0');
    await write('n', 'n\n');
    await output('add n');
    await output('debugsetparents 2');
    const parent = await output('log -r 2 -T {node|short}');
    const { exitCode, stderr } = await twin.ours('verify -q');
    expect(exitCode).toBe(1);
    expect(stderr).toBe(`b marked as tracked in p1 (${parent}) but not in manifest1
n marked as added, but also in manifest1
d/z in manifest1, but not marked as tracked in p1 (${parent})
n in manifest1, but not marked as tracked in p1 (${parent})
4 integrity errors encountered!
dirstate inconsistent with current parent's manifest
4 dirstate errors
`);
  });

  test('passes an uncommitted merge', async () => {
    await output('update -qC 1');
    await output('merge -q -t :union 2');
    expect(await output('verify -q')).toBe('');
  });
});
