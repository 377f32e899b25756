/** Parse trees as `hg debugrevspec` and its kin print them. */
import { quote } from '../../foundation/base/strings';
import type { ByteString } from '../../foundation/base/types';
import { branch, type Tree } from './parser';

/** What `hg` calls the kinds of tree, where that differs. */
const NAMES: Record<string, string> = {
  call: 'func',
  kind: 'kindpat',
  concat: '_concat',
  firstParent: 'parentpost',
  dag: 'dagrange',
  dagTo: 'dagrangepre',
  dagFrom: 'dagrangepost',
  dagAll: 'dagrangeall',
  rangeTo: 'rangepre',
  rangeFrom: 'rangepost',
  rangeAll: 'rangeall',
  pipe: '|',
  map: '%',
  member: '.',
};

export function nameOfType({ type, args }: Tree): string {
  return type === 'only' && args.length === 1 ? 'onlypost' : (NAMES[type] ?? type);
}

/** These always show so many operands, with `None` for each that is missing. */
const OPERAND_COUNTS: Record<string, number> = {
  call: 2,
  group: 1,
  dagAll: 1,
  rangeAll: 1,
  subscript: 2,
  relsubscript: 3,
};

/** A parsed expression with a line for each part. Revsets show the operands of `or` as a list. */
export function printTree(tree: Tree | undefined, listsAlternatives: boolean, indent = ''): ByteString {
  if (!tree) return `${indent}None`;
  const { type, value } = tree;
  if (['symbol', 'string', 'integer'].includes(type)) return `${indent}(${type} ${quote(value)})`;
  const args = type === 'or' && listsAlternatives ? [branch('list', tree.args)] : tree.args;
  const lines = Array.from({ length: OPERAND_COUNTS[type] ?? args.length }, (_, at) =>
    printTree(args[at], listsAlternatives, `${indent}  `),
  );
  return `${indent}(${[nameOfType(tree), ...lines].join('\n')})`;
}
