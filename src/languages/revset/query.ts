/** Parses and evaluates revsets, for the rest of the program. */
import { attempt, HgError, ParseError } from '../../foundation/base/errors';
import { type ByteString, type Rev, WORKING_REV } from '../../foundation/base/types';
import type { Matcher } from '../../foundation/match/matcher';
import type { PatternChoice } from '../../foundation/match/patterns';
import { addOnsOf } from '../../repository/add-ons';
import type { Context } from '../../repository/changesets/context';
import { derived } from '../../repository/derived';
import { bookmarksOf } from '../../repository/names/bookmarks';
import { isKnownSymbol } from '../../repository/names/names';
import { tagsOf } from '../../repository/names/tags';
import type { Repository } from '../../repository/repository';
import { workingParentRevs } from '../../repository/working-parents';
import { matchFilesWith } from '../fileset/match-files';
import { Aliases } from '../syntax/aliases';
import { listItems, unknownName } from '../syntax/calls';
import { branch, type Tree } from '../syntax/parser';
import type { Call, Order } from './call';
import { OPERATORS } from './operators';
import { concatenate, parsePlainRange, parseRevset, parseRevsetAlias, simplify } from './parser';
import { allPredicates, findPredicate } from './predicates/index';
import { RevSet, WholeRepository } from './rev-set';
import { expandHash } from './short-hashes';

export function allRevs(repo: Repository): RevSet {
  return new WholeRepository(0, repo.length - 1, (rev) => repo.isVisible(rev));
}

function evaluate(repo: Repository, tree: Tree | undefined, subset = allRevs(repo), order: Order = 'define'): RevSet {
  if (!tree) throw new ParseError('missing argument');
  const isCall = tree.type === 'call';
  const call: Call = {
    repo,
    subset,
    order,
    name: isCall ? tree.args[0]!.value : tree.type,
    args: isCall ? listItems(tree.args[1]) : tree.args,
    evaluate: (...args) => evaluate(repo, ...args),
    expandHash: (symbol) => expandHash(repo, symbol, queryRevs),
    matcher: matchFiles,
  };
  if (!isCall) return OPERATORS[tree.type]!(call, tree);
  const predicate = findPredicate(repo.ui, call.name);
  if (!predicate) throw unknownName(call.name, allPredicates(repo.ui).keys());
  return predicate.run(call);
}

const aliasesOf = derived(({ ui }) => ({
  aliases: new Aliases('revset alias', ui.config.items('revsetalias'), parseRevsetAlias),
  hasWarned: false,
}));

type NameTest = (name: ByteString) => boolean;

function parse(repo: Repository, spec: ByteString, isWholeName?: NameTest): Tree {
  if (!spec) throw new ParseError('empty query');
  const isName = (name: ByteString) => isKnownSymbol(repo, expandHash(repo, name, queryRevs));
  return parsePlainRange(spec, isWholeName ?? isName) ?? parseRevset(spec, isName);
}

/** The first use in a command warns of the aliases that are ill-formed. */
export function expandAliases(repo: Repository, tree: Tree): Tree {
  const state = aliasesOf(repo);
  const expanded = state.aliases.expand(tree);
  if (!state.hasWarned) for (const problem of state.aliases.problems()) repo.ui.warn(`warning: ${problem}\n`);
  state.hasWarned = true;
  return expanded;
}

function evaluateParsed(repo: Repository, parsed: Tree, subset?: RevSet): RevSet {
  return evaluate(repo, simplify(concatenate(expandAliases(repo, parsed))), subset, subset ? 'follow' : 'define');
}

/** The revisions that any of the specs choose. Given a subset, the result keeps its order. */
export function queryRevs(repo: Repository, specs: readonly ByteString[], subset?: RevSet): RevSet {
  if (!specs.length) return RevSet.of([]);
  const trees = specs.map((spec) => parse(repo, spec));
  return evaluateParsed(repo, trees.length === 1 ? trees[0]! : branch('or', trees), subset);
}

/**
 * As `queryRevs`, but a spec is taken for a branch's name only if it fails as an expression.
 * Listing the branches can mean reading all history, which a page that reads over HTTP must avoid.
 */
export function searchRevs(repo: Repository, spec: ByteString): RevSet {
  const isQuickName = (name: ByteString) =>
    /^(\d+|\.|tip)$/.test(name) || bookmarksOf(repo).has(name) || tagsOf(repo).has(name);
  const quickly = () => evaluateParsed(repo, parse(repo, spec, isQuickName));
  return attempt(quickly, 'PARSE', 'UNKNOWN_REVISION', 'NO_SUCH_FILE') ?? queryRevs(repo, [spec]);
}

/** The last revision of a revset, or the working directory's parent if there is no spec. */
export function querySingle(repo: Repository, spec: ByteString | undefined, fallback?: Rev): Context {
  const rev = spec ? queryRevs(repo, [spec]).last() : (fallback ?? workingParentRevs(repo)[0]);
  if (rev === undefined) throw new HgError('INPUT', 'empty revision set');
  return repo.context(rev);
}

/** The two sides that specs name: their first and last revision, or a lone revision and the working directory. */
export function queryPair(repo: Repository, specs: readonly ByteString[]): [base: Context, target: Context] {
  if (!specs.length) return [querySingle(repo, undefined), repo.context(WORKING_REV)];
  const revs = queryRevs(repo, specs);
  const first = revs.first();
  const last = revs.last();
  if (first === undefined || last === undefined) throw new HgError('INPUT', 'empty revision range');
  if (first === last && specs.length > 1 && specs.some((spec) => queryRevs(repo, [spec]).first() === undefined)) {
    throw new HgError('INPUT', 'empty revision on one side of range');
  }
  const isPair = first !== last || specs.length > 1 || parse(repo, specs[0]!).type.startsWith('range');
  return [repo.context(first), repo.context(isPair ? last : WORKING_REV)];
}

/** Compiles file patterns. Filesets among them are evaluated in `context`. */
export function matchFiles(context: Context, choice: PatternChoice): Matcher {
  const { repo } = context;
  const matcher = repo.options.nesting?.matcher ?? matchFilesWith(context, choice, (spec) => queryRevs(repo, [spec]));
  return addOnsOf(repo).reduce((adjusted, addOn) => addOn.adjustMatcher?.(context, adjusted) ?? adjusted, matcher);
}
