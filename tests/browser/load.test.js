import { unzipSync, zipSync } from 'fflate';
import { createHg } from 'hgwasm';
import { openDB } from 'idb';
import { afterEach, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { NOISE, SMALL } from '../support/fixtures.js';
import { newDatabase, newFolder, readBlob, shell } from '../support/twin.js';

let folder, expectedLog, hg, database;

beforeAll(async () => {
  folder = await newFolder();
  await shell(`mkdir -p outer/project && cd outer/project && ${SMALL}`, folder);
  await shell(
    `deep=$(printf 'd%.0s' $(seq 90)); mkdir $deep; echo x > $deep/$(printf 'f%.0s' $(seq 40)); hg commit -qAm deep`,
    `${folder}/outer/project`,
  );
  expectedLog = await shell('hg log -v -p', `${folder}/outer/project`);
});
beforeEach(async () => {
  database = newDatabase();
  hg = await createHg({ database: database });
});
afterEach(() => hg.close());

async function packed(script) {
  await shell(`rm -f out out.zip; ${script}`, folder);
  return readBlob(`${folder}/out`);
}

async function projectFiles() {
  const files = unzipSync(
    new Uint8Array(await (await packed('(cd outer && zip -qryD ../out.zip project); mv out.zip out')).arrayBuffer()),
  );
  return Object.entries(files);
}

async function expectLoaded(source, { isCheckedOut = true } = {}) {
  expect(await hg.load(source, '/r')).toEqual({ repositories: ['/r'] });
  expect((await hg.run(['log', '-v', '-p'], { cwd: '/r' })).stdout).toBe(expectedLog);
  const { stdout } = await hg.run(['status', '-mau', ...(isCheckedOut ? ['-d'] : [])], { cwd: '/r' });
  expect(stdout).toBe('');
}

async function expectNothingStored() {
  expect(await hg.fs.readdir('/')).toEqual([]);
  const stored = await openDB(database);
  expect(await stored.count('packs')).toBe(0);
  stored.close();
}

describe('an archive loads', () => {
  test.each(
    Object.entries({
      'as a tar of the folder': 'tar cf out -C outer/project .',
      'as a tar.gz inside extra folders': 'tar czf out outer',
      'as a tar.bz2': 'tar cjf out outer',
      'as a pax tar': 'tar cf out --format=pax outer',
      'as a ustar tar': 'tar cf out --format=ustar -C outer/project .',
      'as gzip of several members': 'tar cf all outer && (head -c 5000 all | gzip; tail -c +5001 all | gzip) > out',
      'as gzip with zeros after it': '(tar cz outer; head -c 3000 /dev/zero) > out',
      'as bzip2 of several streams': 'tar cf all outer && (head -c 5000 all | bzip2; tail -c +5001 all | bzip2) > out',
      'as a zip': 'zip -qry out.zip outer; mv out.zip out',
      'as a zip64': 'zip -qry -fz out.zip outer; mv out.zip out',
      'as a zip that was streamed': `python3 -c 'import sys,zipfile,os
with zipfile.ZipFile(sys.stdout.buffer,"w",8) as z:
 for d,_,names in os.walk("outer"):
  for p in (d+"/"+n for n in names):
   i=zipfile.ZipInfo(p);i.external_attr=os.lstat(p).st_mode<<16;z.writestr(i,os.readlink(p) if os.path.islink(p) else open(p,"rb").read(),8)' | cat > out`,
      'as a zip that followed its symlinks': `zip -qr out.zip outer; node -e 'const z=fs.readFileSync("out.zip");for(let at=0;(at=z.indexOf("PK\\x01\\x02",at+1))>0;)z[at+5]=0;fs.writeFileSync("out",z)'`,
    }),
  )('%s', async (_, script) => {
    await expectLoaded(new File([await packed(script)], 'named-wrongly.txt'));
  });

  test.each([
    'tar cf out -C outer/project .hg',
    'tar cf out -C outer/project/.hg .',
    'tar cf out -C outer/project --transform s/^.hg/backup/ .hg',
  ])('as a bare .hg folder: %s', async (script) => {
    await expectLoaded(await packed(script), { isCheckedOut: false });
    expect(await hg.fs.readdir('/r')).toEqual(['.hg']);
  });

  test('with backslashes and no modes, as Windows tools make it', async () => {
    const files = (await projectFiles()).map(([path, data]) => [path.replaceAll('/', '\\'), data]);
    await expectLoaded(new Blob([zipSync(Object.fromEntries(files))]));
    expect(await hg.fs.stat('/r/link')).toMatchObject({ type: 'symlink', target: 'a' });
  });

  test('with the litter of macOS', async () => {
    const fork = Uint8Array.of(0, 5, 22, 7, 0, 2);
    const litter = { '__MACOSX/project/.hg/._requires': fork, 'project/._a': fork, 'project/.DS_Store': fork };
    await expectLoaded(new Blob([zipSync({ ...Object.fromEntries(await projectFiles()), ...litter })]));
  });

  test.each(['tar cf out legacy', 'zip -qr out.zip legacy; mv out.zip out'])(
    'with names that are not UTF-8, and saves them again: %s',
    async (script) => {
      await hg.load(
        await packed(
          `rm -rf legacy; hg init legacy; echo x > legacy/$'caf\\xe9'; hg -R legacy commit -qAm one; ${script}`,
        ),
        '/r',
      );
      expect(await hg.fs.readText('/r/caf\udce9')).toBe('x\n');
      expect((await hg.run(['status', '-A'], { cwd: '/r' })).stdoutBytes).toEqual(
        Uint8Array.of(67, 32, 99, 97, 102, 0xe9, 10),
      );
      await hg.load(await hg.save('/r'), '/again');
      expect(await hg.fs.readdir('/again')).toEqual(['.hg', 'caf\udce9']);
    },
  );

  test('with hard links, as a local clone has', async () => {
    const { repositories } = await hg.load(
      await packed(
        'rm -rf two; mkdir -p two/sub; cp -a outer/project two/a; hg clone -q two/a two/sub/b; tar cf out -C two .',
      ),
      '/r',
    );
    expect(repositories).toEqual(['/r/a', '/r/sub/b']);
    for (const cwd of repositories) expect((await hg.run(['log', '-v', '-p'], { cwd })).stdout).toBe(expectedLog);
  });

  test('from a URL', async () => {
    await expectLoaded(URL.createObjectURL(await packed('tar czf out outer')));
  });
});

describe('a folder loads', () => {
  test('from the files of a picker', async () => {
    const files = (await projectFiles()).map(([path, data]) =>
      Object.defineProperty(new File([data], path.split('/').at(-1)), 'webkitRelativePath', { value: path }),
    );
    await expectLoaded(files);
  });

  test('from a directory handle', async () => {
    const top = await (await navigator.storage.getDirectory()).getDirectoryHandle(database, { create: true });
    for (const [path, data] of await projectFiles()) {
      let parent = top;
      for (const name of path.split('/').slice(0, -1)) parent = await parent.getDirectoryHandle(name, { create: true });
      await new Blob([data])
        .stream()
        .pipeTo(await (await parent.getFileHandle(path.split('/').at(-1), { create: true })).createWritable());
    }
    await expectLoaded(top);
  });
});

test('an archive loads from a drop and from a file input', async () => {
  const drop = new DataTransfer();
  drop.items.add(new File([await packed('tar czf out outer')], 'project.tgz'));
  await expectLoaded(drop);
  expect(await hg.load(drop.files, '/again')).toEqual({ repositories: ['/again'] });
});

test.each([
  ['a folder without .hg', 'tar cf out --exclude .hg outer', 'NO_REPOSITORY', 'no .hg folder'],
  ['a Git repository', 'mkdir -p g/.git/objects; touch g/.git/HEAD; tar cf out g', 'NO_REPOSITORY', 'Git repository'],
  ['a snapshot', 'hg -R outer/project archive -t tgz out', 'NO_REPOSITORY', 'hg archive'],
  ['a truncated tar', 'tar c outer | head -c 6000 > out', 'BAD_ARCHIVE', 'truncated'],
  ['a truncated tar.gz', 'tar cz outer | head -c -20 > out', 'BAD_ARCHIVE', 'truncated'],
  ['a tar.gz without its checksum', 'tar cz outer | head -c -6 > out', 'BAD_ARCHIVE', 'truncated'],
  ['a truncated tar.bz2', 'tar cj outer | head -c -20 > out', 'BAD_ARCHIVE', 'truncated'],
  ['a truncated zip', 'zip -qr out.zip outer; head -c -30 out.zip > out', 'BAD_ARCHIVE', 'truncated'],
  [
    'a damaged zip',
    'zip -qr0 out.zip outer; sed s/share-safe/share-sofa/ out.zip > out',
    'BAD_ARCHIVE',
    'checksum of outer/project/.hg/requires',
  ],
  ['an encrypted zip', 'zip -qr -P secret out.zip outer; mv out.zip out', 'UNSUPPORTED', 'encrypted'],
  [
    'a path that leaves the archive',
    'tar cPf out --transform "s,^outer/project/a$,../a," outer',
    'BAD_ARCHIVE',
    'leaves',
  ],
  [
    'a file behind a symlink',
    'tar cf out --transform "s,^outer/project/run$,outer/project/link/run," outer',
    'BAD_ARCHIVE',
    'both a symlink and a folder',
  ],
  [
    'an unknown requirement',
    'rm -rf u; cp -a outer u; echo from-the-future >> u/project/.hg/requires; tar cf out u',
    'UNSUPPORTED',
    'from-the-future',
  ],
  ['a web page', 'echo "<!doctype html>" > out', 'BAD_ARCHIVE', 'web page'],
  ['an empty file', ': > out', 'BAD_ARCHIVE', 'empty'],
])('%s is refused with its cause, and nothing is stored', async (_, script, code, cause) => {
  await expect(hg.load(await packed(script), '/r')).rejects.toMatchObject({
    name: 'HgError',
    code,
    message: expect.stringContaining(cause),
  });
  await expectNothingStored();
});

test('an occupied path is refused and left as it was', async () => {
  await hg.fs.writeFile('/r/mine', 'keep');
  await expect(hg.load(await packed('tar cf out outer'), '/r')).rejects.toMatchObject({ code: 'EEXIST' });
  expect(await hg.fs.readdir('/r')).toEqual(['mine']);
});

describe('a large archive', () => {
  let archive;
  beforeAll(async () => {
    archive = await packed(
      `${NOISE}; rm -rf large; cp -a outer large; head -c 200000000 /dev/zero > large/project/zeros; noise 1 3000000 > large/project/noise; tar cz large/project/zeros large/project/noise large/project/.hg > out; rm -r large`,
    );
  });

  test('reports progress up to its size', async () => {
    const seen = [];
    await hg.load(archive, '/r', { onProgress: (progress) => seen.push(progress) });
    expect(seen.at(-1)).toEqual({ topic: 'loading', done: archive.size, total: archive.size, unit: 'bytes' });
    expect(seen.length).toBeGreaterThan(1);
    expect((await hg.fs.stat('/r/zeros')).size).toBe(200_000_000);
  });

  test('can be cancelled after some of it reached storage', async () => {
    const controller = new AbortController();
    const loading = hg.load(archive, '/r', { signal: controller.signal });
    const stored = await openDB(database);
    while (!(await stored.count('packs')));
    stored.close();
    controller.abort();
    await expect(loading).rejects.toMatchObject({ name: 'AbortError' });
    await hg.run(['version']);
    await expectNothingStored();
  });
});
