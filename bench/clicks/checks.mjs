// Compares what a page shows with what hg says. Each function throws on a difference.
import assert from 'node:assert/strict';
import { comparable } from './oracle.mjs';

/** A list draws only its start, but that has at least this many rows. */
const FEWEST_ROWS = 10;

const withoutSpace = (text) => text.replace(/[^!-~]/g, '');

export function expectSame(what, shown, expected) {
  assert.deepEqual({ [what]: shown }, { [what]: expected });
}

export function expectStart(what, shown, expected, fewest = FEWEST_ROWS) {
  const length = Math.max(shown.length, fewest);
  expectSame(what, shown.map(String).map(comparable), expected.slice(0, length).map(String).map(comparable));
}

export function expectRows(rows, changesets) {
  const describe = ({ node, desc }) => `${node.slice(0, 12)} ${desc.trim().split('\n')[0] || '(no description)'}`;
  const shown = rows.map(({ node, headline }) => `${node} ${headline}`);
  const expected = changesets.slice(0, rows.length + FEWEST_ROWS).map(describe);
  expectStart('rows', shown.map(withoutSpace), expected.map(withoutSpace));
}

export function expectDiff({ fileCount, files }, expected) {
  const pathsOf = (diffs) => diffs.map(({ path }) => path);
  expectSame('count of files', fileCount, expected.length);
  expectStart('files', pathsOf(files), pathsOf(expected));
  for (const [at, { path, changes, isLarge }] of files.entries()) {
    // Only the first file is sure to be in sight.
    const fewest = at === 0 && !isLarge ? 1 : 0;
    expectStart(`changes to ${path}`, changes, expected[at].changes, fewest);
  }
}

export async function expectChangeset(oracle, { description, diff }, { rev, p1rev, desc }) {
  expectSame('description', withoutSpace(description), withoutSpace(desc || '(no description)'));
  expectDiff(diff, await oracle.diff(p1rev, rev));
}

/** The finder ranks loosely, so its choices need only be files with the name's letters, and one must have the name. */
export function expectChoices(choices, name, manifest) {
  const letters = new RegExp([...name.replace(/\W/g, '')].join('.*'), 'i');
  const strays = choices.filter((path) => !manifest.includes(path) || !letters.test(path));
  expectSame('choices that do not fit', strays, []);
  assert.ok(
    choices.some((path) => path.includes(name)),
    `none of these has the name: ${choices.join(', ')}`,
  );
}
