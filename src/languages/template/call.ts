import { ParseError } from '../../foundation/base/errors';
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
    /** By position; one that was left out before a named one is missing. */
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

  /** A bare word that names nothing stands for itself. */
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
    if (!this.scope.context) throw new ParseError('template resource not available: ctx');
    return this.scope.context;
  }

  get repo(): Repository {
    if (!this.scope.repo) throw new ParseError('template resource not available: repo');
    return this.scope.repo;
  }
}

export interface TemplateFunction {
  usage: string;
  summary: string;
  /** The names by which arguments may be given. */
  parameters?: readonly string[];
  run(call: Call): Value;
}

/** How many arguments a function takes, and how its complaint says so. */
type Arity = readonly [least: number, most: number, inWords: string];

export function defineFunction(
  usage: string,
  summary: string,
  [least, most, inWords]: Arity,
  run: (call: Call) => Value,
  parameters?: string[],
): TemplateFunction {
  return {
    usage,
    summary,
    parameters,
    run(call) {
      const lacksOne = Array.from({ length: least }).some((_, index) => !call.has(index));
      if (lacksOne || call.args.length > most)
        throw new ParseError(`${call.name}${inWords.startsWith('()') ? inWords : ` expects ${inWords}`}`);
      return run(call);
    },
  };
}
