// Generated filesets. Each drawer takes the world and how much deeper it may nest.
import { anyFile, anyRevision, call, literal, mistyped, oneOf, optional } from './expressions.mjs';

const text =
  (...choices) =>
  (world) =>
    literal(world, world.pick(choices));

const revisions = (world) =>
  literal(world, world.pick([anyRevision(world), anyRevision(world), '.', '.^', 'wdir()', '0:', 'none()', '']));

const SIZES = ['0', '14', '>10', '< 30', '<=21', '>= .02k', '1k', '0k', '7 - 40', '10B-1MB', '0.1KB', '1 k', 'big', ''];

/** The parameters of each predicate. */
export const PREDICATES = {
  ...Object.fromEntries(
    `added binary clean copied deleted exec hgignore ignored missing modified portable removed resolved symlink tracked
    unknown unresolved`
      .split(/\s+/)
      .map((name) => [name, []]),
  ),
  encoding: [text('ascii', 'utf-8', 'UTF8', 'latin-1', 'unknown')],
  eol: [text('unix', 'dos', 'win', 'mac', 'other')],
  grep: [text('edit', 'line [3-5]', '^line', '\\d\\d$', '(?i)LINE 2', '(', '')],
  lfs: [],
  revs: [revisions, set],
  size: [text(...SIZES)],
  status: [revisions, revisions, set],
  subrepo: [optional(text('sub', 's*', 're:s', 'path:sub'))],
};

const PATTERNS = ['**', '*', '**.txt', 'd/*', 'd', '?', '[ab]', '"{a,b}"', 'path:d', 'glob:"*.c"', "'re:.*e$'"];
const ODD_PATTERNS = ['re:"^d/"', 'relglob:e', 'rootfilesin:d', 'rootglob:*', 'path:.', '""', 'wrong:a', 'path:d:e'];

function names(world) {
  if (world.chance(0.3)) return literal(world, anyFile(world));
  return world.pick(world.chance(0.8) ? PATTERNS : ODD_PATTERNS);
}

function predicate(world, depth) {
  const name = world.pick(Object.keys(PREDICATES));
  return call(world, name, PREDICATES[name], depth, oneOf('a', '"x"', 'clean()', '(a, b)', '()', '-a'));
}

function operation(world, depth) {
  const inner = () => (world.chance(0.5) ? `(${set(world, depth)})` : set(world, depth));
  if (world.chance(0.25)) return world.pick(['not ', '!']) + inner();
  return inner() + world.pick([' and ', '&', ' or ', ' | ', '+', ' - ', ' and not ']) + inner();
}

function set(world, depth) {
  if (depth <= 0) return world.chance(0.5) ? names(world) : world.pick(['modified()', 'added()', 'clean()']);
  return world.weighted([
    [1, names],
    [4, predicate],
    [3, operation],
  ])(world, depth - 1);
}

export function fileset(world) {
  return mistyped(world, set(world, world.pick([1, 2, 2, 3])), '(),"\'$-: ');
}
