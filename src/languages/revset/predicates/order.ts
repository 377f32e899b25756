/** Predicates on the order and size of a set. */
import { HgError, ParseError } from '../../../foundation/base/errors';
import { compare, quote, words } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import type { Context } from '../../../repository/changesets/context';
import { nameArguments, textOf } from '../../syntax/calls';
import type { Tree } from '../../syntax/parser';
import { type Call, expectArguments, inOwnOrder, integerOf, integerRange, onlySet, type Predicate } from '../call';
import { NotReady } from '../not-ready';
import { RevSet } from '../rev-set';
import { sortTopologically } from '../topological-order';

const SORT_KEYS: Record<string, (context: Context, random: () => number) => string | number> = {
  rev: ({ rev }) => rev,
  branch: ({ branch }) => branch,
  desc: ({ description }) => description,
  user: ({ user }) => user,
  author: ({ user }) => user,
  date: ({ date }) => date.time,
  node: ({ node }) => node,
  random: (_, random) => random(),
};

interface SortKey {
  name: string;
  isDescending: boolean;
}

function parseSortKeys(spec: Tree | undefined): SortKey[] {
  const keys = words(spec ? textOf(spec, 'sort spec must be a string') : 'rev').map((word) => {
    const name = word.replace(/^-/, '');
    if (name !== 'topo' && !Object.hasOwn(SORT_KEYS, name)) throw new ParseError(`unknown sort key ${quote(word)}`);
    return { name, isDescending: name !== word };
  });
  if (keys.length > 1 && keys.some(({ name }) => name === 'topo'))
    throw new ParseError('topo sort order cannot be combined with other sort keys');
  return keys;
}

function requireKey(keys: SortKey[], wanted: string, option: string): void {
  if (!keys.some(({ name }) => name === wanted))
    throw new ParseError(`${option} can only be used when using the ${wanted} sort key`);
}

let seeding: typeof import('../seeded-random') | undefined;

function randomNumbers(seed: ByteString | undefined): () => number {
  if (seed === undefined) return Math.random;
  if (seeding) return seeding.seededNumbers(seed);
  throw new NotReady(
    import('../seeded-random').then((loaded) => {
      seeding = loaded;
    }),
  );
}

/** Sorts by the last key first. Random numbers go to the changesets in the order that they have by then. */
function sortByKeys({ repo }: Call, revs: RevSet, keys: SortKey[], seed: ByteString | undefined): RevSet {
  let sorted = [...revs];
  for (const { name, isDescending } of keys.toReversed()) {
    const random = randomNumbers(seed);
    const rows = sorted.map((rev) => ({ rev, value: SORT_KEYS[name]!(repo.context(rev), random) }));
    rows.sort((left, right) => compare(left.value, right.value) * (isDescending ? -1 : 1));
    sorted = rows.map(({ rev }) => rev);
  }
  return RevSet.of(sorted);
}

function sort(call: Call): RevSet {
  const args = nameArguments('sort', call.args, ['set', 'keys', 'topo.firstbranch', 'random.seed']);
  if (!args.set) throw new ParseError('sort requires one or two arguments');
  const keys = parseSortKeys(args.keys);
  if (args['topo.firstbranch']) requireKey(keys, 'topo', 'topo.firstbranch');
  if (args['random.seed']) requireKey(keys, 'random', 'random.seed');
  const revs = call.evaluate(args.set, call.subset, call.order);
  const [first] = keys;
  if (!first || call.order !== 'define') return revs;
  if (first.name === 'rev') return revs.sorted(first.isDescending);
  if (first.name === 'topo') {
    const firstBranch = args['topo.firstbranch'] ? call.evaluate(args['topo.firstbranch'], call.subset) : [];
    const sorted = RevSet.of(sortTopologically(call.repo, revs, firstBranch));
    return first.isDescending ? sorted.reversed() : Object.assign(sorted, { isTopological: true });
  }
  const seed = args['random.seed'] && textOf(args['random.seed'], 'random.seed must be a string');
  return sortByKeys(call, revs, keys, seed);
}

const unlessEmpty = (tree: Tree | undefined) => (tree?.type === 'missing' ? undefined : tree);

const limit: Predicate = {
  usage: 'set[, n[, offset]]',
  summary: 'Cuts the set off after n members, or after one.',
  cost: 0,
  run(call) {
    const { set, n, offset } = nameArguments('limit', call.args, ['set', 'n', 'offset']);
    if (!set) throw new ParseError('limit requires one to three arguments');
    const count = integerOf(unlessEmpty(n), 'limit expects a number', 1);
    const skipped = integerOf(unlessEmpty(offset), 'limit expects a number', 0);
    if (count < 0 || skipped < 0) throw new ParseError(count < 0 ? 'negative number to select' : 'negative offset');
    const taken = call.evaluate(set, undefined, 'define').take(skipped + count);
    return inOwnOrder(call, RevSet.of(taken.slice(skipped)));
  },
};

const extreme = (summary: string, isHighest: boolean): Predicate => ({
  usage: 'set',
  summary,
  run(call) {
    const rev = call.evaluate(onlySet(call)).sorted(isHighest).first();
    return RevSet.of(rev !== undefined && call.subset.has(rev) ? [rev] : []);
  },
});

export const ORDER_PREDICATES: Record<string, Predicate> = {
  limit,
  first: limit,
  last: {
    usage: 'set[, n]',
    summary: 'Keeps n members from the end of the set, or one.',
    run(call) {
      const [set, n] = expectArguments(call, 1, 2, 'last requires one or two arguments');
      const count = integerOf(n, 'last expects a number', 1);
      if (count < 0) throw new ParseError('negative number to select');
      return inOwnOrder(call, RevSet.of(call.evaluate(set, undefined, 'define').reversed().take(count).reverse()));
    },
  },
  max: extreme('The member with the highest number.', true),
  min: extreme('The member with the lowest number.', false),
  reverse: {
    usage: 'set',
    summary: 'The set in reverse order.',
    cost: 0,
    run(call) {
      const revs = call.evaluate(onlySet(call), call.subset, call.order);
      return call.order === 'define' ? revs.reversed() : revs;
    },
  },
  sort: {
    usage: 'set[, keys]',
    summary: 'The set by rev, branch, desc, user, date, node, random or topo. A - before a key reverses it.',
    cost: 10,
    run: sort,
  },
  expectsize: {
    usage: 'set, size',
    summary: 'The set, or an error unless its size is that number or in that range.',
    run(call) {
      const { set, size } = nameArguments('expectsize', call.args, ['set', 'size']);
      if (!set || !size) throw new ParseError('invalid set of arguments');
      const [least = 0, most = call.repo.length + 1] = integerRange(
        size,
        'expectsize requires a size range or a positive integer',
        'size range bounds must be integers',
      );
      if (least < 0 || most < 0) throw new ParseError('negative size');
      const revs = [...call.evaluate(set, undefined, call.order)];
      if (revs.length >= least && revs.length <= most) return inOwnOrder(call, RevSet.of(revs));
      const expected = least === most ? least : `between ${least} and ${most}`;
      throw new HgError('UNKNOWN_REVISION', `revset size mismatch. expected ${expected}, got ${revs.length}`);
    },
  },
};
