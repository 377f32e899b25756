// Names, dates and the other values of options and arguments. Most are right, and some are wrong.
import { fileset } from './filesets.mjs';
import { revset } from './revsets.mjs';
import { template } from './templates.mjs';
import { utf8 } from './world.mjs';

const PLAIN_NAMES = ['a', 'b', 'c.txt', 'd/e', 'd/f.txt', 'd/g/h.c', 'lib/e', 'lib/i.c'];
const ODD_NAMES = [
  'Read Me',
  'A',
  '.dot',
  'aux/con.i',
  utf8('naïve~:?.md'),
  utf8('日本/語'),
  'd.hg/x.d',
  'a/under',
  'lib',
  'q"uo\'te',
  'st*r',
  'x[1]',
  '-dash',
  'end.',
  'back\\slash',
  '#50%',
  `${'long-folder/'.repeat(8)}${'Long'.repeat(10)}`,
];
/** No text: a page cannot name it. */
const LATIN_1_NAME = 'caf\xe9';

export const BRANCHES = ['default', 'stable', 'stable', 'dev', utf8('fünf'), 'two words'];
export const BOOKMARKS = ['mark', 'mark', 'feature', '@', 'other mark', utf8('märk')];
export const TAGS = ['v1', 'v1', 'v2.0', 'rc 1', utf8('tág')];
const WRONG_LABELS = ['tip', '.', 'null', '12', 'a:b', ' padded ', '', 'new\nline', 'default', 'mark', 'v1'];
const USERS = [
  'test',
  'ann',
  'Ann Lee <ann@example.org>',
  'bo.b@example.org',
  '"Lee, Cy" <cy@example.org>',
  utf8('Zoë <zoe@example.org>'),
  ' padded ',
];
const DATES = [
  '1000000 0',
  '86400 -3600',
  '1234567890 19800',
  '2006-12-06 13:18:29 +0100',
  '2020-02-29',
  'Dec 6 2006',
  '12/6/06',
  '1969-12-31 23:00 +0000',
  'yesterday',
  '13:18',
];
const WRONG_DATES = ['never', '0 99999', '99999999999 0', '2021-02-30', '1 2 3'];
const DATE_RANGES = ['>1970-01-02', '<2006-12-07', '2006', '1970 to 2010', '-30', '>2020-02', 'Nov 2023', '<', 'to'];
const MESSAGES = [
  'work',
  'Fix the menu',
  'Two lines\n\nand more  ',
  utf8('Grüße, 日本語'),
  '  indented\n\n\n',
  'tab\there',
  'From: x\n---\ndiff -r',
  'word '.repeat(20),
  '# HG hash',
];
const WORDS = ['work', 'line', 'edit', 'ann', 'menu', 'e', '1', 'MENU', utf8('ü'), 'd/'];
const TOOLS = [
  ':merge',
  ':merge',
  ':merge3',
  ':union',
  ':local',
  ':other',
  ':fail',
  ':merge-local',
  ':merge-other',
  ':prompt',
  ':dump',
  ':forcedump',
  ':mergediff',
  'internal:merge',
];

export function newName(world) {
  if (world.chance(0.85)) return world.pick(PLAIN_NAMES);
  return world.pick(world.hasShell ? [...ODD_NAMES, LATIN_1_NAME] : ODD_NAMES);
}

/** From the repository's root: mostly a tracked file. */
export function someFile(world) {
  const choices = world.weighted([
    [12, world.tracked],
    [4, world.files],
    [1, []],
  ]);
  return world.pick(choices) ?? newName(world);
}

/** A name that starts with a dash must not look like an option. */
export const asArgument = (world, path) => world.relative(path).replace(/^-/, './-');

export const fileArgument = (world) => asArgument(world, someFile(world));

export const folder = (world) => asArgument(world, world.pick(world.folders) ?? 'd');

export function pattern(world) {
  const GLOBS = ['*.txt', '**.c', 'd/*', '**', '?', '{a,b}', '[a-c]*', 'd/**/h.c', '*/e'];
  const EXPRESSIONS = ['.*\\.txt$', 'd/', '[ab]$', '(?i)READ', '(', '.*e'];
  return world.weighted([
    [8, () => fileArgument(world)],
    [4, () => folder(world)],
    [3, () => `${world.pick(['glob:', 'glob:', 'relglob:', 'rootglob:', ''])}${world.pick(GLOBS)}`],
    [1, () => `${world.pick(['re:', 'relre:'])}${world.pick(EXPRESSIONS)}`],
    [2, () => `${world.pick(['path:', 'relpath:', 'rootfilesin:'])}${world.pick([someFile(world), 'd', '.', 'lib'])}`],
    [2, () => `set:${fileset(world)}`],
    [1, () => world.pick(['.', '..', '../outside', '.hg/hgrc', 'unknown:a', 'listfile:missing', 'd/', 'd//e', ''])],
  ])();
}

/** A file, or less often any pattern. */
export const fileOrPattern = (world) => (world.chance(0.7) ? fileArgument(world) : pattern(world));

/** The number of a changeset, most often a late one. */
export function revisionNumber(world) {
  const count = world.repository.changesets.length;
  return count ? String(count - 1 - Math.min(world.below(count), world.below(count))) : '0';
}

export function revision(world) {
  return world.weighted([
    [14, () => revisionNumber(world)],
    [3, () => world.pick(['.', 'tip', '.^', '-2', '.~2'])],
    [1, () => world.pick(world.repository.changesets)?.node.slice(0, world.pick([6, 12, 40])) ?? 'null'],
    [2, () => world.pick([...world.bookmarks, 'default', 'stable', 'v1'])],
    [1, () => `${revisionNumber(world)}${world.pick([':', '::', '+'])}${revisionNumber(world)}`],
    [1, () => revset(world)],
    [1, () => world.pick(['null', 'wdir()', '99', 'unknown', 'none()', ''])],
  ])();
}

export const label = (world, names) => world.pick(world.chance(0.9) ? names : WRONG_LABELS);
export const user = (world) => world.pick(world.chance(0.97) ? USERS : ['', 'new\nline']);
export const date = (world) => world.pick(world.chance(0.95) ? DATES : WRONG_DATES);
export const dateRange = (world) => world.pick(world.chance(0.8) ? DATE_RANGES : DATES);
export const message = (world) => (world.chance(0.97) ? world.pick(MESSAGES) : world.pick(['', ' ']));
export const word = (world) => world.pick(WORDS);
export const tool = (world) => world.pick(world.chance(0.97) ? TOOLS : [':unknown']);
export const number = (world) => world.pick(world.chance(0.9) ? ['1', '2', '3', '5'] : ['0', '-1', 'x', '1.5']);

/** Another repository of the workflow. Never an address: nothing may leave this machine. */
export function otherRepository(world) {
  const others = world.roots.filter((root) => root !== world.root);
  const root = (world.chance(0.95) && world.pick(others)) || 'missing';
  return world.relative(`${'../'.repeat(world.root.split('/').length)}${root}`);
}

/** A file beside the repositories, for a command to write or read. */
export const outsideFile = (world, name) => world.relative(`${'../'.repeat(world.root.split('/').length)}${name}`);

/** By the names that usage lines and help give to values. */
export const VALUES = {
  REV: revision,
  REVSET: revset,
  FILESET: fileset,
  TEMPLATE: template,
  FILE: fileOrPattern,
  DIR: folder,
  PATTERN: pattern,
  DATE: date,
  USER: user,
  TEXT: message,
  TOOL: tool,
  NUM: number,
  BRANCH: (world) => label(world, BRANCHES),
  BOOKMARK: (world) => label(world, [...world.bookmarks, ...BOOKMARKS]),
  NAME: (world) => label(world, ['one', 'two', 'three']),
  STYLE: (world) => world.pick(['default', 'compact', 'changelog', 'phases', 'status', 'bisect', 'xml', 'unknown']),
  PERCENT: (world) => world.pick(['100', '90', '50', '10', '0', '101', 'x']),
  REPO: otherRepository,
  SOURCE: otherRepository,
  DEST: otherRepository,
};
