// Generated expressions of the template language, by the type of their value.
// Each drawer takes the world and how much deeper it may nest.
import { call, named, oneOf, optional } from './expressions.mjs';
import { utf8 } from './world.mjs';

const words = (text) => text.split(/\s+/);

/** The fields of each list's members. */
const LISTS = {
  bookmarks: 'bookmark active current',
  branches: 'branch',
  children: 'child children',
  envvars: 'key value envvar',
  extras: 'key value extra',
  file_adds: 'file path file_add',
  file_copies: 'name source path file_copy',
  file_copies_switch: 'name source',
  file_dels: 'file path status size',
  file_mods: 'file path file_mod',
  files: 'file path status size',
  instabilities: 'instability',
  latesttag: 'tag distance changes latesttag',
  lfs_files: 'file lfsoid lfsattrs rawsize',
  namespaces: 'namespace names builtin colorname',
  obsfate: 'fate',
  parents: 'rev node phase parent originalnode',
  peerurls: 'name url pushurl',
  predecessors: 'rev node predecessor',
  subrepos: 'subrepo',
  successorssets: 'successorset',
  succsandmarkers: 'successors obsfateverb(successors,markers) obsfateusers(markers) obsfatedate(markers)',
  tags: 'tag',
  whyunstable: 'instability reason node divergentnodes',
};

export const KEYWORDS = {
  text: words(`activebookmark author bisect branch currentbookmark desc diffstat graphnode manifest node obsolete
    onelinesummary p1 p1node p2 p2node path phase reporoot status transplanted user verbosity`),
  number: words(`changessincelatesttag graphwidth index latesttagdistance negrev p1rev p2rev phaseidx rev size termwidth
    _fast_rank`),
  date: ['date'],
  list: Object.keys(LISTS),
};

/** By the type of their result, with the type that each takes. */
export const FILTERS = {
  text: [
    ...words(`addbreaks basename dirname domain email emailuser escape fill68 fill76 firstline hex lower nonempty
      obfuscate permissions person revescape short shortbisect slashpath stringescape stripdir tabindent upper urlescape
      user utf8 xmlescape`).map((name) => [name, text]),
    ...words('age hgdate isodate isodatesec rfc3339date rfc822date shortdate').map((name) => [name, date]),
    ...words('cbor json json json stringify').map((name) => [name, anything]),
    ['commondir', list],
  ],
  number: [['count', (world, depth) => world.pick([list, text])(world, depth)]],
  date: [['localdate', date]],
  list: [
    ['splitlines', text],
    ['reverse', list],
  ],
};

const strings = (...choices) => oneOf(...choices.map((choice) => `"${choice}"`));
const width = oneOf('1', '3', '8', '12', '20', '40', '0', '-1', '"6"', 'termwidth');
const filler = strings('', ' ', '-', ', ', '\\n', '\\t', '> ');
const flag = oneOf('True', 'False', 'true', 'no', '1', '0', '""', 'rev', 'bookmarks', 'unknown');
const files = strings('**', '*.txt', 'a', 'd', 'glob:d/**', 're:.*e', 'set:added()', 'set:size(\\">20\\")', '');
const expression = oneOf('"e"', 'r"\\d+"', 'r"(\\w)(\\w)"', '"(?P<x>[a-f])"', '"^"', '"x*"', '"(a)|b"', '"$"', '"("');
const setting = [strings('ui', 'diff', 'none'), strings('detailed-exit-code', 'git', 'username', 'timeout', 'x')];
const query = strings('.', 'all()', 'head()', 'parents({rev})', '::{rev}', 'none()', 'wdir()', 'null', 'tip:0', '0 +');
const markers = oneOf('markers', 'markers', 'files', '""');
const DATE_FORMATS = ['%Y-%m-%d', '%H:%M:%S %z', '%a %b %e', '%A %B %y', '%j %U %W %w', '%I %p %%', '%s', '%1:%2', ''];

/** By the type of their result, with their parameters. */
export const FUNCTIONS = {
  text: [
    ['config', ...setting, optional(text)],
    ['configbool', ...setting, optional(flag)],
    ['date', date, optional(strings(...DATE_FORMATS, '%c', '%x %X', '%D %F %T %R', '%-d %Z'))],
    ['diff', optional(files), optional(files)],
    ['extdata', strings('notes', 'missing')],
    ['fill', text, optional(width), optional(filler), optional(filler)],
    ['formatnode', oneOf('node', 'p1node', 'desc')],
    ['get', dictionary, strings('branch', 'tags', 'rev', 'a', 'default')],
    ['if', anything, anything, optional(anything)],
    ['ifcontains', (world, depth) => world.pick([text, number])(world, depth), list, text, optional(text)],
    ['ifcontains', text, text, text, optional(text)],
    ['ifeq', anything, anything, text, optional(text)],
    ['indent', text, filler, optional(filler)],
    ['join', list, optional(filler)],
    ['label', oneOf('red', '"log.tag"', '"green bold"', '"changeset.{phase}"', '""', 'branch'), text],
    ['mailmap', oneOf('author', '"Ann Lee <ann@example.org>"', 'desc')],
    ['max', list],
    ['min', list],
    ['obsfateverb', list, markers],
    ['pad', text, width, optional(strings(' ', '-', '0', '', '--')), optional(flag), optional(named('truncate', flag))],
    ['relpath', strings('a', 'd/e', '', '.', 'd/../b', '/x')],
    ['rstdoc', text, strings('plain', 'html')],
    ['search', expression, text],
    ['separate', filler, anything, optional(anything), optional(anything)],
    ['shortest', oneOf('node', 'node', 'p1node', 'p2node', 'node|short', 'desc', '"f"'), optional(width)],
    ['startswith', strings('c', 'd', '', 'change'), text],
    ['strip', text, optional(strings('c0123456789', ' ', '', 'te'))],
    ['sub', expression, oneOf('""', '"-"', 'r"<\\1>"', 'r"\\g<0>\\n"', 'r"\\g<x>"', 'r"\\q"', 'rev'), text],
    ['word', oneOf('0', '1', '-1', '5', '"1"'), text, optional(strings('e', ' ', '/', '\\n'))],
  ],
  number: [
    ['configint', ...setting, optional(number)],
    ['mod', number, number],
  ],
  date: [['localdate', date, optional(oneOf('"UTC"', '"+0530"', '"-08:00"', '"Z"', '3600', '"-7200"', '"wrong"'))]],
  list: [
    ['dict', optional(oneOf('rev', 'node|short', 'files', 'tags|count')), optional(named('a', anything))],
    ['files', files],
    ['filter', list, optional(anything)],
    ['latesttag', optional(strings('v1', 're:^v', 're:.', 'none'))],
    ['obsfatedate', markers],
    ['obsfateoperations', markers],
    ['obsfateusers', markers],
    ['revset', query],
    ['revset', strings('%d^', 'children(%d)', 'branch(%s)', '%r::', '%ld', '%ls', '%d %% 0', '%n', '%'), anything],
    ['subsetparents', oneOf('rev', 'rev', 'p1rev', '99'), oneOf('"all()"', '"not merge()"', 'revset("0+head()")')],
  ],
};

const TEXTS = [
  '',
  'e',
  'tip',
  '7',
  ' two  words ',
  'a/b//c.txt',
  '/',
  'A <b>&\\"c\\"',
  'x\\ny\\r\\n\\nz\\n',
  '\\x00\\xff',
];
const LITERALS = {
  text: oneOf(
    ...[...TEXTS, utf8('Grüße 日本語'), 'a well-known long--ish text. Of *some* words'].map((one) => `"${one}"`),
    "'{rev}:{desc}'",
    'r"\\n{x}"',
    '\\"old\\"',
  ),
  number: oneOf('0', '1', '2', '7', '-3', '"4"', '4000000000'),
  date: oneOf('date', '"1000000 -3600"', '"1699990000 0"', '"1800000000 0"', '"2006-12-06 13:18 +0100"', 'p1.date'),
  list: oneOf('files', 'tags', 'extras', 'parents'),
};

const MEMBERS = words(`p1.node p2.rev p1.p1.desc extras.branch date.unixtime date.tzoffset manifest.rev manifest.node
  namespaces.tags namespaces.branches.names peerurls.default latesttag.tag max(files).path min(parents).node unknown`);

function dictionary(world, depth) {
  return world.pick([
    'extras',
    'namespaces',
    'file_copies',
    'peerurls',
    'dict(rev)',
    `dict(a=${anything(world, depth)})`,
  ]);
}

function filtered(world, type, depth) {
  const [name, operand] = world.pick(FILTERS[type]);
  const given = (world.chance(0.05) ? anything : operand)(world, depth);
  return world.chance(0.8) ? `${given}|${name}` : `${name}(${given})`;
}

function called(world, type, depth) {
  const [name, ...parameters] = world.pick(FUNCTIONS[type]);
  return call(world, name, parameters, depth, anything);
}

/** `list % template`, with the members' own fields where they are known. */
function mapped(world, depth) {
  const source = world.chance(0.6) ? world.pick(KEYWORDS.list) : list(world, depth);
  const fields = words(`${LISTS[source] ?? 'key value line file rev revision tag item'} index`);
  const part = () => `{${world.chance(0.8) ? world.pick(fields) : anything(world, depth)}}`;
  return `${source} % "${world.several(1, 2, part).join(':')}${world.pick(['', ' ', '\\n'])}"`;
}

const COMPOUNDS = {
  text: (world, depth) => (world.chance(0.6) ? mapped(world, depth) : world.pick(MEMBERS)),
  number: (world, depth) => `(${number(world, depth)} ${world.pick('+-*/')} ${number(world, depth)})`,
  date: LITERALS.date,
  list: mapped,
};

function ofType(world, type, depth) {
  const nested = depth > 0 ? 1 : 0;
  return world.weighted([
    [3, () => world.pick(KEYWORDS[type])],
    [2, () => LITERALS[type](world)],
    [4 * nested, () => filtered(world, type, depth - 1)],
    [6 * nested, () => called(world, type, depth - 1)],
    [2 * nested, () => COMPOUNDS[type](world, depth - 1)],
  ])();
}

function text(world, depth) {
  return ofType(world, 'text', depth);
}

function number(world, depth) {
  return ofType(world, 'number', depth);
}

function date(world, depth) {
  return ofType(world, 'date', depth);
}

function list(world, depth) {
  return ofType(world, 'list', depth);
}

export function anything(world, depth) {
  return world.weighted([
    [8, text],
    [2, number],
    [1, date],
    [4, list],
  ])(world, depth);
}
