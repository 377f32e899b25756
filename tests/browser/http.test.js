// Exchange with a real hg serve on another origin, and with static hosts.
import { beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { commands } from 'vitest/browser';
import { history, NOISE } from '../support/fixtures.js';
import { newFolder, shell, Twin } from '../support/twin.js';

const LOG = 'log -T "{node} {phase} {bookmarks} {tags}\\n"';
let template, remote, twin;

beforeAll(async () => {
  template = await newFolder();
  await shell(
    `${history()}\n${NOISE}; hg update -qC feature; noise 3 600000 > large; hg commit -qm large -A large; hg phase -qp 'not secret()'`,
    template,
  );
});

beforeEach(async () => {
  remote = await newFolder();
  await shell(`cp -a ${template}/.hg .`, remote);
  twin = Object.assign(await Twin.empty(await newFolder()), { isIsolated: true, takesTurns: true });
  return () => twin.close();
});

async function start(kind, ...args) {
  const origin = await commands[kind](...args);
  onTestFinished(() => commands.stopServer(origin));
  return origin;
}

const serve = async (settings, login) =>
  start('documentedProxy', await start('hgServe', remote, settings), location.origin, login);
const serveThrough = async (options, settings) => start('relay', await start('hgServe', remote, settings), options);
const onRemote = (script) => shell(script, remote);
const GROW = 'hg update -qC feature; echo more >> tail; hg commit -qm more';

async function expectSound() {
  await twin.expectSameSuccess(LOG);
  expect(await shell('hg verify -q 2>&1', await twin.exported())).toBe('');
}

async function commitHere(text = 'mine') {
  await twin.write('mine', text);
  await twin.expectSameSuccess('commit -qAm mine');
}

const SERVERS = {
  'the documented proxy': () => serve(),
  'arguments in POST, and zlib': () => serve(['experimental.httppostargs=yes', 'server.compressionengines=zlib']),
  'bundle1 and no batches': () => serveThrough({ without: ['bundle2', 'batch', 'httpmediatype'] }),
};

test.each(Object.entries(SERVERS))('clone, pull and push through %s', async (_name, open) => {
  const url = await open();
  await twin.expectSameSuccess(`clone ${url} .`);
  await onRemote(GROW);
  for (const command of ['incoming', 'incoming -B', 'identify default', 'log -r "remote(default)"', 'pull -u', 'pull'])
    await twin.expectSameSuccess(command);
  await commitHere();
  for (const command of ['bookmark new', 'outgoing -p', 'log -r outgoing()', 'summary --remote'])
    await twin.expectSameSuccess(command);

  const pushed = await twin.ours('push -B new');
  expect(pushed).toMatchObject({
    exitCode: 0,
    stdout: expect.stringMatching(/remote: added 1 changesets[^]*exporting bookmark new/),
  });
  expect((await twin.theirs('push')).stdout).toContain('no changes found');
  expect(await onRemote('hg verify -q; hg log -r new -T "{desc} {phase}"')).toBe('mine public');
  await expectSound();
});

test('a server that does not publish keeps drafts, and takes a phase that moved', async () => {
  await onRemote('hg phase -qfd tip');
  await twin.expectSameSuccess(`clone ${await serve(['phases.publish=no'])} .`);
  await twin.expectSameSuccess('phase -p tip');
  expect((await twin.ours('push')).exitCode).toBe(1);
  expect(await onRemote('hg log -r tip -T {phase}')).toBe('public');
});

test.each([
  ['v2', []],
  ['v1', ['server.bundle2.stream=no']],
])('a stream clone of %s', async (_name, settings) => {
  const url = await serve(['server.uncompressedallowsecret=yes', ...settings]);
  await onRemote("hg phase -qp 'all()'");
  expect((await twin.ours(`clone --stream ${url} .`)).stdout).toMatch(/^streaming all changes\n\d+ files to transfer/);
  await twin.theirs(`clone --stream ${url} .`);
  await expectSound();
});

test('a clone starts from the bundle that the server names', async () => {
  const folder = await newFolder();
  const host = await start('staticHost', folder);
  await onRemote(
    `hg bundle -q -t zstd-v2 --base null -r 5 ${folder}/base.hg; echo ${host}/base.hg BUNDLESPEC=zstd-v2 > .hg/clonebundles.manifest`,
  );
  const { stdout } = await twin.expectSameSuccess(`clone ${await serve(['extensions.clonebundles='])} .`);
  expect(stdout).toContain('finished applying clone bundle');
  await expectSound();
});

test.each([
  ['is checked', (sum) => `sha1:00,sha256:${sum}`, 0, /finished applying clone bundle/],
  [
    'that differs stops the clone',
    (sum) => `sha256:${sum},sha512:${sum}${sum}`,
    255,
    /file with digest \w{128} expected/,
  ],
  ['that cannot be checked rules the bundle out', () => 'md5:00', 0, /no compatible clone bundles/],
])("a clone bundle's digest %s", async (_, digest, exitCode, message) => {
  const folder = await newFolder();
  const host = await start('staticHost', folder);
  const sum = await onRemote(`hg bundle -q --base null -r 0 ${folder}/base.hg; sha256sum ${folder}/base.hg`);
  await onRemote(`echo ${host}/base.hg DIGEST=${digest(sum.slice(0, 64))} > .hg/clonebundles.manifest`);
  const result = await twin.ours(
    `clone -U ${await serve(['extensions.clonebundles='])} . --config ui.clonebundlefallback=yes`,
  );
  expect([result.exitCode, result.stdout + result.stderr]).toEqual([exitCode, expect.stringMatching(message)]);
});

describe('a server that asks for Digest', () => {
  const withLogin = (url, password = 's3cret') => url.replace('//', `//ann:${password}@`);
  const schemesSentTo = async (url) =>
    new Set((await commands.requestsTo(url)).flatMap(({ headers }) => headers.authorization?.split(' ')[0] ?? []));

  test('is answered as hg answers it', async () => {
    const url = await serveThrough({ guard: { realm: 'hg' } });
    await twin.expectSameSuccess(`identify ${withLogin(url)}`);
    await twin.expectSame(`identify ${url}`);
    expect((await twin.ours(`identify ${withLogin(url, 'wrong')}`)).stderr).toBe('abort: authorization failed\n');
    expect(await schemesSentTo(url)).toEqual(new Set(['Digest']));
  });

  test.each([
    { algorithm: 'SHA-256', before: 'Negotiate, Bearer abc==, Basic realm="hg", ' },
    { algorithm: 'SHA-512-256-sess', qop: 'auth-int' },
    { qop: '', uses: 1 },
  ])('takes a push with %j', async (guard) => {
    const url = await serveThrough({ guard });
    await twin.ours(`clone -q ${withLogin(url)} .`);
    await twin.write('mine', 'mine');
    await twin.ours('commit -qAm mine');
    expect(await twin.ours(`push -q ${withLogin(url)}`)).toMatchObject({ exitCode: 0, stderr: '' });
    expect(await schemesSentTo(url)).toEqual(new Set(['Digest']));
  });

  test.each([
    ['Negotiate, NTLM', 'asks for Negotiate or NTLM'],
    ['Bearer realm="Basic"', 'asks for Bearer'],
    ['Digest realm="hg", nonce="1", algorithm=ROT13', 'asks for Digest (ROT13)'],
    ['', 'Access-Control-Expose-Headers'],
  ])('or for %j gets no Basic', async (only, cause) => {
    const url = await start('relay', '', { guard: { only } });
    expect((await twin.ours(`identify ${withLogin(url)}`)).stderr).toContain(cause);
    expect(await schemesSentTo(url)).toEqual(new Set());
  });
});

describe('a push that takes longer than the time limit', () => {
  async function push(size, pace, options) {
    remote = await newFolder();
    await shell('hg init', remote);
    const noise = new Uint8Array(size);
    for (let at = 0; at < size; at += 65536) crypto.getRandomValues(noise.subarray(at, at + 65536));
    await twin.hg.fs.writeFile(`${twin.root}/noise`, noise);
    await twin.ours('init');
    await twin.ours('commit -qAm noise');
    return twin.ours(`push ${await serveThrough({ pace })} --config http.timeout=3`, options);
  }

  test('succeeds while it moves, and shows how far it is', async () => {
    const sent = new Set();
    const onProgress = ({ topic, done }) => topic === 'uploading' && sent.add(done);
    expect(await push(20_000_000, 4_000_000, { onProgress })).toMatchObject({ exitCode: 0 });
    expect(sent.size).toBeGreaterThan(2);
  });

  test("succeeds through an embedder's fetch, which shows no progress", async () => {
    expect(await push(400_000, 100_000, { fetch: (...args) => fetch(...args) })).toMatchObject({ exitCode: 0 });
  });

  test('is given up once it stands still', async () => {
    expect((await push(20_000_000, 0)).stderr).toContain('sent nothing for 3 seconds');
  });
});

describe('a password', () => {
  const hgrc = () => twin.hg.fs.readText(`${twin.root}/.hg/hgrc`);

  test('in the URL is used, but neither shown nor stored', async () => {
    const url = (await serve([], 'ann:s3cret')).replace('//', '//ann:s3cret@');
    await twin.expectSameSuccess(`clone ${url} .`);
    expect(await hgrc()).toContain('//ann@');
    await twin.expectSameSuccess(`pull ${url}`);
    await twin.expectSame('pull');
    await twin.expectSame(`pull ${url.replace('s3cret', 'wrong')}`);
  });

  test('is asked for, and not echoed', async () => {
    const onPrompt = ({ isSecret }) => (isSecret ? 's3cret' : 'ann');
    const { exitCode, stdout } = await twin.ours(`clone ${await serve([], 'ann:s3cret')} .`, { onPrompt });
    expect([exitCode, stdout]).toEqual([0, expect.stringContaining('realm: hg\nuser: ann\npassword: \n')]);
    expect(stdout + (await hgrc())).not.toContain('s3cret');
  });

  test('in [auth] goes to its own host, and not to one that it redirects to', async () => {
    const guarded = await serve([], 'ann:s3cret');
    const auth = (url) =>
      [`prefix=${url}`, 'username=ann', 'password=s3cret'].map((setting) => `--config auth.a.${setting}`).join(' ');
    expect((await twin.ours(`identify ${guarded} ${auth(guarded)}`)).exitCode).toBe(0);
    const open = await start('documentedProxy', await start('hgServe', remote), '*', 'ann:s3cret');
    const moved = await start('relay', '', { redirect: open });
    expect((await twin.ours(`identify ${moved} ${auth(moved)}`)).stderr).toContain(
      `authorization required for ${open}`,
    );
  });
});

test('a redirect is followed for good', async () => {
  const real = await serveThrough();
  const moved = await start('relay', '', { redirect: real });
  expect(await twin.ours(`clone ${moved} .`)).toMatchObject({ exitCode: 0, stderr: `real URL is ${real}/\n` });
  expect(await commands.requestsTo(moved)).toHaveLength(1);
});

test("hg serve alone is explained, and an embedder's fetch gets around it", async () => {
  const bare = await start('hgServe', remote);
  expect((await twin.ours(`clone ${bare} .`)).stderr).toMatch(/CORS headers.*reverse proxy/);
  const proxy = await start('documentedProxy', bare, location.origin);
  const topics = new Set();
  const options = {
    fetch: (url, init) => fetch(url.replace(bare, proxy), init),
    onProgress: ({ topic }) => topics.add(topic),
  };
  expect((await twin.ours(`clone ${bare} .`, options)).exitCode).toBe(0);
  expect([...topics]).toEqual(expect.arrayContaining(['downloading', 'changesets']));
  expect((await twin.ours('pull ssh://example.invalid/x')).stderr).toContain('a browser cannot open SSH connections');
});

describe('a pull that fails leaves the repository as it was', () => {
  beforeEach(() => twin.expectSameSuccess('init'));

  test.each([
    ['drop', /connection to .* was lost/],
    ['stall', /sent nothing for 1 seconds/],
    ['truncate', /truncated|ended unexpectedly/],
    ['corrupt', /integrity check failed|damaged/],
    ['html', /answered with text\/html/],
  ])('%s', async (fault, cause) => {
    const result = await twin.ours(
      `pull ${await serveThrough({ fault })} --config http.timeout=${fault === 'stall' ? 1 : 60}`,
    );
    expect(result).toMatchObject({ exitCode: 255, stderr: expect.stringMatching(cause) });
    await expectSound();
  });

  test('cancel', async () => {
    const controller = new AbortController();
    const pulling = twin.ours(`pull ${await serveThrough({ fault: 'stall' })}`, {
      signal: controller.signal,
      onProgress: () => controller.abort(),
    });
    await expect(pulling).rejects.toMatchObject({ name: 'AbortError' });
    await expectSound();
  });
});

test.each([
  ['by a hook', () => serve(['hooks.pretxnchangegroup=echo no thanks; false']), /pretxnchangegroup hook exited/],
  ['by its settings', () => serve(['web.allow-push=']), /authorization/],
  ['after a race', () => serveThrough({ beforePush: `cd ${remote}; ${GROW}` }), /changed while pushing/],
])('a push that the server refuses %s changes neither side', async (_name, open, cause) => {
  await twin.expectSameSuccess(`clone -q ${await open()} .`);
  await commitHere();
  expect(await twin.ours('push')).toMatchObject({ exitCode: 255, stderr: expect.stringMatching(cause) });
  expect(await onRemote('hg verify -q; hg log -k mine')).toBe('');
  await expectSound();
});

describe.each([
  ['with ranges', {}],
  ['without ranges, and with an index page for missing files', { hasRanges: false, hasFallbackPage: true }],
])('a static host %s', (_name, options) => {
  test('is cloned and pulled', async () => {
    expect((await twin.ours(`clone static-${await start('staticHost', remote, options)} .`)).exitCode).toBe(0);
    await twin.theirs(`clone --pull ${remote} .`);
    await onRemote(GROW);
    expect((await twin.ours('pull')).stdout).toContain('added 1 changesets');
    await twin.theirs('pull');
    await expectSound();
    expect((await twin.ours('push')).stderr).toContain('does not support push');
  });

  test('is mounted, and read only as far as needed', async () => {
    const url = await start('staticHost', remote, options);
    await twin.hg.mount(url, '/mounted');
    const expectSameRead = async (command) =>
      expect(await twin.ours(command, { cwd: '/mounted' })).toEqual(await twin.theirs(command, { cwd: remote }));
    await expectSameRead(LOG);
    expect((await commands.requestsTo(url)).filter((request) => request.url.includes('large'))).toEqual([]);
    for (const command of ['cat -r tip large', 'annotate -r tip src/app.c']) await expectSameRead(command);
    expect((await twin.hg.repo('/mounted').log()).total).toBeGreaterThan(10);
    expect((await twin.ours('bookmark x', { cwd: '/mounted' })).stderr).toContain('Read-only file system');
    expect((await twin.ours('clone /mounted .')).exitCode).toBe(0);
    await expect(twin.hg.mount(`${url}/nothing`, '/other')).rejects.toMatchObject({ code: 'NO_REPOSITORY' });
  });
});
