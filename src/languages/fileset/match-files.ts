/** Compiles filesets into tests of a path. */
import { addOnsOf } from '../../repository/add-ons';
import { lazy } from '../../foundation/base/collections';
import { ParseError } from '../../foundation/base/errors';
import type { ByteString, Rev } from '../../foundation/base/types';
import { ALL_FILES, filesWhere, type Matcher, unionOf } from '../../foundation/match/matcher';
import { compilePatterns, type PatternChoice, patternKind } from '../../foundation/match/patterns';
import type { Context } from '../../repository/changesets/context';
import { compareContexts } from '../../repository/changesets/status';
import { warnOfBadFiles } from '../../repository/workdir/path-display';
import { listItems, textOf, unknownName } from '../syntax/calls';
import type { Tree } from '../syntax/parser';
import { isPattern, namedFiles } from './named-files';
import { parseFileset } from './parser';
import { type FileTest, filesetPredicates, hasLfs, type FilesetScope } from './predicates';

/** Passed in, because the revset modules import this one. */
type RevResolver = (spec: ByteString) => Iterable<Rev>;

function patternOf(tree: Tree): ByteString {
  if (tree.type !== 'kind') return tree.value;
  const kind = tree.args[0]!;
  if (kind.type !== 'symbol') throw new ParseError('not a symbol');
  if (patternKind(`${kind.value}:`) !== kind.value) throw new ParseError(`invalid pattern kind: ${kind.value}`);
  return `${kind.value}:${textOf(tree.args[1], 'pattern must be a string')}`;
}

function compilePattern(context: Context, tree: Tree, resolveRevs: RevResolver): Matcher {
  return matchFilesWith(context, { patterns: [patternOf(tree)], defaultKind: 'glob' }, resolveRevs);
}

/** Status is needed only at and below the `named` paths, if there are any, and warns of those that are missing. */
function createScope(
  context: Context,
  base: Context,
  resolveRevs: RevResolver,
  named: () => Matcher['named'] = () => [],
): FilesetScope {
  const bounds = (): Matcher => (named().length ? { ...filesWhere(() => true), named: named() } : ALL_FILES);
  const options = { unknown: true, ignored: true, clean: true, onBadFile: warnOfBadFiles(context.repo) };
  const scope: FilesetScope = {
    context,
    resolveRevs,
    status: lazy(() => compareContexts(base, context, bounds(), options)),
    compile: (tree, other, otherBase) =>
      compile(other ? createScope(other, otherBase ?? other.p1, resolveRevs) : scope, tree),
  };
  return scope;
}

function compileCall(scope: FilesetScope, { args: [callee, list] }: Tree): FileTest {
  if (callee!.type !== 'symbol') throw new ParseError('not a symbol');
  const name = callee!.value;
  const predicate = filesetPredicates.get(name);
  if (!predicate)
    throw unknownName(
      name,
      [...filesetPredicates.keys()].filter((known) => known !== 'lfs' || hasLfs(scope.context)),
    );
  return predicate.compile(scope, listItems(list), name);
}

function compile(scope: FilesetScope, tree: Tree): FileTest {
  const { type, args } = tree;
  if (isPattern(tree)) {
    const matcher = compilePattern(scope.context, tree, scope.resolveRevs);
    return (path) => matcher.matches(path);
  }
  if (type === 'call') return compileCall(scope, tree);
  if (type === 'negate') throw new ParseError("can't use negate operator in this context");
  if (type === 'list')
    throw new ParseError("can't use a list in this context", undefined, 'see \'hg help "filesets.x or y"\'');
  const tests = args.map((arg) => compile(scope, arg));
  const [first, second] = tests;
  if (!first) throw new ParseError('missing argument');
  if (type === 'not') return (path) => !first(path);
  if (type === 'minus') return (path) => first(path) && !second!(path);
  return type === 'or' ? (path) => tests.some((test) => test(path)) : (path) => tests.every((test) => test(path));
}

function compileOwn(context: Context, tree: Tree, resolveRevs: RevResolver): Matcher {
  const matchPattern = (pattern: Tree) => compilePattern(context, pattern, resolveRevs);
  if (isPattern(tree)) return matchPattern(tree);
  const named = lazy(() => namedFiles({ matchPattern, resolveRevs }, tree));
  const matches = compile(createScope(context, context.p1, resolveRevs, named), tree);
  return { ...filesWhere(matches), named: named() };
}

/** Beside the repository's own answer, a file in a subrepository may be tested there, by its path there. */
function compileFileset(context: Context, tree: Tree, resolveRevs: RevResolver): Matcher {
  const compileIn = (place: Context) => compileOwn(place, tree, resolveRevs);
  const own = compileIn(context);
  return unionOf([own, ...addOnsOf(context.repo).flatMap((addOn) => addOn.nestedFilesets?.(context, compileIn) ?? [])]);
}

/** Compiles patterns, with any filesets among them evaluated in `context`. */
export function matchFilesWith(context: Context, choice: PatternChoice, resolveRevs: RevResolver): Matcher {
  const { root, ui } = context.repo;
  const fileset = (source: ByteString) => compileFileset(context, parseFileset(source), resolveRevs);
  // With subrepositories a name may lead into another repository, which the check on disk would refuse. Writes are still checked.
  const hasNested = addOnsOf(context.repo).some((addOn) => 'nestedIn' in addOn);
  return compilePatterns({ root, cwd: ui.host.cwd, looksAtDisk: context.isWorking && !hasNested, fileset }, choice);
}
