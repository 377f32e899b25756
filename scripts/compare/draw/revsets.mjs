// Generated revsets. Each drawer takes the world and how much deeper it may nest.
import { anyFile, anyRevision, call, literal, mistyped, named, oneOf, optional } from './expressions.mjs';
import { fileset } from './filesets.mjs';
import { utf8 } from './world.mjs';

const BRANCHES = ['default', 'stable', 'dev', utf8('fünf'), 'two words'];
const TAGS = ['v1', 'v2.0', 'rc 1'];
const PATTERNS = ['d', '.', '*.txt', '**', 'glob:d/*', 're:.*e$', 'path:d', 'relglob:e', 'rootfilesin:.', '../x', ''];
const WORDS = ['work', 'line', 'edit', 'ann', 'e', '1', 'MENU', utf8('Ü'), 'd/'];

const quoted = (draw) => (world) => literal(world, draw(world));
const text = (...choices) => quoted(oneOf(...choices));
const count = (world) => world.pick(world.chance(0.95) ? ['0', '1', '1', '2', '3', '"2"'] : ['-1', 'x', '1.5']);
const hash = (world) =>
  world.pick(world.repository.changesets)?.node.slice(0, world.pick([1, 2, 6, 12, 40])) ?? '000000';
const files = quoted((world) =>
  world.weighted([
    [6, anyFile],
    [3, oneOf(...PATTERNS)],
    [1, () => `set:${fileset(world)}`],
  ])(world),
);
const expression = text('^[cF]', 'e.*\\d', '(?i)MENU', '\\bwork\\b', 'line [12]$', 'a|b', '(', '');
const searched = quoted((world) =>
  world.chance(0.7)
    ? world.pick(WORDS)
    : world.pick(['re:^c', 're:[A-Z]', 're:(', 'literal:e', 'literal:re:', 'test', '']),
);
const nameAmong = (names) =>
  quoted((world) => {
    const name = world.pick(names(world));
    return world.pick([name, name, name, `literal:${name}`, `re:${name[0]}`, 're:.', 're:*', '.', '']);
  });
const bisection = text(...'good bad skip goods bads range pruned untested ignored current GOOD wrong'.split(' '));
const sortKey = oneOf(...'rev -rev branch -branch desc -desc user -author date -date node -node topo -topo'.split(' '));
const seededSortKeys = (world) =>
  `${world.pick(['random', '-random', '"branch random"'])}, random.seed=${world.pick(['a', '7'])}`;
const sortKeys = quoted((world) => world.several(1, 2, () => sortKey(world)).join(' '));
const FIELDS = 'metadata user author date description summary branch files diff phase parents substate wrong';
const fields = quoted((world) => world.several(1, 2, () => world.pick(FIELDS.split(' '))).join(' '));
const generations = [set, optional(count), optional(named('startdepth', count))];
const peer = text('.', 'default', 'missing', '');

/** The parameters of each predicate. */
export const PREDICATES = {
  ...Object.fromEntries(
    `all none wdir public draft secret hidden obsolete extinct orphan phasedivergent contentdivergent unstable head merge
    branchpoint closed bundle conflictlocal conflictother mq pulled _notpublic`
      .split(/\s+/)
      .map((name) => [name, []]),
  ),
  ...Object.fromEntries(
    'children commonancestors heads roots max min present reverse revset successors _firstancestors _firstdescendants'
      .split(' ')
      .map((name) => [name, [set]]),
  ),
  ...Object.fromEntries(
    'p1 p2 parents destination origin stack transplanted'.split(' ').map((name) => [name, [optional(set)]]),
  ),
  ...Object.fromEntries('adds modifies removes file filelog contains'.split(' ').map((name) => [name, [files]])),
  ...Object.fromEntries('author user desc keyword diffcontains'.split(' ').map((name) => [name, [searched]])),
  ancestor: [set, optional(set), optional(set)],
  ancestors: generations,
  descendants: generations,
  bisect: [bisection],
  bisected: [bisection],
  bookmark: [optional(nameAmong((world) => [...world.bookmarks, 'mark']))],
  branch: [(world, depth) => (world.chance(0.6) ? nameAmong(() => BRANCHES)(world) : set(world, depth))],
  tag: [optional(nameAmong(() => [...TAGS, 'tip']))],
  tagged: [optional(nameAmong(() => TAGS))],
  named: [nameAmong(() => ['bookmarks', 'tags', 'branches', 'others'])],
  converted: [optional(hash)],
  date: [text('>1970-01-02', '<2006-12-07', '2023', '1970 to 2010', '-30', 'Nov 2023', '<', 'to')],
  expectsize: [set, oneOf('0', '1', '1', '2', '1:', ':3', '1:9', ':', '3:1', 'size=1', '-1', 'x')],
  extdata: [text('notes', 'notes', 'missing')],
  extra: [text('branch', 'close', 'source', 'amend_source'), optional(text('default', '1', 're:.', 'literal:stable'))],
  first: [set, optional(count)],
  last: [set, optional(count)],
  limit: [set, optional(count), optional(count)],
  follow: [optional(files), optional(named('startrev', set))],
  _followfirst: [optional(files), optional(set)],
  followlines: [
    files,
    oneOf('1:1', '1:2', '1:3', '2:4', '1', '3:1', '0:2', '1:99', '2:', 'x:y'),
    optional(named('startrev', single)),
    optional(named('descend', oneOf('True', 'true', 'False', '1', 'x'))),
  ],
  grep: [expression],
  id: [hash],
  matching: [set, optional(fields)],
  nodefromfile: [text('../nodes', '../nodes', 'missing', 'a')],
  only: [set, optional(set)],
  outgoing: [optional(peer)],
  remote: [optional(text('.', 'tip', 'default', '0', 'unknown')), optional(peer)],
  rev: [(world) => world.pick([anyRevision(world), anyRevision(world), '-1', '-2', '99', '2147483647', 'x'])],
  _rev: [anyRevision],
  sort: [
    set,
    (world, depth) => (world.chance(0.08) ? seededSortKeys(world) : optional(sortKeys)(world, depth)),
    (world, depth) => (world.chance(0.1) ? `topo.firstbranch=${set(world, depth)}` : undefined),
  ],
  subrepo: [optional(text('sub', 're:s', 'literal:x'))],
};

/** Their results are seldom empty, which gives the others something to work on. */
const COMMON = 'all draft head ancestors descendants parents children heads roots reverse sort limit only'.split(' ');

function single(world) {
  return world.weighted([
    [20, () => anyRevision(world)],
    [6, () => world.pick(['.', 'tip', '0', '-1', '-2', 'default'])],
    [2, () => world.pick(['null', 'wdir()'])],
    [1, () => hash(world)],
    [2, () => literal(world, world.pick(world.bookmarks) ?? 'default')],
    [1, () => world.pick([...BRANCHES, ...TAGS, 'ffffffffffff', '99', 'mine', 'near(.)'])],
  ])();
}

const stray = (world) => world.pick([single(world), 'all()', '"x"', 'x=1', 'set=0', 'n=2', '(0, 1)', '()']);

function predicate(world, depth) {
  const name = world.pick(world.chance(0.3) ? COMMON : Object.keys(PREDICATES));
  return call(world, name, PREDICATES[name], depth, stray);
}

function operand(world, depth) {
  const source = set(world, depth);
  return /^[\w.]+(\([^()]*\))?$/.test(source) || world.chance(0.15) ? source : `(${source})`;
}

const subscript = oneOf('0', '1', '-1', '2', '-2', '0:', ':0', '-1:1', '1:2', '-2:-1', ':', '2:1', 'x');
const BETWEEN = [' and ', ' and ', '&', ' or ', ' | ', '+', ' - ', '-', ' and not ', '::', '..', ':', '%'];

function operation(world, depth) {
  const inner = () => operand(world, depth);
  return world.weighted([
    [14, () => inner() + world.pick(BETWEEN) + inner()],
    [2, () => world.several(3, 4, inner).join(' + ')],
    [4, () => world.pick(['not ', '!', '::', '..', ':']) + inner()],
    [4, () => inner() + world.pick(['::', ':', '%', '^', '^^', '^0', '^1', '^2', '~0', '~1', '~2', '~-1', '^3', '^:'])],
    [1, () => `${inner()}#${world.pick(['generations', 'g', 'gen', 'wrong'])}[${subscript(world)}]`],
    [1, () => world.pick([':', '"ti" ## p', `${inner()}#generations`, `${inner()}[0]`])],
  ])();
}

function set(world, depth) {
  if (depth <= 0) return world.chance(0.6) ? single(world) : world.pick(['all()', 'head()', '::.', '1:', 'tip:0']);
  return world.weighted([
    [2, single],
    [5, predicate],
    [4, operation],
  ])(world, depth - 1);
}

export function revset(world) {
  const source = world.pick([predicate, operation])(world, world.pick([0, 1, 1, 2]));
  return mistyped(world, source, '()[],"\'$-:#= \\');
}
