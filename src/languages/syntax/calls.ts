/** Reads the arguments of a parsed function call. */
import { ParseError } from '../../foundation/base/errors';
import { suggest } from '../../foundation/base/similar';
import type { ByteString } from '../../foundation/base/types';
import type { Tree } from './parser';

export function listItems(tree: Tree | undefined): readonly Tree[] {
  if (!tree) return [];
  return tree.type === 'list' ? tree.args : [tree];
}

export function unknownName(name: ByteString, known: Iterable<ByteString>): ParseError {
  const publicNames = [...known].filter((other) => !other.startsWith('_'));
  return new ParseError(`unknown identifier: ${name}`, undefined, suggest(name, publicNames));
}

/** Gives arguments their names. Those from `positional` on can be given only as `name=value`. */
export function nameArguments<Name extends string>(
  functionName: string,
  args: readonly Tree[],
  names: readonly Name[],
  positional = names.length,
): Partial<Record<Name, Tree>> {
  const named: Partial<Record<Name, Tree>> = {};
  const refuse = (problem: string) => new ParseError(`${functionName} ${problem}`);
  let isPastPositional = false;
  for (const [index, arg] of args.entries()) {
    isPastPositional ||= arg.type === 'keyvalue';
    if (!isPastPositional) {
      if (index >= positional) throw refuse(`takes at most ${positional} positional arguments`);
      named[names[index]!] = arg;
      continue;
    }
    const [key, value] = arg.args;
    if (arg.type !== 'keyvalue' || key?.type !== 'symbol') throw refuse('got an invalid argument');
    const name = names.find((known) => known === key.value);
    if (name === undefined) throw refuse(`got an unexpected keyword argument '${key.value}'`);
    if (named[name]) throw refuse(`got multiple values for keyword argument '${name}'`);
    named[name] = value;
  }
  return named;
}

/** The text of a symbol or string. Anything else is the mistake that `complaint` describes. */
export function textOf(tree: Tree | undefined, complaint: string): ByteString {
  if (tree?.type === 'symbol' || tree?.type === 'string') return tree.value;
  throw new ParseError(complaint);
}
