import { describe, expect, onTestFinished, test } from 'vitest';
import { FORMATS, history, NOISE, SMALL } from '../support/fixtures.js';
import { shell, Twin } from '../support/twin.js';
import { cases } from '../support/words.js';

async function twinOf(script) {
  const twin = await Twin.create(script);
  onTestFinished(() => twin.close());
  return twin;
}

const READS = cases`
  log -v -p
  log --debug -C --git -p
  tip
  heads -c
  parents
  branches -c
  tags -v
  bookmarks
  manifest --debug
  cat -r 1 glob:**
  diff -r 0 -r 12 --git
  status -AC
  verify --full
  root
`;

test.each(Object.entries(FORMATS))('a repository with %s reads as in hg', async (_, settings) => {
  const twin = await twinOf(history(settings));
  for (const command of READS) await twin.expectSameSuccess(command);
});

test('a revlog of version 0 reads as in hg', async () => {
  // No release since 2006 writes this version, so a repository is rewritten into it by the format's description.
  const twin = await twinOf(String.raw`
    hg init --config format.usestore=no --config format.use-share-safe=no --config format.usegeneraldelta=no --config format.sparse-revlog=no --config format.revlog-compression=zlib .
    seq 100 > a; hg commit -qAm one; seq 101 > a; hg commit -qm two; hg update -q 0; echo b > b; hg commit -qAm three; hg merge -q; hg commit -qm merge
    for file in $(find .hg -name '*.i'); do node -e '
      const file = process.argv[1], old = fs.readFileSync(file), nodes = [], index = [], data = [];
      for (let at = 0, offset = 0; at < old.length; ) {
        const length = old.readUInt32BE(at + 8), head = Buffer.alloc(16);
        [offset, length, old.readInt32BE(at + 16), old.readInt32BE(at + 20)].forEach((value, field) => head.writeInt32BE(value, field * 4));
        nodes.push(old.subarray(at + 32, at + 52));
        index.push(head, ...[24, 28].map((field) => nodes[old.readInt32BE(at + field)] ?? Buffer.alloc(20)), nodes.at(-1));
        data.push(old.subarray(at + 64, (at += 64 + length)));
        offset += length;
      }
      fs.writeFileSync(file, Buffer.concat(index));
      fs.writeFileSync(file.replace(/i$/, "d"), Buffer.concat(data));' $file; done
    rm -r .hg/requires .hg/cache
  `);
  for (const command of ['log -v -p -G', 'cat -r 1 a', 'manifest --debug']) await twin.expectSameSuccess(command);
  expect((await twin.expectSame('verify')).stdout).toContain('repository uses revlog format 0');
});

test('an empty repository reads as in hg', async () => {
  const twin = await twinOf('hg init .');
  for (const command of [
    'log',
    'tip',
    'heads',
    'parents',
    'branches',
    'tags',
    'bookmarks',
    'manifest',
    'verify',
    'identify',
    'status',
  ])
    await twin.expectSameSuccess(command);
});

test('a zstd chunk that does not state its size is read', async () => {
  const twin = await twinOf('hg init . && seq 400000 > big && hg commit -qAm big');
  await twin.expectSameSuccess('cat big');
});

test('censored revisions are refused or shown as empty, as configured', async () => {
  const twin = await twinOf(
    `hg init . && touch a && hg commit -qAm zero && seq 99 > a && hg commit -qm one && echo two > a && hg commit -qm two && hg --config extensions.censor= censor -r 1 a`,
  );
  expect((await twin.expectSame('cat -r 1 a')).stderr).toContain('censored node');
  for (const command of [
    'cat -r 2 a',
    'verify',
    'cat -r 1 a --config censor.policy=ignore',
    'verify --config censor.policy=ignore',
  ])
    await twin.expectSameSuccess(command);
});

test('an unknown requirement is refused by name', async () => {
  const twin = await twinOf(SMALL);
  await twin.write('.hg/requires', 'share-safe\nfileindex-v1\n');
  expect((await twin.expectSame('log')).stderr).toContain('fileindex-v1');
  await expect(twin.hg.repo(twin.root).log()).rejects.toMatchObject({
    code: 'UNSUPPORTED',
    message: expect.stringContaining('fileindex-v1'),
  });
});

describe('a persistent nodemap', () => {
  const script = `${NOISE}; hg init --config format.use-persistent-nodemap=yes . && hg debugbuilddag +40 && hg update -q tip && noise 3 200000 | base64 > .hg/m && touch a && hg commit -qAl .hg/m && ls .hg/store/00changelog.n`;
  const grow =
    'mkdir .hg/old && cp .hg/store/00changelog*.n* .hg/old && for n in 1 2 3; do echo $n > a; hg commit -qm $n; done';
  const states = {
    current: 'true',
    stale: `${grow} && cp .hg/old/* .hg/store`,
    absent: 'rm .hg/store/00changelog*.n*',
    'without its data': 'rm .hg/store/00changelog*.nd',
    'of another history': `${grow} && cp .hg/store/00changelog*.n* .hg/old && hg --config extensions.strip= strip -q --no-backup 41 && echo x > a && hg commit -qm x && cp .hg/old/* .hg/store`,
  };

  test.each(Object.entries(states))('that is %s finds every changeset', async (_, change) => {
    const twin = await twinOf(`${script} && ${change}`);
    const nodes = (
      await shell(
        'cp -a . ../$(basename $PWD)-plain && cd ../$(basename $PWD)-plain && rm -f .hg/store/*.n && hg log -T "{node} "',
        twin.root,
      )
    )
      .trim()
      .split(' ');
    const { stdout } = await twin.ours(['log', '-T', '{node} ', ...nodes.flatMap((node) => ['-r', node.slice(0, 9)])]);
    expect(stdout.trim().split(' ')).toEqual(nodes);
  });

  test('whose blocks point nowhere is rebuilt', async () => {
    const twin = await twinOf(
      `${script} && for file in .hg/store/*.nd; do head -c $(stat -c %s $file) /dev/zero | tr '\\0' '\\1' > .hg/junk; mv .hg/junk $file; done`,
    );
    const { items } = await twin.hg.repo(twin.root).log();
    expect((await twin.hg.repo(twin.root).changeset(items[7].node)).rev).toBe(items[7].rev);
  });
});
