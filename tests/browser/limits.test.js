import { gzipSync, zipSync } from 'fflate';
import { createHg } from 'hgwasm';
import { beforeEach, expect, test } from 'vitest';
import { bytesOf, newFolder, shell, stringOf, tarOf } from '../support/twin.js';

let hg;
const run = (args, options) => hg.run(args, { cwd: '/r', env: { HGUSER: 'test' }, ...options });

beforeEach(async () => {
  hg = await createHg({ database: `limits-${crypto.randomUUID()}` });
  await hg.run(['init', '/r']);
  return () => hg.close();
});

function zipClaiming(size) {
  const zip = zipSync({ 'x/.hg/requires': new Uint8Array(5000) });
  new DataView(zip.buffer).setUint32(stringOf(zip).indexOf('PK\x01\x02') + 24, size, true);
  return zip;
}

/** The start of a tar archive whose one file has 3 GB. */
const hugeTar = async () => bytesOf(await shell('truncate -s 3G zeros; tar c zeros | head -c 4096', await newFolder()));

test.each([
  ['a zip that expands too far', () => zipClaiming(3e9), 'LIMIT', 'expands past the limit'],
  ['a zip that understates its size', () => zipClaiming(10), 'BAD_ARCHIVE', 'larger than its entry says'],
  ['a tar.gz that expands too far', async () => gzipSync(await hugeTar()), 'LIMIT', 'expands past the limit'],
  ['a long path', () => zipSync({ [`${'d/'.repeat(2500)}.hg/requires`]: new Uint8Array() }), 'LIMIT', '4096 bytes'],
  ['a bundle with a huge revision', () => bytesOf('HG10UN\x7f\0\0\0'), 'LIMIT', 'limit of 1 GB'],
  ['a bundle with a long path', () => bytesOf(`HG10UN${'\0'.repeat(8)}\0\x01\0\0`), 'LIMIT', '4096 bytes'],
])('%s is refused by name', async (_name, make, code, cause) => {
  await expect(hg.load(new Blob([await make()]), '/new')).rejects.toMatchObject({
    code,
    message: expect.stringContaining(cause),
  });
  expect(await hg.fs.readdir('/')).toEqual(['r']);
});

const ESCAPES = [
  '../out',
  'd/../../out',
  '.hg/hgrc',
  '.HG/hgrc',
  '.hg./hgrc',
  '.h\u200cg/hgrc',
  'HG~1/hgrc',
  '.hg::$INDEX_ALLOCATION/hgrc',
  '..\\out',
  'd/.hg/hgrc',
  'link/out',
];

test.each(ESCAPES)('a patch cannot write %s', async (path) => {
  await hg.fs.symlink('/', '/r/link');
  const patch = `diff --git a/${path} b/${path}\nnew file mode 100644\n--- /dev/null\n+++ b/${path}\n@@ -0,0 +1 @@\n+planted\n`;
  const { exitCode, stderr } = await run(['import', '--no-commit', '-'], { stdin: patch });
  expect([exitCode, stderr]).toEqual([
    255,
    expect.stringMatching(/illegal component|nested repo|symbolic link|not under root/),
  ]);
  expect((await hg.fs.walk('/')).filter((file) => /out$|hgrc$/.test(file.path))).toEqual([]);
});

test.each([['../out'], ['.hg/hgrc'], ['link', 'link/out']])('a manifest cannot write %s', async (...paths) => {
  // `hg commit` refuses these paths, but hg's Python API commits them.
  const script = `import sys
from mercurial import context, hg, ui
repo = hg.repository(ui.ui.load(), b'.', create=True)
file = lambda repo, ctx, path: context.memfilectx(repo, ctx, path, b'/', islink=path == b'link')
context.memctx(repo, [None, None], b'planted', [name.encode() for name in sys.argv[1:]], file, b'test').commit()`;
  const folder = await newFolder();
  await shell(`/usr/bin/python3 - ${paths.join(' ')} <<'END'\n${script}\nEND`, folder);
  await hg.load(await tarOf(folder), '/planted');
  for (const args of [
    ['update', 'tip'],
    ['revert', '--all', '-r', 'tip'],
    ['archive', '-r', 'tip', '/archive'],
  ])
    await run(args, { cwd: '/planted' });
  expect((await hg.fs.walk('/')).filter(({ path, type }) => type === 'file' && /out$|hgrc$/.test(path))).toEqual([]);
});

test('a runaway regular expression is cancelled, and the next command works', async () => {
  await hg.fs.writeFile('/r/a', `${'a'.repeat(60)}!\n`);
  await run(['commit', '-Am', 'first']);
  const signal = AbortSignal.timeout(300);
  await expect(run(['grep', '(a+)+b'], { signal })).rejects.toMatchObject({ name: 'AbortError' });
  expect((await run(['tag', 'after'])).exitCode).toBe(0);
});

test.each([
  ['a file of .hg', '/r/.hg/last-message.txt', '/outside/kept'],
  ['a folder of the store', '/r/.hg/store/data', '/outside'],
])('a commit writes nothing through a symlink in place of %s', async (_, link, target) => {
  await hg.fs.writeFile('/outside/kept', 'kept');
  await hg.fs.symlink(target, link);
  await hg.fs.writeFile('/r/a', 'a');
  await run(['commit', '-Am', 'first']);
  expect(await hg.fs.readdir('/outside')).toEqual(['kept']);
  expect(await hg.fs.readText('/outside/kept')).toBe('kept');
});

test('a refused transaction in a share leaves the bookmarks of its source as they were', async () => {
  await run(['share', '-B', '/r', '/share', '--config', 'extensions.share=']);
  await run(['bookmark', 'kept']);
  const { exitCode } = await run(['bookmark', 'refused'], { cwd: '/share', hooks: { pretxnclose: () => false } });
  expect(exitCode).not.toBe(0);
  expect((await run(['bookmarks', '-q'])).stdout).toBe('kept\n');
});
