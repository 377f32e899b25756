import fs from 'node:fs';
import { chromium } from 'playwright';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { parse } from 'yaml';
import { chromiumOptions } from '../../scripts/programs.mjs';
import { CACHED, serve } from '../../scripts/static-server.mjs';
import { newFolder, shell } from '../support/oracle.mjs';
import { expectText } from '../support/pages.mjs';
import { exec, isSolved, press, type, visit } from '../support/playground.mjs';

const FOLDER = 'web/playground/lessons';

/** Plausible mistakes of a learner, which must not count as solutions. */
const WRONG_ANSWERS = {
  'first-commit': 'hg init; echo salt >> bread.txt; hg commit -Am Both',
  ignoring: 'hg commit -Am Everything',
  undoing: 'hg revert --all -r 0',
  'reading-history': 'hg update 3',
  annotate: 'hg bookmark -r 3 reason',
  bisect: 'hg bookmark -r 4 culprit',
  renames: 'mkdir docs; mv notes.txt docs/guide.txt; hg add; hg remove notes.txt; hg commit -m Move',
  merging: 'hg merge',
  conflict: 'hg merge; hg resolve --mark; hg commit -m Merge',
  branches: 'hg branch dark; echo x >> style.css; hg commit -m a; echo x >> index.html; hg commit -m b',
  bookmarks: 'echo x >> story.txt; hg commit -m a; hg bookmark ending',
  release:
    'hg update stable; echo world > greeting.txt; hg commit -m Fix; hg tag 1.1; hg merge default; hg commit -m Merge',
  team: 'hg push --force',
  gatekeeper: 'hg pull -u ../offer',
  phases: 'hg push; hg phase --secret --force .',
  rebase: 'hg merge; hg commit -m Merge',
  histedit: "printf 'pick 1\\nroll 2\\nroll 3\\n' | hg histedit 1 --commands -",
  revsets: `hg log -r 'desc(fix)' -T '{desc}\\n' > NOTES; hg commit -Am Notes`,
};

const GRAPH = "log -G -T '{rev} {branch} {phase} {bookmarks} {tags} {user} {desc} {files} {file_copies}'";
const HGRC = '[ui]\nusername = Learner <learner@example.org>\nmerge = :merge\n[extensions]\nrebase =\nhistedit =\n';

let server, browser, context, www;
beforeAll(async () => {
  www = newFolder();
  server = await serve({ '/dist/': 'dist', '/': www }, CACHED);
  browser = await chromium.launch(chromiumOptions());
  context = await browser.newContext({ serviceWorkers: 'block', reducedMotion: 'reduce' });
});
afterAll(() => Promise.all([browser.close(), server.close()]));

let shared;

/** All lessons share one page, as opening a page takes longer than a lesson. */
async function newPage() {
  shared ??= await context.newPage();
  return shared;
}

async function open(name) {
  const page = await newPage();
  await page.goto(`${server.origin}/dist/app/#/playground`);
  await page.locator('.lessons').waitFor();
  await visit(page, `${server.origin}/dist/app/#/playground/${name}`);
  return page;
}

async function reopen(name) {
  const page = await open(name);
  await press(page, 'Reset');
  await exec(page, 'clear');
  await page.locator('.xterm').click();
  return page;
}

const lessonNamed = (name) => parse(fs.readFileSync(`${FOLDER}/${name}.yaml`, 'utf8'));

test('the app lists every lesson by its title', async () => {
  const page = await newPage();
  await page.goto(`${server.origin}/dist/app/#/playground`);
  await page.locator('.lessons').waitFor();
  const names = Object.keys(WRONG_ANSWERS);
  expect(await page.locator('.lessons a').allInnerTexts()).toEqual(names.map((name) => lessonNamed(name).title));
  expect(fs.readdirSync(FOLDER)).toEqual(names.map((name) => `${name}.yaml`).sort());
});

test.each(Object.keys(WRONG_ANSWERS))('%s is solved only by a right answer, which hg agrees with', async (name) => {
  const { setup, solution, folder = 'project' } = lessonNamed(name);
  const home = newFolder();
  const replay = shell(
    `unset HGUSER; export HGRCPATH=${home}/.hgrc; printf '${HGRC}' > $HGRCPATH
    mkdir ${folder}; cd ${folder}; (\n${setup}); (\n${solution})`,
    home,
  );
  const page = await open(name);
  expect(await isSolved(page)).toBe(false);
  await exec(page, WRONG_ANSWERS[name]);
  expect(await isSolved(page)).toBe(false);
  await press(page, 'Reset');
  expect((await exec(page, solution)).exitCode).toBe(0);
  expect(await isSolved(page)).toBe(true);
  await page.locator('.wanted .changeset').first().waitFor();

  await replay;
  // The two ran at different times, so their hashes differ.
  const withoutHashes = (text) => text.replace(/[\da-f]{12}/g, '');
  for (const repository of fs.readdirSync(home).filter((entry) => entry !== '.hgrc')) {
    const { output } = await exec(page, `hg -R ~/${repository} ${GRAPH}`);
    expect(withoutHashes(output)).toBe(withoutHashes(await shell(`hg -R ${repository} ${GRAPH}`, home)));
  }
});

test('the first commit is solved by keys alone, with the editor for a file and a message', async () => {
  const page = await reopen('first-commit');
  await type(page, 'hg ini\t', 'hg add br\t', 'hg commit');
  await page.locator('.cm-focused').waitFor();
  await page.keyboard.type('The recipe');
  await page.keyboard.press('Control+Enter');
  await expectText(page, '.repository', 'The recipe');
  await type(page, 'edit bread.txt');
  await page.locator('.cm-focused').waitFor();
  await page.keyboard.press('Control+End');
  await page.keyboard.type('some salt');
  await page.keyboard.press('Escape');
  await page.getByRole('img', { name: 'modified' }).waitFor();
  await type(page, 'hg commit -m Salt');
  await expectText(page, '.solved', 'Solved');
});

test('histedit is solved by keys alone, with the editor for the plan', async () => {
  const page = await reopen('histedit');
  await type(page, 'hg histedit 1');
  await page.locator('.cm-focused').waitFor();
  for (const verb of ['drop', 'roll']) {
    for (const key of ['ArrowDown', 'Home', 'Control+Delete']) await page.keyboard.press(key);
    await page.keyboard.type(verb);
  }
  await page.keyboard.press('Control+Enter');
  await expectText(page, '.solved', 'Solved');
});

test('a conflict shows three versions, and its buttons resolve it', async () => {
  const page = await reopen('conflict');
  await type(page, 'hg merge');
  await press(page, 'Resolve invitation.txt');
  for (const [index, words] of [
    'Saturday, in the kitchen',
    'Friday, in the kitchen',
    'Friday, in the garden',
  ].entries())
    await expectText(page, `.version:nth-child(${index + 1})`, words);
  for (const [side, words] of [
    ['local', 'Saturday, in the kitchen'],
    ['other', 'Friday, in the garden'],
  ]) {
    await press(page, `Take ${side}`);
    expect((await exec(page, 'hg resolve -l; head -2 invitation.txt')).output).toBe(
      `R invitation.txt\nYou are invited!\n${words}\n`,
    );
    await press(page, 'Undo');
    await page.locator('.versions').waitFor();
  }
  await page.getByLabel('~/project/invitation.txt').fill('Saturday, in the garden\n');
  await press(page, 'Mark resolved');
  await exec(page, 'hg commit -m Merge');
  expect(await isSolved(page)).toBe(true);
});

const EXAMPLE = /```yaml\n([^]*?)```/.exec(fs.readFileSync('docs/lessons.md', 'utf8'))[1];

/** Resolves to the page, and to the element's error if it has one. */
async function embed(content) {
  const name = crypto.randomUUID();
  fs.writeFileSync(`${www}/${name}.yaml`, content);
  fs.writeFileSync(
    `${www}/${name}.html`,
    `<script type="module" src="dist/elements.js"></script><hg-playground lesson="${name}.yaml"></hg-playground>`,
  );
  const page = await newPage();
  await page.goto(`${server.origin}/${name}.html`);
  await page.locator('.wanted, .failure').first().waitFor();
  return { page, error: (await page.locator('.failure').allInnerTexts()).join() };
}

test.each([
  ['UTF-8', EXAMPLE],
  ['UTF-16 with CRLF', Buffer.from(`\ufeff${EXAMPLE.replaceAll('\n', '\r\n')}`, 'utf16le')],
])("a teacher's file in %s works as documented", async (_name, content) => {
  const { page, error } = await embed(content);
  expect(error).toBe('');
  await exec(page, parse(EXAMPLE).solution);
  expect(await isSolved(page)).toBe(true);
});

test.each([
  ['hints:', 'hnits:', 'unknown field "hnits"'],
  ['title: ', 'title: a: ', 'Nested mappings'],
  ['hg init', 'hg inti', "unknown command 'inti'"],
  ['title: ', 'title: Caf\xe9 ', 'a character is not UTF-8'],
])('with %s changed to %s, the message names the line', async (right, wrong, cause) => {
  const { error } = await embed(Buffer.from(EXAMPLE.replace(right, wrong), 'latin1'));
  expect(error).toContain(`.yaml, line ${EXAMPLE.slice(0, EXAMPLE.indexOf(right)).split('\n').length}: `);
  expect(error).toContain(cause);
});
