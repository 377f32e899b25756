import { attempt, HgError, ParseError } from '../../../foundation/base/errors';
import { type ByteString, NULL_REV, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { queryRevs, querySingle } from '../../../languages/revset/query';
import { between, commonAncestor, descendants, isAncestor, rootsOf } from '../../../repository/graph/graph';
import { topologicalHeads } from '../../../repository/graph/topology';
import { activeBookmark, bookmarksAt, bookmarksOf } from '../../../repository/names/bookmarks';
import { branchesOf } from '../../../repository/names/branches';
import { successorSets } from '../../../repository/obsolescence/obsolescence';
import { Repository } from '../../../repository/repository';
import { requireCommitted } from '../../../repository/require-committed';

/** Which changesets a rebase moves, and where to. */
export interface RebaseSelection {
  rev: ByteString[];
  source: ByteString[];
  base: ByteString[];
  dest: ByteString | undefined;
  /** Whether each source goes onto the successor of its parent. */
  findsDestinations?: boolean;
  /** Limits the choice of a default destination. */
  allows?: (rev: Rev) => boolean;
}

/** The branch has no other head to go to. */
export class NoDestination extends HgError {}

const HEADS_HINT = "run 'hg heads' to see all heads, specify destination with -d";

const none = (message: string, hint?: string) => new NoDestination('ABORT', message, hint);

/** A pull stores the other side's divergent version of the bookmark `NAME` as `NAME@SUFFIX`. */
function divergentVersionOf(repo: Repository, active: ByteString): Rev {
  const stemOf = (name: ByteString) => name.split('@')[0];
  const versions = [...bookmarksOf(repo)].filter(([name]) => name !== active && stemOf(name) === stemOf(active));
  const ending = 'to rebase - please rebase to an explicit rev or bookmark';
  if (versions.length > 1) throw new HgError('ABORT', `multiple matching bookmarks ${ending}`, HEADS_HINT);
  if (!versions.length) throw none(`no matching bookmark ${ending}`, HEADS_HINT);
  return versions[0]![1];
}

/** The divergent version of the active bookmark, or without one the other head of the sources' branch. */
export function defaultDestination(
  repo: Repository,
  sources: Rev[],
  allows: RebaseSelection['allows'] = () => true,
): Rev {
  const active = activeBookmark(repo);
  if (active !== undefined) return divergentVersionOf(repo, active);
  const [branch = '', other] = new Set(
    rootsOf(repo, between(repo, sources, sources)).map((rev) => repo.context(rev).branch),
  );
  if (other !== undefined)
    throw new HgError(
      'ABORT',
      'rebaseset is rooted in multiple named branches',
      'specify an explicit destination with --dest',
    );
  const above = new Set(descendants(repo, sources));
  const allHeads = branchesOf(repo).get(branch)?.openHeads ?? [];
  const heads = allHeads.filter((rev) => !above.has(rev));
  const candidates = heads.filter((rev) => !bookmarksAt(repo, rev).length && allows(rev));
  if (candidates.length === 1) return candidates[0]!;
  if (candidates.length)
    throw new HgError(
      'ABORT',
      `branch '${branch}' has ${heads.length + 1} heads - please rebase to an explicit rev`,
      "run 'hg heads .' to see heads, specify destination with -d",
    );
  if (heads.length) throw none('heads are bookmarked - please rebase to an explicit rev', HEADS_HINT);
  if (topologicalHeads(repo).length > 1)
    throw none(`branch '${branch}' has one head - please rebase to an explicit rev`, HEADS_HINT);
  const isOnHead = sources.some((rev) => allHeads.includes(rev));
  throw none('nothing to rebase', isOnHead ? undefined : "use 'hg update' instead");
}

const visibleDescendants = (repo: Repository, revs: Rev[]) =>
  [...descendants(repo, revs)].filter((rev) => repo.isVisible(rev));

/** The first changesets on the way from each base's common ancestor with the destination to that base. */
function rootsOfBranches(repo: Repository, bases: Rev[], destination: Rev): Rev[] {
  const roots: Rev[] = [];
  for (const base of bases) {
    const fork = commonAncestor(repo, base, destination);
    if (fork === NULL_REV) return [];
    roots.push(...between(repo, [fork], [base]).filter((rev) => repo.parents(rev).includes(fork)));
  }
  return roots;
}

/** `isGiven` is false when the base is the working directory's parent by default. */
function whyNoBranch(repo: Repository, bases: Rev[], destination: Rev, isGiven: boolean): ByteString {
  const names = bases.map((rev) => repo.context(rev).shortName).join('+');
  const target = repo.context(destination).shortName;
  if (bases.length === 1 && bases[0] === destination) {
    const subject = isGiven ? `${target} is both "base" and` : 'working directory parent is also';
    return `nothing to rebase - ${subject} destination`;
  }
  if (!bases.every((base) => base !== NULL_REV && isAncestor(repo, base, destination)))
    return `nothing to rebase from ${names} to ${target}`;
  const subject = isGiven ? `"base" ${names}` : 'working directory parent';
  return `nothing to rebase - ${subject} is already an ancestor of destination ${target}`;
}

/** In a destination, `SRC` is each changeset in turn. */
function destinationsOf(repo: Repository, sources: Rev[], spec: ByteString): Map<Rev, Rev> {
  const { ui } = repo;
  const found = new Map<Rev, Rev>();
  for (const source of sources) {
    const [destination, other] = queryRevs(repo, [spec.replace(/\bSRC\b/g, `rev(${source})`)]);
    if (other !== undefined)
      throw new HgError('INPUT', `rebase destination for ${repo.context(source).shortName} is not unique`);
    if (destination === undefined) ui.note(`skipping ${repo.context(source).shortName} - empty destination\n`);
    else found.set(source, destination);
  }
  return found;
}

/** All that a changeset's rewrites have led to. For a pruned one, those of its first parent. */
function latestVersions(repo: Repository, rev: Rev): Rev[] {
  const sets = rev === NULL_REV ? [] : successorSets(repo, repo.node(rev));
  if (sets.length) return sets.flatMap(({ nodes }) => nodes.map((node) => repo.changelog.rev(node)));
  return rev === NULL_REV ? [rev] : latestVersions(repo, repo.context(rev).p1.rev);
}

function homeOfOrphan(repo: Repository, orphan: Rev): Rev {
  const found = new Set(repo.parents(orphan).flatMap((parent) => latestVersions(repo, parent)));
  // `hg` lists a few numbers by their last three bits.
  const homes = [...found].sort((left, right) => (left & 7) - (right & 7));
  if (homes.length > 1)
    throw new HgError('STATE', `ambiguous automatic rebase: ${orphan} could end up on any of {${homes.join(', ')}}`);
  return homes[0]!;
}

/** May refuse the sources, before their destinations are looked for. */
type SourceCheck = (sources: Rev[]) => void;

/** Each source's destination, or else the message that says why there is nothing to do. */
type Selected = Map<Rev, Rev> | ByteString;

const allOnto = (sources: Rev[], destination: Rev) => new Map(sources.map((source) => [source, destination]));

function singleDestination(repo: Repository, revs: Rev[], { dest, allows }: RebaseSelection): Rev {
  return dest ? querySingle(repo, dest).rev : defaultDestination(repo, revs, allows);
}

function selectByBase(repo: Repository, selection: RebaseSelection, check: SourceCheck): Selected {
  const isGiven = selection.base.length > 0;
  const bases = [...queryRevs(repo, isGiven ? selection.base : ['.'])];
  if (!bases.length) return `empty "base" revision set - can't compute rebase set`;
  const destination = singleDestination(repo, bases, selection);
  requireCommitted(bases);
  if (destination === WORKING_REV) throw new ParseError('invalid argument for revspec');
  const roots = rootsOfBranches(repo, bases, destination);
  if (!roots.length) return whyNoBranch(repo, bases, destination, isGiven);
  const sources = visibleDescendants(repo, roots);
  check(sources);
  return allOnto(sources, destination);
}

function selectByOption(
  repo: Repository,
  selection: RebaseSelection,
  option: 'rev' | 'source',
  check: SourceCheck,
): Selected {
  const named = [...queryRevs(repo, selection[option])];
  if (!named.length) return `empty "${option}" revision set - nothing to rebase`;
  if (named.includes(WORKING_REV)) throw new HgError('INPUT', 'cannot rebase the working copy');
  const sources = option === 'rev' ? named : visibleDescendants(repo, named);
  check(sources);
  const dest = selection.dest?.replace(/\bALLSRC\b/g, `(${sources.join('+')})`) ?? '';
  if (selection.findsDestinations) return new Map(sources.map((source) => [source, homeOfOrphan(repo, source)]));
  const findShared = () => singleDestination(repo, sources, { ...selection, dest });
  // A bookmark, tag or branch that is called SRC wins over the placeholder.
  const shared = /\bSRC\b/.test(dest) ? attempt(findShared, 'UNKNOWN_REVISION') : findShared();
  return shared === undefined ? destinationsOf(repo, sources, dest) : allOnto(sources, shared);
}

export function selectMoves(repo: Repository, selection: RebaseSelection, check: SourceCheck): Selected {
  const option = (['rev', 'source'] as const).find((name) => selection[name].length);
  const moves = option ? selectByOption(repo, selection, option, check) : selectByBase(repo, selection, check);
  if (typeof moves === 'string') return moves;
  return moves.size ? moves : 'nothing to rebase - empty destination';
}
