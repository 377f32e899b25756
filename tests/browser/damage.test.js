import { expect, onTestFinished, test } from 'vitest';
import { NOISE } from '../support/fixtures.js';
import { Twin } from '../support/twin.js';

const BASE = String.raw`
  ${NOISE}
  poke() { printf "$3" | dd of=.hg/store/$1 bs=1 seek=$2 conv=notrunc status=none; }
  hg init --config format.revlog-compression=zlib .
  echo one > a; seq 500 > b; noise 1 140000 > big; hg commit -qAm first; cp -r .hg/store .hg/first
  echo two > a; hg copy b c; hg commit -qm second; rm -r .hg/cache .hg/wcache
`;

const DAMAGE = {
  'a missing filelog': 'rm .hg/store/data/b.i',
  'a changed byte in a file': 'poke data/a.i 66 X',
  'a damaged zlib stream': 'poke data/b.i 200 XXXX',
  'an unknown compression': 'poke data/a.i 64 Q',
  'a truncated inline filelog': 'truncate -s -3 .hg/store/data/a.i',
  'a truncated data file': 'truncate -s -100 .hg/store/data/big.d',
  'a data file with bytes to spare': 'echo extra >> .hg/store/data/big.d',
  'a wrong link': String.raw`poke data/b.i 23 '\011'`,
  'a wrong size': String.raw`poke data/a.i 15 '\011'`,
  'an unknown revlog version': String.raw`poke data/a.i 3 '\011'`,
  'an unknown revision flag': String.raw`poke data/a.i 7 '\001'`,
  'an older filelog': 'cp .hg/first/data/a.i .hg/store/data',
  'an older manifest': 'cp .hg/first/00manifest.i .hg/store',
  'an older changelog': 'cp .hg/first/00changelog.i .hg/store; rm .hg/dirstate',
  'a missing manifest': 'rm .hg/store/00manifest.i',
  'a missing changelog': 'rm .hg/store/00changelog.i .hg/dirstate',
  'a changed changeset': 'poke 00changelog.i 80 X',
  'an incomplete fncache': 'sed -i /a.i/d .hg/store/fncache',
  'an abandoned transaction': 'touch .hg/store/journal',
};

async function damaged(script) {
  const twin = await Twin.create(`${BASE}\n${script}`);
  onTestFinished(() => twin.close());
  return twin;
}

test.each(Object.entries(DAMAGE))('verify reports %s as hg does', async (_, script) => {
  expect((await (await damaged(script)).expectSame('verify')).stderr).not.toBe('');
});

test("verify reports a missing data file as hg does, without Python's wording", async () => {
  const twin = await damaged('rm .hg/store/data/big.d');
  const theirs = await twin.theirs('verify');
  expect(await twin.ours('verify')).toEqual({
    ...theirs,
    stderr: theirs.stderr.replace(/\[Errno 2\] (.*): b'/, "$1: '"),
  });
});

test('reading a revision whose hash is wrong fails', async () => {
  const twin = await damaged(DAMAGE['a changed byte in a file']);
  expect((await twin.expectSame('cat -r 0 a')).stderr).toContain('integrity check failed');
});

test('log shows nothing of a changeset whose patch cannot be read', async () => {
  const twin = await damaged(`
    seq 30000 > long; hg commit -qAm third; seq 20000 > early; echo text > z; hg commit -qAm fourth
    seq 40000 > long; hg commit -qm fifth; rm .hg/store/data/z.i`);
  for (const command of ['log -p', 'log --stat', 'log -Gp', 'log -p -r 2:4'])
    expect((await twin.expectSame(command)).stderr).toContain('data/z');
});

test('queries show the files that are readable beside one that is not', async () => {
  const twin = await damaged(DAMAGE['a missing filelog']);
  const { items } = await twin.hg.repo(twin.root).diff({ rev: 0 });
  expect(items).toMatchObject([
    { path: 'a', added: 1 },
    { path: 'b', error: expect.stringContaining('data/b') },
    { path: 'big', isBinary: true },
  ]);
});

test('queries show the changesets that are readable beside one that is not', async () => {
  const twin = await damaged(DAMAGE['a changed changeset']);
  const { items } = await twin.hg.repo(twin.root).log({ graph: true });
  expect(items).toMatchObject([
    { rev: 1, description: 'second' },
    { rev: 0, error: expect.any(String) },
  ]);
});

test('queries show the whole entries of a truncated changelog', async () => {
  const twin = await damaged('truncate -s -5 .hg/store/00changelog.i');
  expect((await twin.expectSame('log')).stderr).toContain('is corrupted');
  expect((await twin.hg.repo(twin.root).log()).items).toMatchObject([{ description: 'first' }]);
});
