// The kinds of page. `draw` gives a random one: its `route`, the `view` of probe.mjs that reads it, a `check` of what
// that read, and hgweb's page for the same where there is one.
import { gzipSync } from 'node:zlib';
import { expectChangeset, expectChoices, expectDiff, expectRows, expectSame, expectStart } from './checks.mjs';

const MOST_STEPS_BACK = 10;
/** "About their compressed size" allows a quarter more. */
const ABOUT = 1.25;

const encode = encodeURIComponent;
const encodePath = (path) => path.split('/').map(encode).join('/');
const folderOf = (path) => path.slice(0, path.lastIndexOf('/') + 1);

function pathPage(view, hgwebView, { name, node }, path) {
  return {
    view,
    route: `${view}/${encode(name)}/${encodePath(path)}`.replace(/\/$/, ''),
    hgweb: `${hgwebView}/${node}/${encodePath(path)}`,
  };
}

async function changeset(draws, turn) {
  const revision = await draws.revision(turn);
  return {
    view: 'changeset',
    route: `changeset/${encode(revision.name)}`,
    hgweb: `rev/${revision.node}`,
    check: (shown) => expectChangeset(draws.oracle, shown, revision),
  };
}

async function folder(draws, turn) {
  const { revision, manifest } = await draws.tree(turn);
  const prefix = draws.oneOf([...new Set(['', ...manifest.map(folderOf)])]);
  const inside = manifest.filter((path) => path.startsWith(prefix)).map((path) => path.slice(prefix.length));
  const folders = new Set(inside.filter((path) => path.includes('/')).map((path) => path.split('/')[0]));
  const entries = [...[...folders].sort(), ...inside.filter((path) => !path.includes('/'))];
  return {
    ...pathPage('tree', 'file', revision, prefix),
    check({ count, names }) {
      expectSame('count of entries', count, entries.length);
      expectStart('entries', names, entries);
    },
  };
}

async function file(draws, turn) {
  const { revision, path } = await draws.file(turn);
  return {
    ...pathPage('file', 'file', revision, path),
    check: async (lines) => expectStart('lines', lines, (await draws.oracle.fileLines(revision, path)) ?? []),
  };
}

async function fileHistory(draws, turn) {
  const { revision, path } = await draws.file(turn);
  return {
    ...pathPage('history', 'log', revision, path),
    check: async (revs) => expectStart('revisions', revs, await draws.oracle.fileHistory(revision, path)),
  };
}

async function annotate(draws, turn) {
  const { oracle } = draws;
  const { revision, path } = await draws.file(turn);
  return {
    ...pathPage('annotate', 'annotate', revision, path),
    async check({ revs, lines }) {
      const expected = await oracle.fileLines(revision, path);
      expectStart('lines', lines, expected ?? []);
      expectStart('revisions', revs, expected ? await oracle.annotate(revision, path) : []);
    },
  };
}

function logPage(draws) {
  const { changesets } = draws.oracle;
  const index = draws.below(changesets.length);
  return {
    view: 'log',
    route: 'log',
    detail: `scrolled to row ${index}`,
    scrollShare: index / changesets.length,
    hgweb: `shortlog/${changesets[index].node}`,
    check(rows) {
      expectSame(
        `node of row ${index}`,
        rows.find((row) => row.index === index)?.node,
        changesets[index].node.slice(0, 12),
      );
      expectRows(rows, changesets.slice(rows[0].index));
    },
  };
}

async function compare(draws, turn) {
  const { oracle } = draws;
  const revision = await draws.revision(turn);
  let base = revision;
  for (let steps = 1 + draws.below(MOST_STEPS_BACK); steps > 0; steps--) base = oracle.byRev.get(base.p1rev) ?? base;
  return {
    view: 'diff',
    route: `compare/${encode(revision.name)}?base=${turn % 2 ? base.node.slice(0, 12) : base.rev}`,
    check: async (shown) => expectDiff(shown, await oracle.diff(base.rev, revision.rev)),
  };
}

function searchPage(oracle, word) {
  return {
    view: 'search',
    route: `log?q=${encode(word)}`,
    isSearch: true,
    hgweb: `log?rev=${encode(word)}`,
    check: async (rows) => expectRows(rows, await oracle.search(word)),
  };
}

async function messageSearch(draws) {
  const descriptions = draws.oracle.changesets.map(({ desc }) => desc);
  return searchPage(draws.oracle, await draws.word(descriptions, /\w{3,}/g));
}

async function fileNameSearch(draws, turn) {
  // A space would make two words of it, and a bracket a revset.
  const name = await draws.found('plain file name', async () => {
    const drawn = draws.fileName((await draws.file(turn)).path);
    return !/[\s(:]/.test(drawn) && drawn;
  });
  return searchPage(draws.oracle, name);
}

async function finder(draws) {
  const manifest = await draws.oracle.manifest(draws.oracle.tip);
  const name = draws.fileName(draws.oneOf(manifest));
  return {
    view: 'finder',
    route: '',
    detail: `finding ${name}`,
    async act(tab) {
      await tab.locator('hgwasm-viewer .top').waitFor();
      await tab.keyboard.press('t');
      await tab.locator('hgwasm-finder input').fill(name);
    },
    check: (choices) => expectChoices(choices, name, manifest),
  };
}

async function tipContents(oracle) {
  return (await oracle.tipTexts()).map(({ content }) => content);
}

async function grep(draws) {
  const word = await draws.word(await tipContents(draws.oracle), /\b[A-Za-z_]\w{3,}/g);
  return {
    view: 'grep',
    route: `grep/tip?q=${word}`,
    isSearch: true,
    check: async (hits) => expectStart('hits', hits, await draws.oracle.grep(word)),
  };
}

async function grepTarget(oracle) {
  const { length } = gzipSync(Buffer.concat(await tipContents(oracle)));
  console.log(`The text files of the tip, gzipped as one: ${Math.round(length / 1000)} KB`);
  return { bytes: length * ABOUT, roundTrips: 6 };
}

const within = (kilobytes) => () => ({ bytes: kilobytes * 1000, roundTrips: 4 });

export const KINDS = {
  changeset: { draw: changeset, target: within(150) },
  folder: { draw: folder, target: within(150) },
  file: { draw: file, target: within(150) },
  'file history': { draw: fileHistory, target: within(150) },
  'log page': { draw: logPage, target: within(150) },
  annotate: { draw: annotate, target: within(400) },
  compare: { draw: compare, target: within(400) },
  'search messages': { draw: messageSearch, target: within(600) },
  'search file name': { draw: fileNameSearch, target: within(600) },
  finder: { draw: finder, target: within(600) },
  'search in files': { draw: grep, target: grepTarget },
};
