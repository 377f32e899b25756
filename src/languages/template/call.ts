/** What a template function is, and how it gets at its arguments. */
import { HgError } from '../../foundation/base/errors';
import { parseBoolean } from '../../foundation/base/strings';
import type { ByteString } from '../../foundation/base/types';
import type { Context } from '../../repository/changesets/context';
import type { Repository } from '../../repository/repository';
import type { Tree } from '../syntax/parser';
import type { Scope } from './scope';
import { isTrue, toInteger, toText, type Value } from './values';

export type Evaluator = (scope: Scope) => Value;

export interface Argument {
  tree: Tree;
  evaluate: Evaluator;
}

/** One use of a function. Arguments are evaluated only when asked for. */
export class Call {
  constructor(
    readonly name: string,
    readonly scope: Scope,
    /** By position. There is a gap where an argument was skipped and a later one given by name. */
    readonly args: readonly (Argument | undefined)[],
  ) {}

  has(index: number): boolean {
    return this.args[index] !== undefined;
  }

  value(index: number): Value {
    return this.args[index]?.evaluate(this.scope) ?? null;
  }

  text(index: number): ByteString {
    return toText(this.value(index));
  }

  integer(index: number, complaint: string): number {
    return toInteger(this.value(index), complaint);
  }

  /** A symbol that is no keyword or field is taken as a word, as in `label(red, …)` and `if(true, …)`. */
  private valueOrWord<Word>(index: number, fromWord: (word: ByteString) => Word): Value | Word {
    const tree = this.args[index]?.tree;
    const value = tree?.type === 'symbol' ? this.scope.lookUp(tree.value) : this.value(index);
    return value === undefined ? fromWord(tree!.value) : value;
  }

  word(index: number): ByteString {
    return toText(this.valueOrWord(index, (word) => word));
  }

  boolean(index: number): boolean {
    return isTrue(this.valueOrWord(index, (word) => parseBoolean(word) ?? false));
  }

  get context(): Context {
    if (!this.scope.context) throw new HgError('ABORT', 'template resource not available: ctx');
    return this.scope.context;
  }

  get repo(): Repository {
    if (!this.scope.repo) throw new HgError('ABORT', 'template resource not available: repo');
    return this.scope.repo;
  }
}

export interface TemplateFunction {
  usage: string;
  summary: string;
  /** The least and the most arguments. */
  arity: readonly [least: number, most: number];
  /** The message for a wrong number of arguments, where `hg` words it differently from the rest. */
  miscounted?: (count: number) => string;
  /** The names by which arguments may be given. */
  parameters?: readonly string[];
  run(call: Call): Value;
}

const NUMBER_WORDS = ['zero', 'one', 'two', 'three', 'four'];

function describeArity([least, most]: TemplateFunction['arity']): string {
  const leastInWords = NUMBER_WORDS[least]!;
  if (least === most) return `${leastInWords} ${least === 1 ? 'argument' : 'arguments'}`;
  return `${leastInWords} ${most === least + 1 ? 'or' : 'to'} ${NUMBER_WORDS[most]} arguments`;
}

/** What is wrong with the number of arguments, if anything. */
export function arityMistake(name: string, known: TemplateFunction, args: Call['args']): string | undefined {
  const [least, most] = known.arity;
  const requiredCount = args.slice(0, least).filter(Boolean).length;
  if (requiredCount === least && args.length <= most) return undefined;
  return known.miscounted?.(args.length) ?? `${name} expects ${describeArity(known.arity)}`;
}
