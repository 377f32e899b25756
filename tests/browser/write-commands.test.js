// Each case is a series of commands on a new copy of one repository. `name < text` writes a file.
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { newFolder, realHg, shell, Twin } from '../support/twin.js';
import { cases } from '../support/words.js';

const BASE = String.raw`
  hg init . && mkdir dir && seq 20 > a && seq 30 40 > dir/b && printf 'bin\0' > bin && ln -s a link && echo gone > gone
  hg commit -qAm base && sed -i 's/^2$/other/' a && printf 'other\0' > bin && echo new > dir/new && echo kept > gone && hg commit -qAm other
  hg update -q 0 && sed -i 's/^2$/local/' a && printf 'local\0' > bin && hg rename -q dir moved && hg remove gone && hg commit -qm local
  sed -i 's/^15$/fifteen/' a && chmod +x moved/b && hg commit -qm later && hg export -g -o .hg/later.patch . && hg export -g -o .hg/local.patch 2
`;

const GROUPS = {
  tracking: cases`
    n < new ; sub/m < new ; add -n ; add -X n ; forget sub ; add n nowhere
    remove a moved ; revert a ; a < edit ; remove a ; remove -f a ; remove -A bin
    copy a b ; copy a b ; copy -f bin b ; rename moved d2 ; copy --forget b ; c < x ; copy -A a c ; commit -m copies
    rename a A ; rename A a ; copy a ../outside ; copy a .hg/x ; copy a link/x
    forget a ; b < 1 ; addremove -s 50 ; addremove -s 500
    a < edit ; revert --all -r 1 ; revert -C --all ; revert
    n < new ; d/e/f < new ; purge -p ; purge -p --no-confirm ; purge --no-confirm -X n ; purge --no-confirm --all
    .hgignore < syntax: glob\r\n*.o\r\nrootglob:top\r\nre:^x+$\r\nsubinclude:d/.ig\r\n ; d/.ig < ^in ; d/in < 1 ; in < 1 ; d/x.o < 1 ; top < 1 ; d/top < 1 ; xx < 1
  `,
  committing: cases`
    commit -m nothing ; a < edit ; commit -m x nowhere ; commit -s -u 'Other <o@example.com>' -d '2001-02-03 04:05 +0100' -m x
    a < edit ; message < From a file\r\n\r\nBody  \r\n ; commit -l message a ; rollback -n ; rollback ; rollback
    branch tip ; branch 12 ; branch next ; branch -C ; branch next ; commit -m open ; commit --close-branch -m close ; branches -c ; update default
    tag v1 ; tag v1 ; tag -f -r 0 v1 ; tag --remove v1 ; tag -l here ; tag null ; tags -v
    bookmark one ; a < edit ; commit -m moves ; bookmark -m one two ; bookmark -r 0 two ; bookmark -i ; bookmark -d two ; bookmark a:b
    phase -p 2 ; phase -d 0 ; phase -f -s 2 ; phase -r 'all()'
    bisect -b ; bisect -g 0 ; bisect -s ; bisect -r
  `,
  updating: cases`
    update 1 ; update null ; update ; update -d '<2000'
    a < edit ; update 1 ; update -c 2 ; update 2 -t :merge ; resolve -l ; commit -m x ; update -C 1
    dir/new < mine ; update 1 ; update 1 --config merge.checkunknown=warn
  `,
  merging: [
    ...'merge merge3 mergediff merge-local merge-other union local other fail prompt dump forcedump'
      .split(' ')
      .map((tool) => `merge --tool :${tool} ; resolve -l`),
    ...cases`
      merge -P ; merge 0 ; merge ; merge ; resolve -t :other a ; resolve -u a ; resolve -m ; commit -m merged
      merge ; abort ; abort ; merge --config merge-patterns.bin=:other ; merge --abort
      graft 1 ; status -v ; resolve -m --all ; continue ; graft --continue ; graft 1
      graft 1 -t :other --log -U ; update -C 1 ; graft -n 2 3 ; graft 2 3 ; graft --stop
      backout -m undo 3 ; backout --no-commit 2 -t :other ; backout 1
    `,
  ],
  importing: cases`
    update 0 ; import .hg/local.patch .hg/later.patch
    update 1 ; import --exact .hg/later.patch ; import --bypass -m again .hg/later.patch
    update 1 ; import .hg/local.patch ; import --partial .hg/local.patch
    p < --- a/a\n+++ b/a\n@@ -2,5 +2,5 @@\n wrong\n 6\n-7\n+seven\n 8\n 9\n ; import --no-commit p
    p < From: A <a@example.com>\nSubject: [PATCH] By mail\n\nBody\n---\ndiff --git a/n b/n\nnew file mode 100755\n--- /dev/null\n+++ b/n\n@@ -0,0 +1 @@\n+new\n ; import p
    p < no patch here ; import p ; p < diff --git a/../x b/../x\nnew file mode 100644\n ; import -m x p
  `,
  inspecting: cases`
    d/e/f < 1 ; d/g < 1 ; moved/c < 1 ; status -t u ; status -t x ; status --config commands.status.terse=u ; commit -Am x d/g --config commands.commit.post-status=1
    annotate --skip 3 -l -n a ; annotate -T {lines} a ; merge ; status -v -T json
    debugfileset -p parsed 'size(3) or not re:a' ; debugrevspec -p parsed '1:: - merge() or 0^' ; debugsetparents 1 ; debugrebuilddirstate ; debugstate --no-dates
    config -T json --config format.dotencode=no --config ui.color=no --config no.such=1 format ui.color no
  `,
  formats: cases`
    debugformat ; debugformat -v --config format.dotencode=no
    debugupgraderepo -q --run --no-backup --config format.use-dirstate-v2=yes --config format.use-persistent-nodemap=yes ; debugrequires
    init ; init new ; -R new debugbuilddag -mon '+2 :fork +1 @b *fork /2' ; -R new log -G -T '{node} {files}'
  `,
};

const CONTENTS =
  "find . -name .hg -prune -o -type f -printf '%m ' -exec sha1sum {} ';' -o -type l -printf '%p %l\\n' | sort";

let template;
beforeAll(async () => {
  template = await newFolder();
  await shell(BASE, template);
});

describe.each(Object.entries(GROUPS))('%s', (_group, lines) => {
  test.each(lines)('%s', async (line) => {
    const twin = await Twin.create(`cp -a ${template}/. .`);
    onTestFinished(() => twin.close());
    for (const step of line.split(' ; ')) {
      const [, name, text] = /^(\S+) < (.*)/.exec(step) ?? [];
      await (name ? twin.write(name, JSON.parse(`"${text}"`)) : twin.expectSame(step));
    }
    const cwd = await twin.exported();
    for (const command of ['status -AC', 'log -T {node}{phase}{bookmarks}{tags}', 'summary', 'resolve -l', 'verify'])
      expect(await realHg(command.split(' '), { cwd }), command).toEqual(await twin.expectSame(command));
    expect(await shell(CONTENTS, cwd)).toBe(await shell(CONTENTS, twin.root));
  });
});

test('a merge begun by real hg is finished here, and the other way round', async () => {
  const finish = ['resolve --all --tool :other', 'commit -m merged', 'log -r . -T {node}'];
  const begunThere = await Twin.create(`cp -a ${template}/. . && ! hg merge --tool :fail`);
  const begunHere = await Twin.create(`cp -a ${template}/. .`);
  onTestFinished(() => Promise.all([begunThere.close(), begunHere.close()]));
  await begunHere.ours('merge --tool :fail');
  const cwd = await begunHere.exported();
  for (const command of finish)
    expect(await begunHere.theirs(command, { cwd })).toEqual(await begunThere.expectSameSuccess(command));
});

test.each(['no', 'yes'])('an edit of the same size in the same second is seen (dirstate-v2: %s)', async (isV2) => {
  const twin = await Twin.create(`hg init --config format.use-dirstate-v2=${isV2} .`);
  onTestFinished(() => twin.close());
  for (let round = 0; round < 8; round++) {
    await twin.hg.fs.writeFile(`${twin.root}/a`, `${round}`);
    expect((await twin.ours('commit -Am edit')).exitCode).toBe(0);
    expect((await twin.ours('status')).stdout).toBe('');
  }
});

test('an ignore file with a byte order mark reads like one without', async () => {
  const twin = await Twin.create(String.raw`hg init . && printf '\xef\xbb\xbf^junk$\r\n' > .hgignore && touch junk`);
  onTestFinished(() => twin.close());
  expect((await twin.ours('status')).stdout).toBe('? .hgignore\n');
});
