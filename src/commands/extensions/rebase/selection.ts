import { attempt, HgError } from '../../../foundation/base/errors';
import { type ByteString, NULL_REV, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { activeBookmark, bookmarksAt, bookmarksOf } from '../../../repository/names/bookmarks';
import { branchesOf } from '../../../repository/names/branches';
import { between, commonAncestor, descendants, isAncestor, rootsOf } from '../../../repository/graph/graph';
import { Repository } from '../../../repository/repository';
import { topologicalHeads } from '../../../repository/graph/topology';
import { queryRevs, querySingle } from '../../../languages/revset/query';

/** Which changesets a rebase moves, and where to. */
export interface RebaseSelection {
  rev: ByteString[];
  source: ByteString[];
  base: ByteString[];
  dest: ByteString | undefined;
  /** Where a destination that is not given may lie. */
  allows?: (rev: Rev) => boolean;
}

/** The branch has no other head to go to. */
export class NoDestination extends HgError {}

const HEADS_HINT = "run 'hg heads' to see all heads, specify destination with -d";

export function defaultDestination(
  repo: Repository,
  sources: Rev[],
  allows: RebaseSelection['allows'] = () => true,
): Rev {
  const none = (message: string, hint: string) => new NoDestination('ABORT', message, hint);
  const active = activeBookmark(repo);
  if (active !== undefined) {
    const twins = [...bookmarksOf(repo)].filter(
      ([name]) => name !== active && name.split('@')[0] === active.split('@')[0],
    );
    const ending = 'to rebase - please rebase to an explicit rev or bookmark';
    if (twins.length > 1) throw new HgError('ABORT', `multiple matching bookmarks ${ending}`, HEADS_HINT);
    if (!twins.length) throw none(`no matching bookmark ${ending}`, HEADS_HINT);
    return twins[0]![1];
  }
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
  const heads = (branchesOf(repo).get(branch)?.openHeads ?? []).filter((rev) => !above.has(rev));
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
  throw none('nothing to rebase', "use 'hg update' instead");
}

const visibleDescendants = (repo: Repository, revs: Rev[]) =>
  [...descendants(repo, revs)].filter((rev) => repo.isVisible(rev));

/** All that has grown from where the bases left the destination's history, or else why that is nothing. */
function branchedOff(repo: Repository, bases: Rev[], destination: Rev, isGiven: boolean): Rev[] | ByteString {
  const forks = bases.map((base) => commonAncestor(repo, base, destination));
  const roots = forks.includes(NULL_REV)
    ? []
    : bases.flatMap((base, at) =>
        between(repo, [forks[at]!], [base]).filter((rev) => repo.parents(rev).includes(forks[at]!)),
      );
  if (roots.length) return visibleDescendants(repo, roots);
  const [names, target] = [
    bases.map((rev) => repo.context(rev).shortName).join('+'),
    repo.context(destination).shortName,
  ];
  if (bases.join() === String(destination))
    return `nothing to rebase - ${isGiven ? `${target} is both "base" and` : 'working directory parent is also'} destination`;
  if (!bases.every((base) => isAncestor(repo, base, destination)))
    return `nothing to rebase from ${names} to ${target}`;
  return `nothing to rebase - ${isGiven ? `"base" ${names}` : 'working directory parent'} is already an ancestor of destination ${target}`;
}

/** In a destination, `SRC` is each changeset in turn and `ALLSRC` all of them. */
function destinationsOf(repo: Repository, sources: Rev[], spec: ByteString): Map<Rev, Rev> {
  const { ui } = repo;
  const found = new Map<Rev, Rev>();
  for (const source of sources) {
    const [destination, other] = queryRevs(repo, [
      spec.replace(/\bALLSRC\b/g, `(${sources.join('+')})`).replace(/\bSRC\b/g, `rev(${source})`),
    ]);
    if (other !== undefined)
      throw new HgError('INPUT', `rebase destination for ${repo.context(source).shortName} is not unique`);
    if (destination === undefined) ui.note(`skipping ${repo.context(source).shortName} - empty destination\n`);
    else found.set(source, destination);
  }
  return found;
}

/** Each source's destination, or else why there is nothing to do. */
export function selectMoves(
  repo: Repository,
  { rev, source, base, dest, allows }: RebaseSelection,
): Map<Rev, Rev> | ByteString {
  const kind = rev.length ? 'rev' : source.length ? 'source' : 'base';
  const named = [...queryRevs(repo, { rev, source, base: base.length ? base : ['.'] }[kind])];
  if (!named.length)
    return `empty "${kind}" revision set - ${kind === 'base' ? "can't compute rebase set" : 'nothing to rebase'}`;
  if (named.includes(WORKING_REV) && kind !== 'base') throw new HgError('INPUT', 'cannot rebase the working copy');
  const destinationFor = (revs: Rev[]) => (dest ? querySingle(repo, dest).rev : defaultDestination(repo, revs, allows));
  const ofBase = kind === 'base' ? destinationFor(named) : undefined;
  const sources =
    ofBase !== undefined
      ? branchedOff(repo, named, ofBase, base.length > 0)
      : kind === 'rev'
        ? named
        : visibleDescendants(repo, named);
  if (typeof sources === 'string') return sources;
  const shared =
    ofBase ??
    (/\b(ALL)?SRC\b/.test(dest ?? '')
      ? attempt(() => destinationFor(sources), 'UNKNOWN_REVISION')
      : destinationFor(sources));
  const moves =
    shared === undefined ? destinationsOf(repo, sources, dest!) : new Map(sources.map((one) => [one, shared]));
  if ([...moves.values()].includes(WORKING_REV)) throw new HgError('INPUT', 'cannot rebase onto the working copy');
  return moves.size ? moves : 'nothing to rebase - empty destination';
}
