import { afterAll, beforeAll, expect, test } from 'vitest';
import { history } from '../support/fixtures.js';
import { Twin } from '../support/twin.js';
import { cases } from '../support/words.js';

const HGRC = `# a comment
[mine]
plain = välue
long = one
  two
; between
\tthree
gone = 1
%unset gone
%include included.rc
%include missing.rc
[alias]
last = log -l 1
both = last -r $2 -r $1
tags = tags -T '{tag} '
broken = nothing
[defaults]
branches = -c
[ui]
verbose = true
[color]
log.changeset = bold purple_background
`;

let twin;
beforeAll(async () => {
  twin = await Twin.create(history());
  twin.isIsolated = true;
  await twin.write('.hg/included.rc', '[mine]\nincluded = yes\n');
});
afterAll(() => twin.close());

test.each(cases`
  config mine
  config mine.plain
  config mine.gone
  config --source mine.long alias.last
  config mine --config mine.plain=other -T '{name}={value}\n'
  last
  las -q
  both 1 2
  both 1
  tags
  broken
  branches
  last --color always
  last --no-verbose --quiet
  --cwd src -q parents
  ann -r 0 tail --config ui.strict=1
  log --lim 1 --temp {rev}
`)('hg %s', async (command) => {
  await twin.write('.hg/hgrc', HGRC);
  await twin.expectSame(command);
});

test.each([
  [{ HGPLAIN: '1' }, 'branches'],
  [{ HGPLAIN: '1' }, 'log -G -r 0+6+9'],
  [{ HGPLAINEXCEPT: 'alias' }, 'last'],
  [{ HGENCODING: 'ascii' }, 'log -r 1'],
  [{ HGENCODING: 'ascii' }, 'log -r 1 -T json'],
  [{ HGENCODING: 'latin-1' }, 'log -r 1'],
  [{ HGENCODING: 'cp1251' }, 'log -r 1'],
  [{ HGRCSKIPREPO: '1' }, 'config mine'],
  [{ COLUMNS: '40' }, 'diff -c 0 --stat src'],
])('with %o: hg %s', async (env, command) => {
  await twin.write('.hg/hgrc', HGRC);
  await twin.expectSame(command, { env });
});

test.each(['[section\n', '[a]\nno value\n', '[a]\n  x = 1\n', '%include .\n'])(
  'a syntax error names file and line: %j',
  async (text) => {
    await twin.write('.hg/hgrc', text);
    expect((await twin.expectSame('root')).stderr).toMatch(/hgrc:\d/);
  },
);

const utf16 = (text, isLittle) => {
  const view = new DataView(new ArrayBuffer(text.length * 2));
  for (let at = 0; at < text.length; at++) view.setUint16(at * 2, text.charCodeAt(at), isLittle);
  return new Uint8Array(view.buffer);
};

test.each(
  Object.entries({
    'a BOM': `\ufeff${HGRC}`,
    CRLF: HGRC.replaceAll('\n', '\r\n'),
    'UTF-16': utf16(`\ufeff${HGRC.replaceAll('\n', '\r\n')}`, true),
    'big-endian UTF-16': utf16(`\ufeff${HGRC}`, false),
  }),
)('an hgrc with %s reads like a clean one', async (_, content) => {
  await twin.write('.hg/hgrc', HGRC);
  const clean = await twin.theirs('config mine alias');
  await twin.write('.hg/hgrc', content);
  expect(await twin.ours('config mine alias')).toEqual(clean);
});

test("the user's settings are in /home/user/.hgrc, under the repository's, and can be edited", async () => {
  await twin.write('.hg/hgrc', '[a]\nb = repository\n');
  await twin.hg.run(['config', '--edit'], { onEdit: (text) => `${text}[a]\nb = user\nc = user\n` });
  expect(await twin.hg.fs.readText('/home/user/.hgrc')).toContain('c = user');
  expect((await twin.hg.run(['config', 'a'], { cwd: twin.root })).stdout).toBe('a.c=user\na.b=repository\n');
});

test("a repository's shell alias does not run in the browser", async () => {
  await twin.write('.hg/hgrc', '[alias]\nlog = !touch x\n');
  expect(await twin.ours('log')).toMatchObject({
    exitCode: 255,
    stderr: expect.stringContaining('cannot run in a browser'),
  });
});

test('stored text that is not UTF-8 is read in the fallback encoding', async () => {
  // Today's hg stores only UTF-8, unless an extension takes its conversion away.
  const legacy =
    await Twin.create(String.raw`hg init . && touch a && echo 'from mercurial import encoding; encoding.fromlocal = bytes' > .hg/raw.py
    hg --config extensions.raw=.hg/raw.py commit -qAm $'\xe1\xf2\xe9'`);
  for (const command of ['log', 'log --config ui.fallbackencoding=koi8-r']) await legacy.expectSameSuccess(command);
  await legacy.close();
});

test('a long command reports progress', async () => {
  await twin.write('.hg/hgrc', '');
  const seen = [];
  await twin.ours('verify', { onProgress: (progress) => seen.push(progress) });
  expect(seen).toContainEqual({ topic: 'checking', unit: 'changesets', done: 0, total: 14 });
});
