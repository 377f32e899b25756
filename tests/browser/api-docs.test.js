// Runs every example of the API's guide and references, and checks the values that they show.
import * as library from 'hgwasm';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { commands } from 'vitest/browser';
import calls from '../../docs/api-calls.md?raw';
import queries from '../../docs/api-queries.md?raw';
import guide from '../../docs/api.md?raw';
import { countShownValues, runExample, sectionsOf } from '../support/doc-examples.js';
import { newFolder, randomName, shell, writeBlob } from '../support/twin.js';

const entries = [calls, queries].flatMap(sectionsOf).filter(({ text }) => text.startsWith('`'));
const [setup, ...examples] = [guide, calls, queries]
  .flatMap(sectionsOf)
  .flatMap(({ title, examples }) => examples.map((code, index) => ({ name: `${title} (${index + 1})`, code })));

/** The browser's private file system hands out the same handles as a folder picker. */
async function showDirectoryPicker() {
  const root = await navigator.storage.getDirectory();
  return root.getDirectoryHandle(randomName(), { create: true });
}

/** The guide's variables. */
let scope;
/** The guide's repository as a zip, its user's hgrc, and a loopback server that stands in for `example.com`. */
let project, hgrc, origin;

beforeAll(async () => {
  scope = await runExample(setup.code, { library, wanted: ['hg', 'cwd', 'repo'] });
  project = await scope.hg.save(scope.cwd);
  hgrc = await scope.hg.fs.readFile('/home/user/.hgrc');
  const folder = await newFolder();
  await writeBlob(`${folder}/project.zip`, project);
  await shell('unzip -q project.zip -d project', folder);
  origin = await commands.staticHost(folder);
});

afterAll(async () => {
  await emptyDatabase(scope.hg);
  await scope.hg.close();
  await commands.stopServer(origin);
});

async function emptyDatabase(hg) {
  for (const name of await hg.snapshots.list()) await hg.snapshots.drop(name);
  for (const name of await hg.fs.readdir('/')) await hg.fs.rm(name, { recursive: true });
}

/** Starting a worker for each example would take most of the time, so only `close` and `mount` get a new one. */
async function restoreFirstRepository(example) {
  if (/hg\.(close|mount)\(/.test(example)) {
    await scope.hg.close();
    scope.hg = await library.createHg({ database: /database: '(.*)'/.exec(setup.code)[1] });
    scope.repo = scope.hg.repo(scope.cwd);
  }
  await emptyDatabase(scope.hg);
  await scope.hg.fs.writeFile('/home/user/.hgrc', hgrc);
  await scope.hg.load(project, scope.cwd);
}

describe('an example gives the values that it shows', () => {
  test.for(examples)('$name', async ({ code }, { onTestFinished }) => {
    onTestFinished(() => restoreFirstRepository(code));
    let checked = 0;
    const check = (actual, shown) => {
      checked++;
      expect(actual).toEqual(shown);
    };
    const local = code.replaceAll('https://example.com', origin);
    await runExample(local, { library, scope: { ...scope, showDirectoryPicker }, check });
    expect(checked).toBeGreaterThan(0);
    expect(checked).toBe(countShownValues(code));
  });
});

test('the references have one entry for each public call and query, and no other', () => {
  const { hg, repo } = scope;
  const owners = { '': library, 'hg.': hg, 'hg.fs.': hg.fs, 'hg.snapshots.': hg.snapshots, 'repo.': repo };
  const names = Object.entries(owners).flatMap(([prefix, owner]) => Object.keys(owner).map((name) => prefix + name));
  expect(entries.map(({ title }) => title).sort()).toEqual(names.sort());
});

test('each entry opens with its signature, and has an example that uses it', () => {
  for (const { title, text, examples } of entries) {
    const signature = new RegExp(`^\`(class )?${title.split('.').at(-1)}\\b.*\`$`);
    expect(text.split('\n')[2], title).toMatch(signature);
    expect(examples.join(''), title).toContain(title);
  }
});

test('the entry of HgError has every error code, and no other', async () => {
  const errorsSource = await commands.readFile('src/foundation/base/errors.ts');
  const declared = errorsSource.match(/(?<=^ {2}\| ')[A-Z_]+|(?<=^ {2})E[A-Z]+(?=:)/gm);
  const { text } = entries.find(({ title }) => title === 'HgError');
  const documented = text.match(/^\| `[^|]*/gm).flatMap((cell) => cell.match(/[A-Z_]+/g));
  expect(documented.sort()).toEqual(declared.sort());
});
