/** Compiles filesets into tests of a path. */
import { addOnsOf, withNested } from '../../repository/add-ons';
import { lazy } from '../../foundation/base/collections';
import { ParseError } from '../../foundation/base/errors';
import type { ByteString, Rev } from '../../foundation/base/types';
import { ALL_FILES, filesWhere, type Matcher } from '../../foundation/match/matcher';
import { compilePatterns, type PatternChoice, patternKind } from '../../foundation/match/patterns';
import type { Context } from '../../repository/changesets/context';
import { compareContexts } from '../../repository/changesets/status';
import { subrepoStates } from '../../repository/changesets/subrepo-state';
import { listItems, textOf, unknownName } from '../syntax/calls';
import type { Tree } from '../syntax/parser';
import { parseFileset } from './parser';
import { type FileTest, filesetPredicates, type FilesetScope } from './predicates';

/** Passed in, because the revset modules import this one. */
type RevResolver = (spec: ByteString) => Iterable<Rev>;

function patternOf(tree: Tree): ByteString {
  if (tree.type !== 'kind') return tree.value;
  const kind = tree.args[0]!;
  if (kind.type !== 'symbol') throw new ParseError('not a symbol');
  if (patternKind(`${kind.value}:`) !== kind.value) throw new ParseError(`invalid pattern kind: ${kind.value}`);
  return `${kind.value}:${textOf(tree.args[1], 'pattern must be a string')}`;
}

function createScope(context: Context, base: Context, resolveRevs: RevResolver): FilesetScope {
  const scope: FilesetScope = {
    context,
    resolveRevs,
    status: lazy(() => compareContexts(base, context, ALL_FILES, { unknown: true, ignored: true, clean: true })),
    compile: (tree, other, otherBase) =>
      compile(other ? createScope(other, otherBase ?? other.p1, resolveRevs) : scope, tree),
  };
  return scope;
}

function compileCall(scope: FilesetScope, { args: [callee, list] }: Tree): FileTest {
  if (callee!.type !== 'symbol') throw new ParseError('not a symbol');
  const name = callee!.value;
  const predicate = filesetPredicates.get(name);
  if (!predicate) throw unknownName(name, filesetPredicates.keys());
  return predicate.compile(scope, listItems(list), name);
}

function compile(scope: FilesetScope, tree: Tree): FileTest {
  const { type, args } = tree;
  if (type === 'symbol' || type === 'string' || type === 'kind') {
    const matcher = matchFilesWith(
      scope.context,
      { patterns: [patternOf(tree)], defaultKind: 'glob' },
      scope.resolveRevs,
    );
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

/** A file in a subrepository is tested there, by its path there. */
function compileWithNested(context: Context, tree: Tree, resolveRevs: RevResolver): FileTest {
  const compileIn = (place: Context) => compile(createScope(place, place.p1, resolveRevs), tree);
  const own = compileIn(context);
  const folders = [...subrepoStates(context).keys()];
  if (!folders.length) return own;
  const places = lazy(() =>
    Array.from(withNested(context, ALL_FILES, true), (place) => ({
      ...place,
      test: lazy(() => compileIn(place.context)),
    })),
  );
  return (path) => {
    if (!folders.some((folder) => path.startsWith(`${folder}/`))) return own(path);
    const { folder, test } = places().findLast((place) => path.startsWith(place.folder))!;
    return test()(path.slice(folder.length));
  };
}

/** Compiles patterns, with any filesets among them evaluated in `context`. */
export function matchFilesWith(context: Context, choice: PatternChoice, resolveRevs: RevResolver): Matcher {
  const { root, ui } = context.repo;
  const fileset = (source: ByteString) => filesWhere(compileWithNested(context, parseFileset(source), resolveRevs));
  // With subrepositories a name may lead into another repository, which the check on disk would refuse. Writes are still checked.
  const hasNested = addOnsOf(context.repo).some((addOn) => 'nestedIn' in addOn);
  return compilePatterns({ root, cwd: ui.host.cwd, looksAtDisk: context.isWorking && !hasNested, fileset }, choice);
}
