import { afterAll, beforeAll, expect, test } from 'vitest';
import { history } from '../support/fixtures.js';
import { bytesOf, Twin } from '../support/twin.js';

let twin, repo;
beforeAll(async () => {
  twin = await Twin.create(history());
  repo = twin.hg.repo(twin.root);
});
afterAll(() => twin.close());

const json = async (command) =>
  JSON.parse(new TextDecoder().decode(bytesOf((await twin.theirs(`${command} -T json`)).stdout)));

test('log pages through what hg log lists', async () => {
  const expected = (await json('log')).map(({ rev, node, user, desc, date, branch, phase, tags, bookmarks }) => ({
    rev,
    node,
    user,
    description: desc,
    date: { time: date[0], offset: date[1] },
    branch,
    phase,
    tags,
    bookmarks,
  }));
  expect(await repo.log()).toMatchObject({ items: expected, total: expected.length });
  expect((await repo.log({ offset: 3, limit: 4 })).items).toMatchObject(expected.slice(3, 7));
  expect((await repo.log({ revs: 'branch(stable)' })).items.map(({ rev }) => rev)).toEqual(
    (await json('log -b stable -r :')).map(({ rev }) => rev),
  );
});

test("the graph's lines lead from each changeset to its parents", async () => {
  const { items } = await repo.log({ graph: true });
  for (const [index, { graph, parents }] of items.entries()) {
    const ends = graph.below
      .filter(({ from }) => from === graph.lane)
      .map(({ to }) => {
        let row = index + 1;
        let lane = to;
        while (items[row].graph.lane !== lane) lane = items[row++].graph.below.find(({ from }) => from === lane).to;
        return items[row].rev;
      });
    expect(new Set(ends)).toEqual(new Set(parents.map(({ rev }) => rev)));
  }
  expect((await repo.log({ graph: true, offset: 5, limit: 2 })).items).toEqual(items.slice(5, 7));
});

test('a changeset has its files, children and extra fields', async () => {
  expect(await repo.changeset('stable^')).toMatchObject({
    rev: 4,
    files: ['copy.txt', 'run'],
    children: [{ rev: 6 }, { rev: 10 }],
    extra: { branch: 'stable' },
  });
});

test('a tree lists folders first, and every name leads to its file', async () => {
  expect((await repo.tree({ rev: 1, path: 'src' })).items).toEqual([
    { name: 'lib', path: 'src/lib', type: 'directory' },
    { name: 'main.c', path: 'src/main.c', type: 'file' },
  ]);
  const files = (await repo.tree({ rev: 1 })).items.filter(({ type }) => type !== 'directory');
  const byPath = Object.fromEntries(
    await Promise.all(files.map(async ({ path }) => [path, await repo.file({ rev: 1, path })])),
  );
  expect(byPath).toMatchObject({
    'café.txt': { text: 'café\n' },
    'caf\udce9.old': { text: 'legacy\n' },
    run: { type: 'executable' },
    link: { type: 'symlink', text: 'src/main.c' },
    'big.bin': { size: 140000, text: undefined },
  });
});

test('a diff has renames and numbered lines', async () => {
  const { items } = await repo.diff({ rev: 5, context: 0 });
  const lines = [
    { type: 'removed', text: '\tone();', oldNumber: 3 },
    { type: 'added', text: '\tONE();', newNumber: 3 },
  ];
  expect(items).toMatchObject([
    { path: 'empty', status: 'removed' },
    { path: 'src/app.c', oldPath: 'src/main.c', status: 'renamed', added: 1, removed: 1, hunks: [{ lines }] },
  ]);
  expect((await repo.diff({ base: 0, rev: 4, paths: ['src/lib'] })).items).toMatchObject([
    { path: 'src/lib/numbers.txt', added: 1 },
  ]);
});

test('annotate and fileLog follow renames as hg does', async () => {
  const [{ lines }] = await json('annotate -r 12 -nfl src/app.c');
  expect((await repo.annotate({ rev: 12, path: 'src/app.c' })).items).toMatchObject(
    lines.map(({ rev, path, lineno, line }) => ({ rev, path, line: lineno, text: line.slice(0, -1) })),
  );
  expect((await repo.fileLog({ rev: 12, path: 'src/app.c' })).items.map(({ rev }) => rev)).toEqual(
    (await json('log -f -r 12 src/app.c')).map(({ rev }) => rev),
  );
});

test('refs and status agree with hg', async () => {
  const refs = await repo.refs();
  const pairs = (rows, key) => new Map(rows.map((row) => [row[key], row.node]));
  expect(pairs(refs.branches, 'name')).toEqual(pairs(await json('branches -c'), 'branch'));
  expect(pairs(refs.tags, 'name')).toEqual(pairs(await json('tags'), 'tag'));
  expect(refs.bookmarks).toMatchObject(
    (await json('bookmarks')).map(({ bookmark, node, active }) => ({ name: bookmark, node, active })),
  );
  const names = { M: 'modified', A: 'added', R: 'removed', '!': 'deleted', '?': 'unknown' };
  expect((await repo.status()).items).toEqual(
    (await json('status -C')).map(({ path, status, source }) => ({ path, status: names[status], source })),
  );
});

test('a bad question is rejected with its cause', async () => {
  await expect(repo.changeset('nowhere')).rejects.toMatchObject({
    code: 'UNKNOWN_REVISION',
    message: "unknown revision 'nowhere'",
  });
  await expect(repo.file({ path: 'nothing' })).rejects.toMatchObject({ code: 'NO_SUCH_FILE' });
  await expect(repo.log({ revs: 'and and' })).rejects.toMatchObject({ code: 'PARSE' });
  await expect(repo.log({ offset: -1 })).rejects.toMatchObject({ code: 'INPUT' });
  await expect(twin.hg.repo('/').refs()).rejects.toMatchObject({ code: 'NO_REPOSITORY' });
});
