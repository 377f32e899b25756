/** A fileset names the files that its patterns name, as far as those bound what it matches. */
import type { ByteString, RepoPath, Rev } from '../../foundation/base/types';
import type { Matcher } from '../../foundation/match/matcher';
import { listItems } from '../syntax/calls';
import type { Tree } from '../syntax/parser';

export interface NamingScope {
  matchPattern(tree: Tree): Matcher;
  resolveRevs(spec: ByteString): Iterable<Rev>;
}

export const isPattern = ({ type }: Tree) => type === 'symbol' || type === 'string' || type === 'kind';

/** The set that a call only evaluates at another changeset. */
function innerSet(scope: NamingScope, { args: [callee, list] }: Tree): Tree | undefined {
  const args = listItems(list);
  if (callee!.value === 'status') return args[2];
  if (callee!.value !== 'revs' || !args[0]?.value) return undefined;
  return [...scope.resolveRevs(args[0].value)].length === 1 ? args[1] : undefined;
}

export function namedFiles(scope: NamingScope, tree: Tree): readonly RepoPath[] {
  const { type, args } = tree;
  if (type === 'and') return args.flatMap((arg) => namedFiles(scope, arg));
  if (type === 'minus') return namedFiles(scope, args[0]!);
  const inner = type === 'call' ? innerSet(scope, tree) : undefined;
  if (inner) return namedFiles(scope, inner);
  const alternatives = type === 'or' ? args : [tree];
  return alternatives.every(isPattern) ? alternatives.flatMap((one) => scope.matchPattern(one).named) : [];
}
