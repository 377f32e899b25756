import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { EVOLVED, history } from '../support/fixtures.js';
import { BAD_REVSETS, BAD_TEMPLATES, FILESETS, REVSETS, TEMPLATES } from '../support/read-cases.js';
import { Twin } from '../support/twin.js';
import { cases } from '../support/words.js';
import compatibility from '../../docs/compatibility.md?raw';
import settings from '../../docs/settings.md?raw';

let twin;
beforeAll(async () => {
  twin = await Twin.create(String.raw`${history()}
    printf '[paths]\ndefault = ../up\ndefault:pushurl = https://example.com/push\n' > .hg/hgrc
    hg bisect -q -U -g 1; hg bisect -q -U -b 12; hg bisect -q -U -s 5
    hg log -r 2+5 -T '{node}\n' > .hg/nodes; hg clone -q -U -r 4 . .hg/peer
    printf 'Proper Name <proper@example.com> <one@example.com>\n' > .mailmap`);
});
afterAll(() => twin.close());

test.each(REVSETS)('revset %s', (revset) => twin.expectSameSuccess(['log', '-T', '{rev} ', '-r', revset]));

test('a seeded random sort, whose generator loads on first use, has the order of hg', () =>
  twin.expectSameSuccess(['log', '-T', '{rev} ', '-r', 'sort(all(), random, random.seed=a)']));

test.each(BAD_REVSETS)('bad revset %s', async (revset) => {
  expect(
    (await twin.expectSame(['log', '-r', revset, '--config', 'ui.detailed-exit-code=1'])).exitCode,
  ).toBeGreaterThan(1);
});

test.each(TEMPLATES)('template %s', (template) => twin.expectSameSuccess(['log', '-T', `${template}\n`]));

test.each(BAD_TEMPLATES)('bad template %s', async (template) => {
  expect((await twin.expectSame(['log', '-r', '1', '-T', template])).exitCode).toBe(255);
});

test.each(FILESETS)('fileset %s', async (fileset) => {
  await twin.expectSame(['status', '-A', `set:${fileset}`]);
  await twin.expectSame(['files', '-r', '4', `set:${fileset}`]);
});

test.each([
  ['log', '-r', `${'('.repeat(5000)}0${')'.repeat(5000)}`],
  ['log', '-r', `0${' and 0'.repeat(5000)}`],
  ['log', '-T', `${'{if(1, "'.repeat(5000)}`],
  ['files', `set:${'not '.repeat(5000)}a`],
])('an expression that is nested too deeply is refused: %s %s', async (...args) => {
  expect((await twin.ours(args.filter((arg) => typeof arg === 'string'))).stderr).toContain(
    'nested more than 200 levels',
  );
});

test('a long list of alternatives is no nesting', async () => {
  expect((await twin.ours(['log', '-T', '{rev}', '-r', `2${'+1'.repeat(5000)}`])).stdout).toBe('21');
});

describe('all that real hg documents', () => {
  const hasCall = (table) => (name) => table.some((line) => line.includes(`${name}(`));
  const hasWord = (name) => TEMPLATES.some((line) => new RegExp(`\\b${name}\\b`).test(line));

  test.each([
    ['revisions.predicates', /^ {4}"(\w+)\(.*"\n((?: {6}.*\n|\n)*)/gm, hasCall([...REVSETS, ...BAD_REVSETS])],
    ['filesets.predicates', /^ {4}"(\w+)\(.*"\n((?: {6}.*\n|\n)*)/gm, hasCall(FILESETS)],
    ['templating.keywords', /^ {4}([a-z_]\w*)(?: {2,}|\n)(.*)/gm, hasWord],
    ['templating.filters', /^ {4}([a-z]\w*)(?::| {2,}|\n)(.*)/gm, hasWord],
    ['templating.functions', /^ {4}(\w+)\((.*)/gm, hasWord],
  ])('under %s has a case and an entry in our help, or is listed as missing', async (section, pattern, hasCase) => {
    const entries = [...(await twin.theirs(['help', section])).stdout.matchAll(pattern)];
    const names = entries.filter(([, , text]) => !text.includes('EXPERIMENTAL')).map(([, name]) => name);
    const ours = (await twin.ours(['help', section])).stdout;
    const isListed = (name) =>
      new RegExp(`\`${name}(\\(\\))?\``).test(compatibility.split('## Left out')[1].split('\n## ')[0]);
    expect(names.length).toBeGreaterThan(20);
    expect(
      names.filter((name) => !(hasCase(name) && new RegExp(`^ ${name}\\b`, 'm').test(ours)) && !isListed(name)),
    ).toEqual([]);
  });
});

test("each of hg's commands and extensions is in the table of compatibility", async () => {
  const namesIn = async (command, pattern) =>
    Array.from((await twin.theirs(command)).stdout.matchAll(pattern), ([, name]) => name);
  const lists = {
    Command: await namesIn('debugcommands', /^(?!debug)(\w+):/gm),
    Extension: await namesIn('help -v extensions', /^ {5}([a-z]\w+)(?: {2,}|$)/gm),
  };
  for (const [kind, names] of Object.entries(lists)) {
    const rows = compatibility.split('\n').filter((line) => line.startsWith(`| ${kind} |`));
    expect(names.length).toBeGreaterThan(30);
    expect(names.filter((name) => !rows.some((row) => row.split('|')[2].includes(`\`${name}\``)))).toEqual([]);
  }
});

test("each of hg's settings sections is on the page of settings", async () => {
  const { stdout } = await twin.theirs('help config');
  // One heading names two sections, as "decode/encode".
  const sections = Array.from(stdout.matchAll(/^ +"([\w/-]+)"\n +-+$/gm), ([, name]) => name.split('/')).flat();
  expect(sections.length).toBeGreaterThan(30);
  expect(sections.filter((name) => !settings.includes(`\`${name}.`))).toEqual([]);
});

describe('with obsolescence markers', () => {
  let evolved;
  beforeAll(async () => {
    evolved = await Twin.create(EVOLVED);
  });
  afterAll(() => evolved.close());

  test.each(cases`
    log -G
    log -G --hidden
    log -v --hidden
    log --hidden -T default
    log -r 1
    log -r 3
    log -r 0:5 -q
    heads
    branches
    log old
    log -q --config experimental.evolution=
    log --hidden -q -r hidden() -r obsolete() -r extinct()
    log -q -r orphan() -r phasedivergent() -r contentdivergent()
    log -q -r unstable()
    log --hidden -q -r successors(1)
    log --hidden -T '{rev} {obsolete} {instabilities} {obsfate} {predecessors} {successorssets} {graphnode}\n'
    log --hidden -T '{succsandmarkers % "{obsfateverb(successors, markers)} {successors} {obsfateusers(markers)} {obsfateoperations(markers)} {min(obsfatedate(markers))|isodate};"}\n'
  `)('hg %s', (command) => evolved.expectSame(command));
});
