import { ParseError } from '../../foundation/base/errors';
import { suggest } from '../../foundation/base/similar';
import type { ByteString } from '../../foundation/base/types';
import type { Tree } from './parser';

export function listItems(tree: Tree | undefined): readonly Tree[] {
  return tree?.type === 'list' ? tree.args : tree ? [tree] : [];
}

export function unknownName(name: ByteString, known: Iterable<ByteString>): ParseError {
  return new ParseError(
    `unknown identifier: ${name}`,
    undefined,
    suggest(
      name,
      [...known].filter((other) => !other.startsWith('_')),
    ),
  );
}

/** Gives arguments their names. Those from `positional` on can be given only as `name=value`. */
export function nameArguments<Name extends string>(
  functionName: string,
  args: readonly Tree[],
  names: readonly Name[],
  positional = names.length,
): Partial<Record<Name, Tree>> {
  const firstNamed = args.findIndex(({ type }) => type === 'keyvalue');
  const count = firstNamed < 0 ? args.length : firstNamed;
  if (count > positional) throw new ParseError(`${functionName} takes at most ${positional} positional arguments`);
  const named: Partial<Record<Name, Tree>> = {};
  args.forEach((arg, index) => {
    if (index >= count && (arg.type !== 'keyvalue' || arg.args[0]!.type !== 'symbol')) {
      throw new ParseError(`${functionName} got an invalid argument`);
    }
    const name = index < count ? names[index]! : (arg.args[0]!.value as string as Name);
    if (!names.includes(name)) throw new ParseError(`${functionName} got an unexpected keyword argument '${name}'`);
    if (named[name]) throw new ParseError(`${functionName} got multiple values for keyword argument '${name}'`);
    named[name] = index < count ? arg : arg.args[1];
  });
  return named;
}

/** The text of a symbol or string. Anything else is the mistake that `complaint` describes. */
export function textOf(tree: Tree | undefined, complaint: string): ByteString {
  if (tree?.type === 'symbol' || tree?.type === 'string') return tree.value;
  throw new ParseError(complaint);
}
