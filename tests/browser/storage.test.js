import { createHg, HgError } from 'hgwasm';
import { openDB } from 'idb';
import { describe, expect, inject, onTestFinished, test } from 'vitest';
import { SMALL } from '../support/fixtures.js';
import { newDatabase, newFolder, randomName, shell, tarOf, Twin } from '../support/twin.js';

async function open(database) {
  const hg = await createHg({ database });
  onTestFinished(() => hg.close());
  return hg;
}

async function smallArchive() {
  const folder = await newFolder();
  await shell(SMALL, folder);
  return tarOf(folder);
}

test('the page has Web Locks only on a secure origin', () => {
  expect('locks' in navigator).toBe(inject('isSecure'));
});

describe.each([
  ['IndexedDB', newDatabase],
  ['memory', () => null],
])('in %s', (_, name) => {
  test('files are written, listed, moved and removed', async () => {
    const { fs } = await open(name());
    await fs.writeFile('/a/b/tëxt', 'héllo');
    await fs.writeFile('/a/bytes', Uint8Array.of(0, 255));
    await fs.mkdir('/a/empty/inner');
    await fs.symlink('b/tëxt', '/a/link');
    await fs.chmod('/a/link', 0o755);
    await fs.rename('/a', '/moved');
    expect(await fs.readdir('/moved')).toEqual(['b', 'bytes', 'empty', 'link']);
    expect(await fs.readText('/moved/link')).toBe('héllo');
    expect(await fs.readFile('/moved/bytes')).toEqual(Uint8Array.of(0, 255));
    expect(await fs.stat('/moved/b/tëxt')).toMatchObject({ type: 'file', size: 6, mode: 0o755 });
    expect(await fs.stat('/moved/link')).toMatchObject({ type: 'symlink', target: 'b/tëxt' });
    await fs.rm('/moved', { recursive: true });
    await fs.rm('/moved', { force: true });
    expect(await fs.readdir('/')).toEqual([]);
  });

  test('a failure has the code of its cause', async () => {
    const { fs } = await open(name());
    await fs.writeFile('/folder/file', '');
    await fs.symlink('loop', '/loop');
    const codeOf = (call) =>
      call.then(
        () => 'none',
        (error) => error instanceof HgError && error.code,
      );
    const calls = [
      fs.readFile('/missing'),
      fs.readFile('/folder'),
      fs.writeFile('/folder/file/below', ''),
      fs.rm('/folder'),
      fs.mkdir('/folder/file'),
      fs.readFile('/loop'),
      fs.rename('/folder', '/folder/in'),
    ];
    expect(await Promise.all(calls.map(codeOf))).toEqual([
      'ENOENT',
      'EISDIR',
      'ENOTDIR',
      'ENOTEMPTY',
      'EEXIST',
      'ELOOP',
      'EINVAL',
    ]);
  });

  test('cancelling a command keeps what was stored, and drops what it wrote', async () => {
    const hg = await open(name());
    await hg.load(await smallArchive(), '/r');
    const controller = new AbortController();
    const onEdit = () => new Promise(() => controller.abort());
    await expect(hg.run(['config', '--edit'], { signal: controller.signal, onEdit })).rejects.toMatchObject({
      name: 'AbortError',
    });
    expect(await hg.fs.readdir('/')).toEqual(['r']);
    expect((await hg.run(['cat', 'a'], { cwd: '/r' })).stdout).toBe('one\ntwo\n');
  });
});

test('a repository is still there for the next page', async () => {
  const database = newDatabase();
  const first = await open(database);
  await first.load(await smallArchive(), '/r');
  await first.close();
  await expect(first.run(['log'])).rejects.toMatchObject({ code: 'CLOSED' });
  expect(await (await open(database)).run(['verify', '-q'], { cwd: '/r' })).toMatchObject({ exitCode: 0, stderr: '' });
});

test('two instances that write at once lose nothing', async () => {
  const database = newDatabase();
  const instances = [await open(database), await open(database)];
  const names = Array.from({ length: 40 }, (_, index) => `file-${index + 10}`);
  await Promise.all(names.map((name, index) => instances[index % 2].fs.writeFile(`/${name}`, name)));
  for (const { fs } of instances)
    expect(await Promise.all((await fs.readdir('/')).map((name) => fs.readText(`/${name}`)))).toEqual(names);
});

test('an lfs commit has the hash that hg gives', async () => {
  const twin = await Twin.create(
    `hg init . && printf '[extensions]\\nlfs =\\n[lfs]\\ntrack = all()\\n' > .hg/hgrc && seq 999 > large`,
  );
  onTestFinished(() => twin.close());
  await twin.expectSameSuccess('commit -Am large');
  await twin.expectSameSuccess('log -T {node}');
  expect(await shell('hg verify -q && hg cat large | tail -n 1', await twin.exported())).toBe('999\n');
});

/** Starts a commit whose editor stays open until `close` is called. */
async function editing(hg, cwd) {
  await hg.fs.writeFile(`${cwd}/a`, 'edited');
  const opened = Promise.withResolvers();
  const closed = Promise.withResolvers();
  const onEdit = () => {
    opened.resolve();
    return closed.promise;
  };
  const done = hg.run(['commit', '-u', 'test'], { cwd, onEdit });
  await opened.promise;
  return {
    close() {
      closed.resolve('third');
      return done;
    },
  };
}

describe("while another instance's editor is open", () => {
  async function twoInstances() {
    const database = newDatabase();
    const writer = await open(database);
    const other = await open(database);
    await writer.load(await smallArchive(), '/r');
    await writer.run(['clone', '/r', '/other']);
    return { other, editor: await editing(writer, '/r') };
  }

  test('commands that only read are answered, in any repository', async () => {
    const { other, editor } = await twoInstances();
    const lines = [
      'status',
      'diff',
      'bookmarks',
      'branch',
      'phase',
      'resolve -l',
      'shelve -l',
      'cat a',
      'export',
      'verify',
      'summary',
      'tags',
      'incoming /r',
    ];
    for (const cwd of ['/r', '/other']) {
      expect((await other.run(['log', '-T', '{desc} '], { cwd })).stdout).toBe('second first ');
      for (const line of lines) expect((await other.run(line.split(' '), { cwd })).stderr, line).toBe('');
    }
    expect((await editor.close()).exitCode).toBe(0);
  });

  test('a reader is answered after a call was cancelled, and has its hooks', async () => {
    const { other, editor } = await twoInstances();
    const waiting = other.run(['bookmark', 'never'], { cwd: '/r', signal: AbortSignal.timeout(300) });
    await expect(waiting).rejects.toMatchObject({ name: 'AbortError' });
    const { stderr } = await other.run(['log'], { cwd: '/r', hooks: { 'pre-log': () => false } });
    expect(stderr).toBe('abort: pre-log hook failed\n');
    await editor.close();
  });

  test('a command that writes waits, and then runs once, on the new state', async () => {
    const { other, editor } = await twoInstances();
    const started = Promise.withResolvers();
    const called = [];
    const note = ({ type }) => {
      called.push(type);
      started.resolve();
    };
    const hooks = { 'pre-bookmarks': note, pretxnopen: note, 'fail-bookmarks': note };
    const marking = other.run(['bookmarks', '-r', 'tip', 'mark'], { cwd: '/r', hooks });
    await started.promise;
    await editor.close();
    expect(await marking).toMatchObject({ exitCode: 0, stdout: '', stderr: '' });
    expect((await other.run(['log', '-r', 'mark', '-T', '{desc}'], { cwd: '/r' })).stdout).toBe('third');
    expect(called).toEqual(['pre-bookmarks', 'pretxnopen']);
  });
});

describe('a writer that ignores the lock', () => {
  /** Changes the database behind the engine's back, in the middle of a commit, which must then fail. */
  async function expectRefusedCommit(meddle) {
    const database = newDatabase();
    const hg = await open(database);
    await hg.load(await smallArchive(), '/r');
    await hg.fs.writeFile('/r/a', 'x'.repeat(100_000));
    const pretxncommit = async () => {
      const stored = await openDB(database);
      await meddle(stored);
      stored.close();
    };
    const outcome = hg.run(['commit', '-m', 'third', '-u', 'test'], { cwd: '/r', hooks: { pretxncommit } });
    await expect(outcome).rejects.toMatchObject({ code: 'STORAGE', message: expect.stringContaining('another tab') });
    return hg;
  }

  test("fails the call if it took one of the call's packs", async () => {
    await expectRefusedCommit((stored) => stored.clear('packs'));
  });

  test('fails the call if it stored changes, also if their checkpoint freed the next number', async () => {
    const hg = await expectRefusedCommit(async (stored) => {
      const last = (await stored.getAllKeys('changes')).at(-1);
      await stored.put('changes', {
        generation: last + 2,
        isCheckpoint: false,
        names: '',
        numbers: new Float64Array(),
      });
    });
    expect((await hg.run(['log', '-T', '{desc} '], { cwd: '/r' })).stdout).toBe('second first ');
  });
});

test('many writes leave few packs, few changes and few dead bytes', async () => {
  const database = newDatabase();
  const { fs } = await open(database);
  for (let round = 0; round < 230; round++) await fs.writeFile(`/file-${round % 100}`, String(round).repeat(3000));
  await fs.writeFile('/large', new Uint8Array(5_000_000));
  await fs.rm('/large');
  const stored = await openDB(database);
  const packs = await stored.getAll('packs');
  const changes = await stored.count('changes');
  stored.close();
  expect(packs.length).toBeLessThan(70);
  expect(changes).toBeLessThan(202);
  expect(packs.reduce((sum, pack) => sum + (pack.size ?? pack.byteLength), 0)).toBeLessThan(2 * 100 * 9000);
  expect(await (await open(database)).fs.readText('/file-29')).toBe('229'.repeat(3000));
});

test('after 1,000 commits and the deletion of a repository, less than twice the live bytes are stored', async () => {
  const database = newDatabase();
  const hg = await open(database);
  await hg.load(await smallArchive(), '/gone');
  await hg.fs.writeFile('/gone/large', new Uint8Array(3_000_000));
  await hg.run(['init', '/r']);
  for (let round = 0; round < 1000; round++) {
    await hg.fs.writeFile(`/r/file-${round % 40}`, Array.from({ length: 20 }, randomName).join('\n'));
    await hg.run(['commit', '-Aqm', `Round ${round}`, '-u', 'test'], { cwd: '/r' });
  }
  await hg.fs.rm('/gone', { recursive: true });
  expect((await hg.repo('/r').log({ limit: 0 })).total).toBe(1000);
  const stored = await openDB(database);
  const packs = await stored.getAll('packs');
  const changes = await stored.getAll('changes');
  stored.close();
  const sum = (sizes) => sizes.reduce((total, size) => total + size, 0);
  const storedBytes = sum([
    ...packs.map((pack) => pack.size ?? pack.byteLength),
    ...changes.map(({ names, numbers }) => names.length + numbers.byteLength),
  ]);
  expect(storedBytes).toBeLessThan(2 * sum((await hg.fs.walk('/')).map(({ size }) => size)));
});

test('a snapshot brings back every file, after a reload and a compaction too', async () => {
  const database = newDatabase();
  const first = await open(database);
  await first.load(await smallArchive(), '/r');
  const before = await first.fs.walk('/');
  await first.snapshots.take('loaded');
  await first.fs.rm('/r', { recursive: true });
  for (let round = 0; round < 70; round++) await first.fs.writeFile(`/other/${round}`, 'x');
  const second = await open(database);
  const { fs, snapshots } = second;
  await snapshots.restore('loaded');
  expect(await fs.walk('/')).toEqual(before);
  expect(await second.run(['verify', '-q'], { cwd: '/r' })).toMatchObject({ exitCode: 0, stderr: '' });
  await snapshots.drop('loaded');
  expect(await snapshots.list()).toEqual([]);
  await expect(snapshots.restore('loaded')).rejects.toMatchObject({ code: 'ENOENT' });
});

test('a database of a newer layout is refused and left alone', async () => {
  const database = newDatabase();
  (await openDB(database, 99)).close();
  await expect(createHg({ database })).rejects.toMatchObject({
    code: 'STORAGE',
    message: expect.stringContaining('newer'),
  });
  expect((await indexedDB.databases()).find(({ name }) => name === database).version).toBe(99);
});

test('a saved zip is a repository that real hg accepts, with its modes and symlinks', async () => {
  const twin = await Twin.create(SMALL);
  onTestFinished(() => twin.close());
  expect(await shell('hg verify -q && hg status && readlink link && test -x run', await twin.exported())).toBe('a\n');
});

test('output streams to a callback in place of the result', async () => {
  const hg = await open(null);
  const chunks = [];
  const result = await hg.run(['nonsense-é'], { onOutput: (chunk) => chunks.push(chunk) });
  expect(result).toMatchObject({ exitCode: 255, stdout: '', stderr: '' });
  expect(chunks[0]).toMatchObject({ stream: 'stderr', text: expect.stringContaining("unknown command 'nonsense-é'") });
});

test('a callback that throws cancels its command with that error', async () => {
  const hg = await open(null);
  const onEdit = () => Promise.reject(new RangeError('mine'));
  await expect(hg.run(['config', '--edit'], { onEdit })).rejects.toThrow(RangeError);
  expect(await hg.fs.readdir('/')).toEqual([]);
});
