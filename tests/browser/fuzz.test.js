// Damages our own fixtures at seeded places. Each result must be right, or an error that names a cause.
// Every test first shows that its undamaged input reads, as refusing everything would otherwise pass.
import { createHg } from 'hgwasm';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { seededRandom } from '../../scripts/seeded-random.mjs';
import { NOISE } from '../support/fixtures.js';
import { bytesOf, newFolder, realHg, shell, stringOf, tarOf } from '../support/twin.js';
import { splitWords } from '../support/words.js';

const ROUNDS = Number(import.meta.env.VITE_FUZZ_ROUNDS ?? 30);

const FIXTURE = `${NOISE}
  make() { hg init $2 $1; (cd $1; mkdir d; seq 300 > d/a; echo b > b; hg commit -qAm one
    sed -i 5s/$/x/ d/a; hg copy b c; noise 1 300 > bin; hg commit -qAm two; hg bookmark mark; sed -i 90d d/a; hg commit -qm three); }
  make zlib '--config format.revlog-compression=zlib'; make zstd '--config format.use-dirstate-v2=yes'
  make map '--config format.use-persistent-nodemap=yes'; noise 2 200000 | base64 > message; (cd map; hg commit -ql ../message --config ui.allowemptycommit=1)
  for type in none-v1 none-v2 gzip-v2 bzip2-v2 zstd-v2; do hg -R zlib bundle -qa -t $type $type.hg; done
  hg -R zlib export --git -r 0: > patches; rm -r */.hg/cache */.hg/wcache
  zip -qr a.zip zlib; tar cf a.tar zlib; gzip -k a.tar; bzip2 -k a.tar; rm message`;

const CONTENT = 'cat -r mark d/a b c bin';
const NODES = 'log -T "{node} "';
/** Headers lie within this many bytes of a file's start. They are a small share of it, so they get extra damage. */
const HEADER_LENGTH = 160;

let hg, folder, nodemap;
/** Far longer than any command here takes, so that a hang is reported with its input. */
const patience = () => ({ signal: AbortSignal.timeout(10_000) });
const run = (line, cwd) =>
  hg
    .run(splitWords(line), { cwd, env: { HGUSER: 'test' }, ...patience() })
    .catch((error) => ({ exitCode: 1, stderr: `hgwasm failed: ${error}` }));

beforeAll(async () => {
  folder = await newFolder();
  await shell(FIXTURE, folder);
  hg = await createHg({ database: null });
  await hg.load(await tarOf(folder), '/f');
  for (const name of (await shell('ls -p | grep -v /', folder)).trim().split('\n'))
    await hg.fs.writeFile(`/f/${name}`, bytesOf(await shell(`cat ${name}`, folder)));
  nodemap = (await hg.fs.readdir('/f/map/.hg/store')).find((name) => name.endsWith('.nd'));
  await hg.snapshots.take('whole');
});
beforeEach(() => hg.snapshots.restore('whole'));
afterAll(() => hg.close());

const outputOf = ({ stdoutBytes }) => stringOf(stdoutBytes);

/** Expects the command to succeed in `cwd` with the output of real hg in its own `repo`, and returns that output. */
async function expectBaseline(line, repo, cwd = `/f/${repo}`) {
  const theirs = await realHg(splitWords(line), { cwd: `${folder}/${repo}` });
  const ours = await run(line, cwd);
  expect([theirs.exitCode, ours.exitCode, ours.stderr], line).toEqual([0, 0, '']);
  expect(theirs.stdout, line).not.toBe('');
  expect(outputOf(ours), line).toBe(theirs.stdout);
  return theirs.stdout;
}

/** Expects the command to rebuild the `zlib` repository in a new one. */
async function expectRebuilds(line) {
  await run('init /new');
  expect(await run(line, '/new'), line).toMatchObject({ exitCode: 0, stderr: '' });
  await expectBaseline(NODES, 'zlib', '/new');
}

function* mutations(text, alphabet) {
  const below = seededRandom(text.length + 1);
  const some = () =>
    alphabet?.[below(alphabet.length)] ??
    ['\0', '\xff', '\x7f\xff\xff\xff', '\0\0\0\0', '\x80\0\0\0', String.fromCharCode(below(256))][below(6)];
  for (let round = 0; round < ROUNDS; round++) {
    const at = below(below(3) ? text.length : Math.min(text.length, HEADER_LENGTH));
    const piece = some();
    const before = text.slice(0, at);
    const after = text.slice(at);
    const flipped = before + String.fromCharCode(text.charCodeAt(at) ^ (1 << below(7))) + after.slice(1);
    const replaced = before + piece + after.slice(piece.length);
    yield [
      flipped,
      flipped,
      replaced,
      replaced,
      replaced,
      before,
      before + piece + after,
      before + after.slice(1 + below(20)),
    ][below(8)];
  }
}

function expectNoCrash({ stderr }, input) {
  expect.soft(stderr, input).not.toContain('hgwasm failed');
}

async function* damage(path) {
  let round = 0;
  await hg.snapshots.restore('whole');
  for (const mutant of mutations(stringOf(await hg.fs.readFile(path)))) {
    await hg.fs.writeFile(path, bytesOf(mutant));
    yield `${path}, round ${round++}`;
    await hg.snapshots.restore('whole');
  }
}

test.each(
  ['zlib', 'zstd'].flatMap((repo) => ['00changelog.i', '00manifest.i', 'data/d/a.i'].map((name) => [repo, name])),
)('a damaged %s revlog, %s, never gives wrong content', async (repo, name) => {
  const cwd = `/f/${repo}`;
  const node = await expectBaseline('log -r mark -T {node}', repo);
  const command = CONTENT.replace('mark', node);
  const whole = await expectBaseline(command, repo);
  await expectBaseline('log -p -G', repo);
  expect((await run('verify', cwd)).exitCode).toBe(0);
  for await (const label of damage(`${cwd}/.hg/store/${name}`)) {
    const result = await run(command, cwd);
    for (const outcome of [result, await run('log -p -G', cwd), await run('verify', cwd)])
      expectNoCrash(outcome, label);
    expect(result.exitCode || outputOf(result) === whole, label).toBeTruthy();
  }
});

test.each(['docket', 'data'])('a damaged nodemap %s never names a wrong changeset', async (part) => {
  const nodes = (await expectBaseline(NODES, 'map')).trim().split(' ');
  const command = `${NODES} -r ${nodes.join('+')}`;
  const whole = await expectBaseline(command, 'map');
  for await (const label of damage(`/f/map/.hg/store/${part === 'data' ? nodemap : '00changelog.n'}`)) {
    const result = await run(command, '/f/map');
    expectNoCrash(result, label);
    expect(result.exitCode || outputOf(result) === whole, label).toBeTruthy();
  }
});

test.each([
  ['zlib', /^dirstate$/],
  ['zstd', /^dirstate$/],
  ['zstd', /^dirstate\./],
])('a damaged dirstate of %s, %s, gives a result or an error', async (repo, pattern) => {
  const name = (await hg.fs.readdir(`/f/${repo}/.hg`)).find((one) => pattern.test(one));
  await expectBaseline('status -AC', repo);
  expect(await run('commit -m x', `/f/${repo}`)).toMatchObject({ exitCode: 1, stdout: 'nothing changed\n' });
  for await (const label of damage(`/f/${repo}/.hg/${name}`))
    for (const line of ['status -AC', 'commit -m x']) expectNoCrash(await run(line, `/f/${repo}`), label);
});

test.each(['none-v1', 'none-v2', 'gzip-v2', 'bzip2-v2', 'zstd-v2'])(
  'a damaged %s bundle never leaves a damaged repository',
  async (type) => {
    await expectRebuilds(`unbundle /f/${type}.hg`);
    for await (const label of damage(`/f/${type}.hg`)) {
      await run('init /new');
      expectNoCrash(await run(`unbundle /f/${type}.hg`, '/new'), label);
      expect((await run('verify -q', '/new')).stderr, label).toBe('');
    }
  },
);

test.each(['a.zip', 'a.tar', 'a.tar.gz', 'a.tar.bz2'])('a damaged %s loads or is refused', async (name) => {
  const load = async () => hg.load(new Blob([await hg.fs.readFile(`/f/${name}`)]), '/new', patience());
  await load();
  const whole = await expectBaseline(CONTENT, 'zlib', '/new');
  for await (const label of damage(`/f/${name}`)) {
    const failure = await load().then(
      () => undefined,
      (error) => error,
    );
    expect(failure?.code, `${label}: ${failure?.message}`).not.toBeOneOf(['INTERNAL', DOMException.ABORT_ERR]);
    const result = await run(`--cwd /new ${CONTENT}`);
    expect(result.exitCode || outputOf(result) === whole, label).toBeTruthy();
  }
});

test('a damaged patch is applied or refused', async () => {
  await expectRebuilds('import /f/patches');
  for await (const label of damage('/f/patches')) {
    await run('init /new');
    expectNoCrash(await run('import /f/patches', '/new'), label);
  }
});

test.each([
  [
    'log',
    '-r',
    'sort(ancestors(mark, 2) and not (0::1 or file("re:^d/(a|b)")), -date) + limit(desc(r"t"), 1, 1)^~1 + date(">1970")',
  ],
  [
    'log',
    '-T',
    '{pad(shortest(node, 4), 8, "-")} {files % "{file|basename}"}{ifeq(rev + 1, 2, date(date, "%Y"), sub("o", "0", desc))|fill68}{word(0, join(revset("%d^", rev), ","))}',
  ],
  [
    'files',
    '-I',
    'set:(size(">1k") or binary()) and not (grep("^5") - glob:d/*) and revs("0:1", added()) or encoding("ascii")',
  ],
])('damaged text for hg %s %s is evaluated or refused', async (command, option, expression) => {
  await expectBaseline([command, option, expression], 'zlib');
  for (const padding of ['', ' ', '  ', '   '])
    for (const mutant of mutations(expression + padding, [
      ...'(){}"\'\\,:%|-^~*[?'.split(''),
      '99999999999',
      '-1',
      'null',
      'wdir()',
      '""',
    ]))
      expectNoCrash(await run([command, option, mutant], '/f/zlib'), mutant);
});
