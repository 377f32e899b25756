// Compares a published site's answers with the engine's on the repository itself, for seeded random queries.
import { seededRandom } from '../../scripts/seeded-random.mjs';

/** Runs in the page. Returns a function that asks both sides, and counts the workers that the site has started. */
async function openBoth({ library, archive, site }) {
  const { createHg, openSite } = await globalThis.load(library);
  const hg = await createHg({ database: null });
  const [root] = (await hg.load(archive, '/source')).repositories;
  let workers = 0;
  globalThis.Worker = new Proxy(Worker, {
    construct(target, args) {
      workers++;
      return Reflect.construct(target, args);
    },
  });
  const sides = [hg.repo(root), (await openSite(site)).repo];
  // Where steps end is each side's own affair, and a search may give short hashes.
  const allSteps = async (repo, name, query) => {
    const steps = [await repo[name](query)];
    while (steps.at(-1).next) steps.push(await repo[name]({ ...query, cursor: steps.at(-1).next }));
    return steps.flatMap(({ items }) => items).map((item) => ({ ...item, node: item.node?.slice(0, 12) }));
  };
  const ask = (repo, name, query) => (name.startsWith('search') ? allSteps(repo, name, query) : repo[name](query));
  const inOrder = (_, value) => {
    if (value instanceof Uint8Array) return Array.from(value, (byte) => String.fromCharCode(byte)).join('');
    const isRecord = value?.constructor === Object;
    return isRecord ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
  };
  return async (name, query) => {
    const settled = await Promise.allSettled(sides.map((repo) => ask(repo, name, query)));
    const answers = settled.map(({ value, reason }) => value ?? { refused: `${reason.code}: ${reason.message}` });
    return { answers: answers.map((answer) => JSON.stringify(answer, inOrder)), workers };
  };
}

class Questions {
  constructor(ask, seed) {
    this.ask = ask;
    this.below = seededRandom(seed * 7919);
  }

  pick = (choices) => choices[this.below(choices.length)];

  async start() {
    this.count = (await this.ask('log', { limit: 0 })).total;
    const { branches, tags, bookmarks } = await this.ask('refs');
    this.names = [...branches, ...tags, ...bookmarks].map(({ name }) => name);
    await this.ask('activity');
    await this.ask('predicates');
  }

  async ofFile(rev, path) {
    const { ask, below } = this;
    const { text } = await ask('file', { rev, path, maxBytes: this.pick([undefined, below(300)]) });
    await ask('annotate', { rev, path, skipBinary: !below(2) });
    await ask(this.pick(['fileLog', 'briefFileLog']), { rev, path, offset: below(2), limit: 40 });
    await ask('tree', { rev, path: path.split('/').slice(0, below(3)).join('/') });
    return this.pick(text?.match(/\w{4,}/g) ?? ['absent']);
  }

  async ofSearches(rev, { description, node }, word) {
    const { ask, pick } = this;
    const words = [pick(description.split(/\s+/)).replace(/[(:]/g, ''), word.toUpperCase(), node.slice(0, 7)];
    const text = pick(words) || 'none';
    await ask('search', { text });
    await ask('log', { search: text, limit: 5 });
    await ask('searchFiles', { rev: pick([rev, 'tip']), text: word });
    await ask('grep', { text: `^.{3}${word[0]}`, isPattern: true, offset: 2, limit: 5 });
  }

  async round(searches) {
    const { ask, below, pick, count } = this;
    const name = below(4) ? below(count) : pick(this.names);
    const changeset = await ask('changeset', name);
    const { node, parents, files } = changeset;
    const rev = pick([name, node, node.slice(0, 8)]);
    const near = Math.max(changeset.rev - below(12), 0);
    const path = pick([...files.slice(0, 3), pick(await ask('paths', { rev })) ?? 'absent']);
    await ask('diff', { rev, limit: 25, maxBytes: pick([undefined, 20_000]) });
    await ask('diff', { rev, base: pick([near, near, parents.at(-1)?.node ?? 'null']), limit: 25 });
    await ask('diff', { rev: below(count), base: rev, offset: below(3), limit: 8, context: below(5) });
    await ask('diff', { rev, base: near, paths: [path], limit: 8 });
    await ask('log', { offset: below(count), limit: 30, graph: true });
    const revs = pick([`${near}:`, `reverse(::${node})`, `only(${node}, ${below(count)})`]);
    await ask('log', { revs, limit: 10, graph: !below(2) });
    const word = await this.ofFile(rev, path);
    if (searches) await this.ofSearches(rev, changeset, word);
  }
}

/**
 * `urls` has the `library`, the `site`, and an `archive` of a repository with just the site's changesets. Returns the
 * queries whose answers differ, how many were asked, and the first that started the engine.
 */
export async function compareAnswers(page, urls, { seed, rounds, searchEvery = 1 }) {
  // The test runner rewrites `import()` in the functions that go to the page.
  await page.evaluate('globalThis.load = (url) => import(url)');
  const both = await page.evaluateHandle(openBoth, urls);
  const outcome = { differences: [], asked: 0, startedEngine: undefined };
  const ask = async (name, query) => {
    const { answers, workers } = await both.evaluate((call, args) => call(...args), [name, query]);
    const [expected, actual] = answers;
    outcome.asked++;
    if (workers > 1) outcome.startedEngine ??= { name, query };
    if (expected !== actual) outcome.differences.push({ name, query, expected, actual });
    return JSON.parse(expected);
  };
  const questions = new Questions(ask, seed);
  await questions.start();
  for (let round = 0; round < rounds; round++) await questions.round(round % searchEvery === 0);
  return outcome;
}
