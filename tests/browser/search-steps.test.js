// The searches in steps and the brief file history, beside real hg.
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { EVOLVED, history, SMALL } from '../support/fixtures.js';
import { bytesOf, Twin } from '../support/twin.js';

async function open(script) {
  const twin = await Twin.create(script);
  const output = async (command) => new TextDecoder().decode(bytesOf((await twin.theirs(command)).stdout));
  return {
    repo: twin.hg.repo(twin.root),
    json: async (command) => JSON.parse(await output(`${command} -T json`)),
    close: () => twin.close(),
  };
}

async function allSteps(ask, query) {
  const steps = [await ask(query)];
  while (steps.at(-1).next !== undefined) steps.push(await ask({ ...query, cursor: steps.at(-1).next }));
  const progress = steps.map((step) => step.progress);
  expect(progress).toEqual(progress.toSorted((left, right) => left - right));
  expect(progress.at(-1)).toBe(1);
  return steps;
}

const itemsOf = (steps) => steps.flatMap(({ items }) => items);
const revsOf = (items) => items.map(({ rev }) => rev);
const lineOf = ({ path, line, parts }) => [path, line, parts.join('')];

const asBrief = ({ rev, node, user, date, desc, branch, tags, bookmarks }) => ({
  rev,
  node: expect.stringMatching(`^${node.slice(0, 12)}`),
  user,
  date: { time: date[0], offset: date[1] },
  description: desc.split('\n')[0],
  branch,
  closesBranch: desc === 'Close old line',
  tags,
  bookmarks,
});

async function grepWithHg({ json }, options) {
  const found = await json(`grep --all-files -n ${options}`);
  return found.map(({ path, lineno, texts }) => [path, lineno, texts.map(({ text }) => text).join('')]);
}

describe('in a varied history', () => {
  let opened, repo;
  beforeAll(async () => {
    opened = await open(history());
    ({ repo } = opened);
  });
  afterAll(() => opened.close());

  test.each([
    ['bug', 'reverse(keyword(bug))'],
    [' NUMBERS  bug ', 'reverse(keyword(numbers) and keyword(bug))'],
    ['paragraph', 'reverse(keyword(paragraph))'],
    ['tést', "reverse(keyword('tést'))"],
    ['line', 'reverse(keyword(line))'],
    ['stable', 'stable + reverse(keyword(stable))'],
    ['v1.0', "'v1.0' + reverse(keyword('v1.0'))"],
    ['1', "1 + reverse(keyword('1'))"],
    ['merge()', "keyword('merge()')"],
  ])('a search for %j finds %s', async (text, revset) => {
    const expected = await opened.json(`log -r "${revset}"`);
    expect(itemsOf(await allSteps((query) => repo.search(query), { text }))).toEqual(expected.map(asBrief));
  });

  test.each([
    [{ text: 'one', rev: 6 }, '-r 6 -i one'],
    [{ text: 'TWO', rev: 1 }, '-r 1 TWO'],
    [{ text: '^4\\d$', isPattern: true, rev: 'stable' }, "-r stable '^4\\d$'"],
  ])('a search in files for %j finds what hg grep %s does', async (query, options) => {
    const expected = await grepWithHg(opened, `${options} -X big.bin`);
    expect(expected).not.toEqual([]);
    expect(itemsOf(await allSteps((query) => repo.searchFiles(query), query)).map(lineOf)).toEqual(expected);
  });

  test('a brief file history follows a rename, in pages', async () => {
    const expected = (await opened.json('log -f src/app.c')).map(asBrief);
    const query = { rev: 'feature', path: 'src/app.c' };
    const { items, total } = await repo.briefFileLog(query);
    expect(items).toEqual(expected.map((brief) => ({ ...brief, path: brief.rev < 5 ? 'src/main.c' : 'src/app.c' })));
    expect(await repo.briefFileLog({ ...query, offset: 1, limit: 2 })).toEqual({ items: items.slice(1, 3), total });
  });

  test('skipBinary leaves out only the lines of a binary file', async () => {
    const count = async (path, skipBinary) => (await repo.annotate({ rev: 1, path, skipBinary })).total;
    const [binary, text] = await opened.json('annotate -a -r 1 big.bin src/main.c');
    expect(await count('big.bin', true)).toBe(0);
    expect(await count('big.bin', false)).toBe(binary.lines.length);
    expect(await count('src/main.c', true)).toBe(text.lines.length);
  });

  test.each([
    ['search', undefined, 'nothing to search for'],
    ['search', { text: ' ' }, 'nothing to search for'],
    ['search', { text: 'a', cursor: -1 }, 'cursor'],
    ['searchFiles', undefined, 'nothing to search for'],
    ['searchFiles', { text: '(', isPattern: true }, 'unterminated subpattern at position 0'],
    ['searchFiles', { text: 'a', cursor: 0.5 }, 'cursor'],
    ['briefFileLog', {}, 'path'],
  ])('%s(%j) is refused', async (name, query, cause) => {
    await expect(repo[name](query)).rejects.toMatchObject({ code: 'INPUT', message: expect.stringContaining(cause) });
  });
});

async function openForTest(script) {
  const opened = await open(script);
  onTestFinished(opened.close);
  return opened;
}

test('long searches take several steps, which miss and repeat nothing', async () => {
  const opened = await openForTest(`hg init .; hg debugbuilddag +2300; hg update -q tip
    for name in $(seq 450); do seq $name > $name.txt; done; hg commit -qAm files`);
  for (const [text, revset] of [
    ['17', "17 + reverse(keyword('17'))"],
    ['r', 'reverse(keyword(r))'],
    ['r29', 'reverse(keyword(r29))'],
  ]) {
    const steps = await allSteps((query) => opened.repo.search(query), { text });
    expect(steps.length).toBeGreaterThan(1);
    expect(revsOf(itemsOf(steps))).toEqual(revsOf(await opened.json(`log -r "${revset}"`)));
  }
  for (const text of ['44', '449']) {
    const steps = await allSteps((query) => opened.repo.searchFiles(query), { text });
    expect(steps.length).toBeGreaterThan(1);
    expect(itemsOf(steps).map(lineOf)).toEqual(await grepWithHg(opened, `-r tip ${text}`));
  }
});

test('a search leaves out hidden changesets', async () => {
  const { repo, json } = await openForTest(EVOLVED);
  const found = itemsOf(await allSteps((query) => repo.search(query), { text: 'l' }));
  expect(revsOf(found)).toEqual(revsOf(await json('log -k l')));
  expect(found.length).toBeLessThan((await json('log --hidden -k l')).length);
});

test('a step names the damage that it met', async () => {
  const { repo } = await openForTest(`${SMALL}; echo x > x; hg commit -qAm third
    rm .hg/store/data/a.i; truncate -s -5 .hg/store/00changelog.i`);
  expect(await repo.search({ text: 'first' })).toMatchObject({
    items: [{ rev: 0 }],
    error: expect.stringContaining('00changelog.i'),
  });
  expect(await repo.searchFiles({ text: 'bin' })).toMatchObject({
    items: [{ path: 'run' }],
    unreadable: [{ path: 'a', error: expect.stringContaining('data/a') }],
    error: expect.stringContaining('could not be searched'),
  });
});
