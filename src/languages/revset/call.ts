import { ParseError } from '../../foundation/base/errors';
import { parseInteger } from '../../foundation/base/strings';
import { type ByteString, type Rev } from '../../foundation/base/types';
import type { Matcher } from '../../foundation/match/matcher';
import type { PatternChoice } from '../../foundation/match/patterns';
import type { Context } from '../../repository/changesets/context';
import { readPastDamage } from '../../repository/integrity/damage';
import type { Repository } from '../../repository/repository';
import { requireCommitted } from '../../repository/require-committed';
import { textOf } from '../syntax/calls';
import { branch, type Tree } from '../syntax/parser';
import type { RevSet } from './rev-set';

/** `define`: the expression decides the result's order. `follow`: it must keep the subset's. `any`: order does not matter. */
export type Order = 'define' | 'follow' | 'any';

/** One use of a predicate. Its result must lie within `subset`. */
export interface Call {
  readonly repo: Repository;
  readonly name: string;
  readonly args: readonly Tree[];
  readonly subset: RevSet;
  readonly order: Order;
  /** Evaluates over the whole repository, unless given a subset. */
  evaluate(tree: Tree | undefined, subset?: RevSet, order?: Order): RevSet;
  /** See `short-hashes.ts`. */
  expandHash(symbol: ByteString): ByteString;
  /** Filesets among the patterns are evaluated in `context`. */
  matcher(context: Context, choice: PatternChoice): Matcher;
}

export interface Predicate {
  /** The arguments, as help shows them. */
  usage?: string;
  summary: string;
  /** Of two sets that are intersected, the cheaper is computed first. Reading each changeset costs 10. */
  cost?: number;
  run(call: Call): RevSet;
}

export function expectArguments(
  { args }: Call,
  least: number,
  most: number,
  complaint: string,
): readonly (Tree | undefined)[] {
  if (args.length < least || args.length > most) throw new ParseError(complaint);
  return args;
}

/** The argument of a predicate that takes one set. */
export function onlySet(call: Call): Tree | undefined {
  return call.args.length > 1 ? branch('list', call.args) : call.args[0];
}

export function onlyText(call: Call, complaint: string): ByteString {
  return textOf(onlySet(call), complaint);
}

export function integerOf(tree: Tree | undefined, complaint: string, fallback?: number): number {
  const value = !tree && fallback !== undefined ? fallback : parseInteger(textOf(tree, complaint));
  if (value === undefined) throw new ParseError(complaint);
  return value;
}

/** For what makes no sense of the working directory. */
export function committedOnly(revs: Iterable<Rev>): Rev[] {
  const listed = [...revs];
  requireCommitted(listed);
  return listed;
}

/** The ends of `x`, `x:y`, `:y`, `x:` or `:`. One that is left out is undefined. */
export function integerRange(tree: Tree | undefined, notRange: string, notIntegers: string): (number | undefined)[] {
  if (!tree?.type.startsWith('range')) return Array<number>(2).fill(integerOf(tree, notRange));
  const bounds = tree.args.map((arg) => integerOf(arg, notIntegers));
  return tree.type === 'rangeTo' ? [undefined, ...bounds] : bounds;
}

/** A predicate without arguments. */
export function fixedSet(summary: string, run: (call: Call) => RevSet, cost?: number): Predicate {
  return {
    summary,
    cost,
    run(call) {
      expectArguments(call, 0, 0, `${call.name} takes no arguments`);
      return run(call);
    },
  };
}

/** Keeps the changesets that pass a test. */
export function changesetsWhere({ repo, subset }: Call, test: (context: Context) => unknown): RevSet {
  return subset.filter((rev: Rev) => readPastDamage(repo, 'search', () => test(repo.context(rev))));
}

/** A result with an order of its own, unless the call must keep the subset's. */
export function inOwnOrder({ subset, order }: Pick<Call, 'subset' | 'order'>, result: RevSet): RevSet {
  return order === 'follow' ? subset.and(result) : result.and(subset);
}
