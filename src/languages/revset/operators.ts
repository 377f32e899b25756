/** Evaluates the operators of revsets, by the type of their parse trees. */
import { HgError, ParseError } from '../../foundation/base/errors';
import { NULL_REV, type Rev, WORKING_REV } from '../../foundation/base/types';
import type { Ui } from '../../foundation/ui/ui';
import { between } from '../../repository/graph/graph';
import { childrenOf } from '../../repository/graph/topology';
import { unknownName } from '../syntax/calls';
import { branch, type Tree } from '../syntax/parser';
import { type Call, integerOf, integerRange, type Order } from './call';
import { ancestorSet, descendantSet } from './generations';
import { BUILT_IN_PREDICATES, findPredicate } from './predicates/index';
import { lookUpSymbol, single } from './predicates/names';
import { JoinedSet, RevSet, Span } from './rev-set';

/** A union of more parts is listed at once, since asking each part about each revision would take longer. */
const MOST_LAZY_PARTS = 16;

const COST_OF_NAME = 0.5;
/** Of `a + b + …`, which comes after a plain predicate. */
const COST_OF_NAMES = 1.5;

function costOf(ui: Ui, { type, args }: Tree): number {
  if (type === 'call') return (findPredicate(ui, args[0]!.value)?.cost ?? 1) + (args[1] ? costOf(ui, args[1]) : 0);
  const costs = args.map((arg) => costOf(ui, arg));
  if (type === 'and') return Math.min(...costs);
  if (!costs.length) return COST_OF_NAME;
  if (type === 'or' && args.every((arg) => !arg.args.length)) return COST_OF_NAMES;
  return costs.reduce((total, cost) => (type === 'or' ? Math.max(total, cost) : total + cost));
}

function numberRange({ repo, subset, order }: Call, from: Rev | undefined, to: Rev | undefined): RevSet {
  if (from === undefined || to === undefined) return RevSet.of([]);
  const low = Math.min(from, to);
  const high = Math.max(from, to);
  let range: RevSet = new Span(low, Math.min(high, repo.length - 1), (rev) => repo.isVisible(rev));
  if (high === WORKING_REV) range = new JoinedSet([range, RevSet.of([WORKING_REV])]);
  if (from > to) range = range.reversed();
  return order === 'define' ? range.and(subset) : subset.and(range);
}

const endOf = (call: Call, index: number) => call.evaluate(call.args[index], undefined, 'define');

/** `x~n` follows first parents, and with a negative `n` only children. */
function nthAncestor({ repo }: Call, start: Rev, steps: number): Rev[] {
  let rev = start;
  for (let step = 0; step < steps && rev !== NULL_REV; step++) rev = repo.parents(rev)[0] ?? NULL_REV;
  for (let step = 0; step > steps; step--) {
    const children = childrenOf(repo, rev);
    if (children.length > 1) throw new HgError('UNKNOWN_REVISION', 'revision in set has more than one child');
    if (!children.length) return [];
    rev = children[0]!;
  }
  return [rev];
}

/** `x^0` is `x` itself. A root's first parent is the null revision. */
function nthParent(call: Call, number: number): RevSet {
  const pick = (rev: Rev) => [rev, call.repo.parents(rev)[0] ?? NULL_REV, call.repo.parents(rev)[1]][number] ?? [];
  return call.subset.among([...call.evaluate(call.args[0])].flatMap(pick));
}

function symbol(call: Call, tree: Tree): RevSet {
  if (!tree.value) throw new ParseError('empty string is not a valid revision');
  return single(call.subset, lookUpSymbol(call.repo, call.expandHash(tree.value)));
}

/** `x#generations[-1:2]` reaches from the parents of `x` to its grandchildren. Without a subscript it has no ends. */
function generations(call: Call, { type }: Tree): RevSet {
  const [set, relation, subscript] = call.args as [Tree, Tree, Tree?];
  if (relation.type !== 'symbol') throw new ParseError('not a symbol');
  if (!['generations', 'g'].includes(relation.value)) throw unknownName(relation.value, ['generations']);
  const notRange = 'relation subscript must be an integer or a range';
  const bounds =
    type === 'relation' ? [] : integerRange(subscript, notRange, 'relation subscript bounds must be integers');
  const [first = -Infinity, last = Infinity] = bounds;
  if (first > last) return RevSet.of([]);
  const start = call.evaluate(set);
  const earlier = first < 0 ? [ancestorSet(call.repo, start, Math.max(-last, 1), -first)] : [];
  const later = last >= 0 ? [descendantSet(call.repo, start, Math.max(first, 0), last)] : [];
  return call.subset.and(new JoinedSet([...earlier, ...later]));
}

/** The set whose ancestors a tree stands for, if it is `::x` or `ancestors(x)`. */
function headsOfAncestry({ type, args }: Tree): Tree | undefined {
  if (type === 'dagTo') return args[0];
  const isPlainCall = type === 'call' && args[0]!.value === 'ancestors' && !/list|keyvalue/.test(args[1]?.type ?? '');
  return isPlainCall ? args[1] : undefined;
}

/** `::x - ::y` is `only(x, y)`, which need not walk the history that both share. */
function asOnly(kept: Tree, removed: Tree): Tree | undefined {
  const included = headsOfAncestry(kept);
  const excluded = headsOfAncestry(removed);
  return included && excluded && branch('only', [included, excluded]);
}

/** `not public()` is a filter of its own, by which the null revision drops out. */
const isPublic = ({ type, args }: Tree) => type === 'call' && args[0]!.value === 'public';

const refuse = (message: string, hint?: string) => () => {
  throw new ParseError(message, undefined, hint);
};

export const OPERATORS: Record<string, (call: Call, tree: Tree) => RevSet> = {
  symbol,
  string: symbol,
  and(call) {
    const [left, right] = call.args as [Tree, Tree];
    if (right.type === 'not' && !isPublic(right.args[0]!))
      return call.evaluate(branch('minus', [left, right.args[0]!]), call.subset, call.order);
    const following: Order = call.order === 'any' ? 'any' : 'follow';
    if (costOf(call.repo.ui, left) <= costOf(call.repo.ui, right))
      return call.evaluate(right, call.evaluate(left, call.subset, call.order), following);
    return call.evaluate(left, call.evaluate(right, call.subset, following), call.order);
  },
  or(call) {
    // In the order of another set, the parts do not see that set, so only one that names wdir() or null has them.
    const parts = call.args.map((arg) =>
      call.order === 'follow' ? call.evaluate(arg, undefined, 'any') : call.evaluate(arg, call.subset, call.order),
    );
    const union = parts.length > MOST_LAZY_PARTS ? RevSet.of(new JoinedSet(parts)) : new JoinedSet(parts);
    return call.order === 'follow' ? call.subset.and(union) : union;
  },
  minus(call) {
    const only = asOnly(call.args[0]!, call.args[1]!);
    if (only) return call.evaluate(only, call.subset, call.order);
    const kept = call.evaluate(call.args[0], call.subset, call.order);
    const removed = call.evaluate(call.args[1], call.subset, 'any');
    return kept.filter((rev) => !removed.has(rev));
  },
  not(call) {
    const removed = call.evaluate(call.args[0], call.subset, 'any');
    return call.subset.filter((rev) => !removed.has(rev));
  },
  only: (call) => BUILT_IN_PREDICATES.get('only')!.run(call),
  range: (call) => numberRange(call, endOf(call, 0).first(), endOf(call, 1).last()),
  rangeTo: (call) => numberRange(call, 0, endOf(call, 0).last()),
  rangeFrom: (call) => numberRange(call, endOf(call, 0).first(), call.repo.tip),
  rangeAll(call) {
    if (!call.repo.length) throw new HgError('UNKNOWN_REVISION', "unknown revision '0'");
    return numberRange(call, 0, call.repo.tip);
  },
  dag: (call) => call.subset.among(between(call.repo, call.evaluate(call.args[0]), call.evaluate(call.args[1]))),
  dagTo: (call) => call.subset.and(ancestorSet(call.repo, call.evaluate(call.args[0]))),
  dagFrom: (call) => call.subset.and(descendantSet(call.repo, call.evaluate(call.args[0]))),
  firstParent: (call) => BUILT_IN_PREDICATES.get('p1')!.run(call),
  parent(call) {
    const number = integerOf(call.args[1], '^ expects a number 0, 1, or 2');
    if (number < 0 || number > 2) throw new ParseError('^ expects a number 0, 1, or 2');
    return nthParent(call, number);
  },
  ancestor(call) {
    const steps = integerOf(call.args[1], '~ expects a number');
    return call.subset.among([...call.evaluate(call.args[0])].flatMap((rev) => nthAncestor(call, rev, steps)));
  },
  relation: generations,
  relsubscript: generations,
  list: refuse("can't use a list in this context", 'see \'hg help "revsets.x or y"\''),
  keyvalue: refuse("can't use a key-value pair in this context"),
  subscript: refuse("can't use a subscript in this context"),
  missing: refuse('missing argument'),
};
