import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { history } from '../support/fixtures.js';
import { newFolder, shell, Twin, writeBlob } from '../support/twin.js';
import { cases } from '../support/words.js';

let twin;
beforeAll(async () => {
  twin = await Twin.create(String.raw`${history()}
    printf '[paths]\ndefault = ../up\ndefault:pushurl = https://example.com/push\nweb = https://me:secret@example.com/r\n' > .hg/hgrc
    printf 'run\nglob:src/*.c\n' > .hg/list; printf '{rev}!\n' > .hg/one.tmpl
    printf 'changeset = "{rev}{tags}{files}\\n"\nchangeset_quiet = one.tmpl\nheader = "== {branch}\\n"\nfooter = "end\\n"\nstart_files = " ["\nfile = "{file},"\nlast_file = "{file}"\nend_files = "]"\nno_tags = "-"\n' > .hg/map-mine
    printf '%%include map-cmdline.default\nluser = "by {author|user}\\n"\n' > .hg/map-derived`);
});
afterAll(() => twin.close());

const EVERY_VERBOSITY = ['-q', '', '-v', '--debug'];
const STYLED = [
  'default',
  'compact',
  'changelog',
  'phases',
  'status',
  'bisect',
  'xml',
  'json',
  '.hg/map-mine',
  '.hg/map-derived',
];
const LISTINGS = [
  'annotate -udfnc src/app.c',
  'bookmarks',
  'branches -c',
  'cat run',
  'export 4',
  'files src',
  'grep -n t.o',
  'grep --diff 41',
  'identify',
  'identify -r 3',
  'manifest',
  'paths',
  'root',
  'status -AC',
  'tags',
  'heads',
  'tip -p',
  'parents',
];

describe('log and its kin', () => {
  test.each([
    ...STYLED.flatMap((style) => EVERY_VERBOSITY.map((verbosity) => `log -C -r 'not 1' -T ${style} ${verbosity}`)),
    ...LISTINGS.map((command) => `${command} -T json`),
    ...cases`
      log -G
      log -G -q
      log -G -v -p --stat -l 5
      log -G -r 0+4+6+9+12+13
      log -G -r 3:6+9+13 -T '{rev} {graphwidth}\n'
      log -G -r sort(all(),topo) -q
      log -G -r wdir()+.
      log -G src/lib/numbers.txt
      log -G -q --config experimental.graphshorten=1 -r 2:
      log -G -q --config command-templates.graphnode='{if(tags, "T", "o")}'
      log -f
      log -f -r 10 -q
      log -f -p --git src/app.c
      log -f src
      log --follow-first -q
      log -f -r 4 copy.txt -p
      log -f -L src/app.c,3:4 -p
      log src/main.c -q
      log --removed src/main.c -q
      log src 'docs/User Guide.txt' -q
      log -I **.txt -X copy.txt -p
      log 'set:exec()' -q
      log nothing
      log -k bug -k MERGE -q
      log -u one -u example.org -q
      log -d 2008-03 -q
      log -b stable -b 8 -q
      log -B feature -q
      log -P 4 -q
      log -M -r 5:7 -q
      log -m
      log -l 2 -r 5:9
      log --stat --git
      log -p -r 6 --color always
      log -v -r 4 -C --color debug
      log -r 4 -T json -p --stat
      log -r 1 -T cbor
      log -r 1 -v -T xml
      log -r 0:1 -T 'json(rev, tags)'
      log -r 0:2 -T mine --config templates.mine='{rev}' --config templates.mine:separator=, --config templates.mine:docfooter=.
      log -r 0:2 -T '{twice(r)}' --config templatealias.r=rev --config 'templatealias.twice(x)="{x}{x}"'
      log -r 0:2 -T .hg/one.tmpl
      log -r 1 --style compact
      log -r 2 --config ui.style=changelog
      log -r 1 --config command-templates.log='{rev}!'
      log -q -r 'latest(2) + b' --config 'revsetalias.latest(n)=last(all(), n)' --config revsetalias.b=3
      log -r wdir() -v -p
      log -r null --debug
      tip -p -g
      heads
      heads -t
      heads stable old-line
      heads -r 4
      parents -r 6
      parents src/app.c
    `,
  ])('hg %s', (command) => twin.expectSameSuccess(command));
});

describe('files and differences', () => {
  test.each(cases`
    diff --nodates
    diff --git
    diff --git --reverse
    diff -r 0 --git
    diff -r 0 -r 12
    diff -r 12 -r 0 --git
    diff -r 10:5 --git
    diff --from 9 --to 4 --git
    diff -c 1 --git --no-binary
    diff -c 8 -a tail
    diff -c 12 -w
    diff -c 12 -b
    diff -c 12 -B
    diff -c 3 -Z
    diff -c 12 -wB -U 0
    diff -r 0 -r 3 -p -U 1 --noprefix
    diff -r 0 -r 12 --stat
    diff -r 0 -r 12 --stat --git --color always
    diff -r 0 -r 12 --root src --git
    diff -c 3 -q
    diff -c 5 --config ui.tweakdefaults=1 --color always
    diff -c 3 --config diff.unified=1 --config diff.nodates=1 --config diff.ignorewseol=1
    diff nothing
    annotate src/app.c copy.txt
    annotate -udfncl src/app.c
    annotate -uv -r 4 copy.txt
    annotate -dq tail
    annotate --no-follow src/app.c
    annotate -wB src/app.c
    annotate --config annotate.ignorews=1 src/app.c
    annotate -r wdir() -nc copy.txt dos2.txt
    annotate big.bin
    annotate -T '{lines % "{rev} {lineno} {date|shortdate} {line}"}' src/app.c
    grep 4[0-2]
    grep -in -r 0:3 TWO
    grep -l -0 e
    grep --diff -nud seven
    grep --diff -f one src/app.c
    grep -r 1 -I big.bin .
    grep --no-all-files -r 12:0 four
    grep --color always 'e.?n'
    grep (
    grep zzzz
    export
    export -r 4:6 --git
    export 6 --switch-parent --nodates
    export -B feature -v
    files
    files -v -r 1
    files -0 'glob:**.txt' -X copy.txt
    files rootfilesin:src rootglob:*.txt
    files 're:.*\.c$' path:docs
    files listfile:.hg/list
    files 'glob:{run,d[a-z]s?.txt}'
    files nothing
    locate '*.c'
    locate -f -r 0 numbers.txt
    manifest -v -r 1
    manifest --all
    cat -r 0 src/main.c nothing docs
    status
    status -A --color always
    status -mar -n -0
    status -q
    status -C --rev 0
    status -C --rev 4 --rev 5
    status -A --change 5
    status -i src nothing
    identify
    identify -nibtB
    identify -r 3
    identify --debug -q
    phase
    phase -r 2:4 13
    paths
    paths web
    paths -q
    paths nothing
    branches -c --color always
    branches -r 4 -q
    tags -q
    bookmarks -l other
  `)('hg %s', (command) => twin.expectSameSuccess(command));

  test.each([
    'status',
    'status .',
    'files',
    'locate',
    'log -q app.c',
    'diff -c 5 --stat .',
    'cat ../run',
    'status --config ui.relative-paths=yes',
    'files glob:*.c',
  ])('in a folder: hg %s', (command) => twin.expectSameSuccess(command, { cwd: `${twin.root}/src` }));
});

describe('mistakes', () => {
  test.each(cases`
    log -l 0
    log -l x
    log -f nothing
    log -f new.txt
    log -L a,1:2
    log -d nonsense
    log --style nothing -q --config ui.quiet=maybe
    log -r a --config revsetalias.a=a
    log -r a --config 'revsetalias.a=1 +'
    diff -r 1 -c 2
    diff -U x
    diff -r 'none()'
    annotate
    annotate nothing
    annotate -ul tail
    cat ../outside
    cat .hg/hgrc
    files 're:('
    files listfile:nothing
    export -r none()
    export -o %z
    manifest --all -r 1
    bookmarks -l nothing
    archive .
    archive -t rar x
    archive -p pre x
    lgo
    xyzzy
    log --config nonsense
    log --cw .
    log -R nowhere
    log --cwd nowhere
    log -r 1 --encoding nonsense
  `)('hg %s', async (command) => {
    expect((await twin.expectSame(`${command} --config ui.detailed-exit-code=1`)).exitCode).toBeGreaterThan(1);
  });

  test.each(['log --nonsense', 'log -z', 'log -r', 'log --p', 'log --patch=1', 'root extra', 'cat'])(
    'hg %s complains as hg does, above its own usage',
    async (command) => {
      const ours = await twin.ours(command);
      const theirs = await twin.theirs(command);
      expect(ours).toEqual({ ...theirs, stdout: expect.stringContaining(`hg ${command.split(' ')[0]}`) });
    },
  );
});

describe('output files', () => {
  const describeFolder = (folder) =>
    shell('find . ! -type d -printf "%p %y %m %l\\n" | sort; find . -type f | sort | xargs -d"\\n" sha1sum', folder);

  test.each([
    ['archive -r 12 OUT/files', 'true'],
    ['archive -r 1 -I src -X **.txt OUT/%h', 'true'],
    ['archive -r v1.1 OUT/a.tar', 'tar xf a.tar && tar tvf a.tar > list && rm a.tar'],
    ['archive -r 4 -p p/%R OUT/a.tar.gz', 'tar xzf a.tar.gz && rm a.tar.gz'],
    ['archive -r 4 -t tbz2 OUT/a', 'mv a b && tar xjf b && rm b'],
    ['archive -r 0 OUT/a.zip', 'unzip -q a.zip && rm a.zip'],
    ['archive -r 0 -t uzip -p a OUT/a.zip', 'unzip -q a.zip && rm a.zip'],
    ['export -r 2:4 -o OUT/%n-of-%N-%r-%h-%m.patch', 'true'],
    ['cat -r 0 -o OUT/%d/{rev}-%s src', 'true'],
  ])('hg %s writes what hg writes', async (command, unpack) => {
    const theirs = await newFolder();
    const ours = await newFolder();
    expect(await twin.ours(command.replace('OUT', '/out'))).toEqual(await twin.theirs(command.replace('OUT', theirs)));
    await writeBlob(`${ours}/saved`, await twin.hg.save('/out'));
    await twin.hg.fs.rm('/out', { recursive: true });
    await shell(
      `python3 -c "
import os, zipfile
for entry in (z := zipfile.ZipFile('saved')).infolist():
    name, mode = entry.filename.encode('utf-8' if entry.flag_bits & 2048 else 'cp437'), entry.external_attr >> 16
    if entry.is_dir(): os.makedirs(name)
    elif mode >> 12 == 10: os.symlink(z.read(entry), name)
    else: open(name, 'wb').write(z.read(entry)); os.chmod(name, mode & 511)
" && rm saved && ${unpack}`,
      ours,
    );
    await shell(unpack, theirs);
    expect(await describeFolder(ours)).toBe(await describeFolder(theirs));
  });
});

test('every command and topic has help', async () => {
  const names = [...(await twin.ours('help')).stdout.matchAll(/^ (\w+) {2}/gm)].map(([, name]) => name);
  expect(names).toEqual(expect.arrayContaining(['log', 'verify', 'revisions', 'templating']));
  for (const name of names)
    expect(await twin.ours(['help', name])).toEqual({
      exitCode: 0,
      stderr: '',
      stdout: expect.stringMatching(/\n\n.*\w/),
    });
  expect((await twin.ours('log --help')).stdout).toContain('-G --graph');
  await twin.expectSame('version -q');
});
