// What other processes see of a transaction on disk, and how it is rolled back.
import { describe, expect, test } from 'vitest';
import { expectSameRecipe, HGWASM, LEFTOVERS, ONE_COMMIT, runRecipe } from '../support/recipes.mjs';

const STATE = `log -T '{desc} {phase} {bookmarks} {ifcontains(rev, revset("."), "@")}\\n'`;

/** A hook that prints the state without and with `HG_PENDING`, through real hg and hgwasm, and then fails. */
const WATCHER = String.raw`cat > watch <<'END'
for program in "$REAL_HG" ${HGWASM}; do
  echo outside; env -u HG_PENDING "$program" ${STATE}; env -u HG_PENDING "$program" status -q
  echo inside; "$program" ${STATE}
done
exit 1
END
guard="hooks.pretxnclose=sh $PWD/watch"`;

describe('a change that a hook may still refuse is seen only by the hook', () => {
  test.each([
    ['a commit that moves a bookmark', '', 'echo 2 > f; $HG commit -m two --config "$guard"'],
    [
      'a commit with dirstate-v2',
      '--config format.use-dirstate-v2=yes',
      'echo 2 > f; $HG commit -m two --config "$guard"',
    ],
    ['a bookmark in the store', '--config format.bookmarks-in-store=yes', '$HG bookmark -i new --config "$guard"'],
    ['a phase', '', '$HG phase --public . --config "$guard"'],
    [
      'a pull',
      '',
      'hg clone -q . ../o; echo 2 > ../o/f; hg -R ../o commit -m two; hg -R ../o bookmark new; $HG pull -q ../o --config "$guard"',
    ],
    [
      'a pull that makes the changelog outgrow its index',
      '',
      `hg clone -q . ../o; echo 2 > ../o/f; (echo two; echo; head -c 200000 /dev/urandom | base64) > ../text; hg -R ../o commit -l ../text
      sed -i 's/{desc}/{desc|firstline}/' ../watch; $HG pull -q ../o --config "$guard"`,
    ],
  ])('%s', (_, format, change) =>
    expectSameRecipe(
      `${WATCHER}; hg init r ${format}; cd r; echo 1 > f; hg commit -qAm one; hg bookmark mark
      ${change} 2>&1 | grep -v -e 'transaction abort' -e 'rollback completed'; hg ${STATE}; hg verify -q; ${LEFTOVERS}`,
      'inside',
    ),
  );

  test('a bookmark that a share has in common with its source', async () => {
    const output = await runRecipe(`${ONE_COMMIT}; cd ..; hg share -q -B r s --config extensions.share=
      $HG -R s bookmark new --config 'hooks.pretxnclose=hg -R ../r bookmarks; $HG bookmarks -q; false' 2> /dev/null; hg -R r bookmarks`);
    expect(output).toBe('no bookmarks set\nnew\nno bookmarks set\n');
  });
});

test('any hook, and the editor, see the earlier changesets of an open transaction', () =>
  expectSameRecipe(
    `${ONE_COMMIT}; for n in 2 3; do echo $n > f; hg commit -m $n; done; hg export 1 2 > ../patches; hg debugstrip -q 1
    HGEDITOR='"$REAL_HG" log -r . -T "editor at {desc}\\n" #' $HG import -q --edit ../patches --config 'hooks.precommit="$REAL_HG" log -r . -T "hook at {desc}\\n"'`,
    'editor at 2\nhook at 2',
  ));

test("recovering by hg removes a killed transaction's pending files", async () => {
  const output = await runRecipe(`${ONE_COMMIT}; hg bookmark mark; echo 2 > f
    ($HG commit -m two --config 'hooks.pretxnclose=kill -9 $PPID'; true) 2> /dev/null; ls .hg .hg/store | grep -cE 'pending|\\.a$'
    hg recover -q 2> /dev/null; hg verify -q; ls .hg .hg/store | grep -cE 'pending|\\.a$'`);
  expect(output).toBe('3\n0\n');
});

describe.each([
  ['dirstate-v1', ''],
  ['dirstate-v2', '--config format.use-dirstate-v2=yes'],
])('rollback with %s', (_, format) => {
  const TWO_COMMITS = `hg init r ${format}; cd r; echo 1 > f; hg commit -qAm one; hg bookmark mark; hg branch -q b
    echo 2 > f; echo g > g; hg add g; $HG commit -m two`;
  const AFTERWARDS = `hg ${STATE}; hg status; hg branch; hg verify -q`;
  const UNDONE = 'one draft mark @\nM f\nA g\nb\n';

  /** Mercurial 6.4 and later keep only the listed backups, whose names end in .bck. */
  const AS_CURRENT = String.raw`cd .hg; printf 'plain\0branch\0undo.backup.branch\0000\n' >> store/undo.backupfiles
    mv undo.branch undo.backup.branch; rm -f undo.dirstate* undo.bookmarks store/undo.phaseroots
    for name in undo.backup.*; do mv $name $name.bck; done; sed -i 's/undo\.backup\.[a-z0-9.]*/&.bck/' store/undo.backupfiles; cd ..`;

  test('by hg takes back our commit', async () => {
    expect(await runRecipe(`${TWO_COMMITS}; hg rollback -q; ${AFTERWARDS}`)).toBe(UNDONE);
  });

  test('restores the working directory from the listed backups alone', async () => {
    const script = `${TWO_COMMITS}; hg branch -q other; ${AS_CURRENT}; $HG rollback -q; ${AFTERWARDS}`;
    expect(await runRecipe(script)).toBe(UNDONE);
  });

  test('leaves a working directory that keeps its parent, though the backups list it', async () => {
    const script = `${TWO_COMMITS}; hg update -q 0; ${AS_CURRENT}; $HG rollback -qf; ${AFTERWARDS}`;
    expect(await runRecipe(script)).toBe('one draft mark @\ndefault\n');
  });
});

describe('a commit that moves a file out of inline storage', () => {
  const SPLIT = `${ONE_COMMIT}; cp .hg/store/data/f.i ../inline; head -c 200000 /dev/urandom > f; $HG commit -m big`;
  const AFTERWARDS = 'cmp ../inline .hg/store/data/f.i; ls .hg/store/data; hg verify -q';

  test('gives its index a backup and no size, which would make current Mercurial cut or remove it', async () => {
    const script = `${SPLIT}; grep -ac data/f.i .hg/store/undo{,.backupfiles}; hg rollback -q; ${AFTERWARDS}`;
    expect(await runRecipe(script)).toBe('.hg/store/undo:0\n.hg/store/undo.backupfiles:1\nf.i\n');
  });

  test.each([
    ['current Mercurial', 'echo grown >> undo.backup.[0-9]', String.raw`data/f.i\00067\n`],
    ['hgwasm 0.1', 'true', String.raw`data/f.i\00067\ndata/f.i\0000\n`],
  ])('is taken back as %s records it', async (_, changeBackup, lines) => {
    const record = `(cd .hg/store; ${changeBackup}; printf '${lines}' >> undo)`;
    expect(await runRecipe(`${SPLIT}; ${record}; $HG rollback -q; ${AFTERWARDS}`)).toBe('f.i\n');
  });
});
