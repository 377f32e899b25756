/** Where `update` and `merge` go when they are not told. */
import { descending } from '../../foundation/base/collections';
import { HgError } from '../../foundation/base/errors';
import { type ByteString, NULL_REV, type Rev, WORKING_REV } from '../../foundation/base/types';
import { ancestors, isAncestor } from '../../repository/graph/graph';
import { topologicalHeads } from '../../repository/graph/topology';
import { activeBookmark, bookmarksAt, bookmarksOf } from '../../repository/names/bookmarks';
import { branchesOf } from '../../repository/names/branches';
import { obsoleteRevs, successorSets } from '../../repository/obsolescence/obsolescence';
import type { Repository } from '../../repository/repository';

/** `NAME@SUFFIX` is a divergent copy of the bookmark `NAME`. */
const stemOf = (bookmark: ByteString) => bookmark.split('@')[0];

/** Where an obsolete head leads: to its newest successor or, if it was pruned, to its newest ancestor that is not obsolete. */
function replacementOf(repo: Repository, rev: Rev): Rev | undefined {
  const obsolete = obsoleteRevs(repo);
  if (!obsolete.has(rev) || !topologicalHeads(repo).includes(rev)) return undefined;
  const nodes = successorSets(repo, repo.node(rev)).flatMap((set) => set.nodes);
  if (nodes.length) return nodes.map((node) => repo.findRev(node)!).sort(descending)[0];
  for (const ancestor of ancestors(repo, [rev])) if (!obsolete.has(ancestor)) return ancestor;
  return NULL_REV;
}

/** The newest head of a branch that descends from `parent`. An open head goes before a closed one. */
function newestHeadAbove(repo: Repository, branch: ByteString, parent: Rev): Rev | undefined {
  const { heads = [], openHeads = [] } = branchesOf(repo).get(branch) ?? {};
  const isAbove = (rev: Rev) => isAncestor(repo, parent, rev);
  return openHeads.findLast(isAbove) ?? heads.findLast(isAbove);
}

/** The newest open head of any branch, or else the newest closed one. */
function newestHead(repo: Repository): Rev | undefined {
  const heads = topologicalHeads(repo).toSorted(descending);
  return heads.find((rev) => !repo.context(rev).closesBranch) ?? heads[0];
}

/** An active bookmark that points elsewhere is the target. One at the parent moves along with the update. */
export function defaultUpdateTarget(
  repo: Repository,
  isClean: boolean,
): { rev: Rev; movesBookmark: boolean; bookmark?: ByteString } {
  const working = repo.context(WORKING_REV);
  const parent = working.p1.rev;
  const active = activeBookmark(repo);
  const marked = active === undefined ? undefined : bookmarksOf(repo).get(active)!;
  if (marked !== undefined && marked !== parent) {
    repo.ui.status(`updating to active bookmark ${active}\n`);
    return { rev: marked, movesBookmark: false, bookmark: active };
  }
  const name = isClean ? working.p1.branch : working.branch;
  const isFirstCheckout = name === 'default' && parent === NULL_REV;
  const rev =
    replacementOf(repo, parent) ??
    newestHeadAbove(repo, name, parent) ??
    (isFirstCheckout ? newestHead(repo) : undefined);
  return { rev: rev ?? parent, movesBookmark: marked !== undefined };
}

function mentionDivergent(repo: Repository, active: ByteString, parent: Rev): void {
  const bookmarks = bookmarksOf(repo);
  if (bookmarks.get(active) !== parent) return;
  const divergent = [...bookmarks].filter(([name, rev]) => stemOf(name) === stemOf(active) && rev !== parent);
  if (divergent.length) repo.ui.status(`${divergent.length} other divergent bookmarks for "${active}"\n`);
}

/** After an update without a revision, mentions the other heads and the divergent bookmarks. */
export function mentionOtherTargets(repo: Repository): void {
  const { ui } = repo;
  const { p1, branch } = repo.context(WORKING_REV);
  const active = activeBookmark(repo);
  if (active !== undefined) return mentionDivergent(repo, active, p1.rev);
  const { heads = [], openHeads = [] } = branchesOf(repo).get(branch) ?? {};
  const others = openHeads.filter((rev) => rev !== p1.rev);
  if (!heads.includes(p1.rev)) return;
  if (p1.closesBranch) {
    ui.warn(`no open descendant heads on branch "${branch}", updating to a closed head\n`);
    ui.warn(
      others.length
        ? `(committing will reopen the head, use 'hg heads .' to see ${others.length} other heads)\n`
        : `(committing will reopen branch "${branch}")\n`,
    );
  } else if (others.length) {
    ui.status(
      `updated to "${p1.shortName}: ${p1.description.split('\n')[0]}"\n${others.length} other heads for branch "${branch}"\n`,
    );
  }
}

function otherBookmarkHead(repo: Repository, active: ByteString): Rev {
  const revs = [...bookmarksOf(repo)].filter(([name]) => stemOf(name) === stemOf(active)).map(([, rev]) => rev);
  if (revs.length === 2) return revs[0] === bookmarksOf(repo).get(active) ? revs[1]! : revs[0]!;
  if (revs.length > 2)
    throw new HgError(
      'ABORT',
      'multiple matching bookmarks to merge - please merge with an explicit rev or bookmark',
      "run 'hg heads' to see all heads, specify rev with -r",
    );
  throw new HgError(
    'ABORT',
    'no matching bookmark to merge - please merge with an explicit rev or bookmark',
    "run 'hg heads' to see all heads, specify rev with -r",
  );
}

/** The one other head of the branch, or the active bookmark's divergent copy. */
export function defaultMergeTarget(repo: Repository): Rev {
  const active = activeBookmark(repo);
  if (active !== undefined) return otherBookmarkHead(repo, active);
  const { p1, branch } = repo.context(WORKING_REV);
  const heads = branchesOf(repo).get(branch)?.openHeads ?? [];
  const refuse = (message: string, hint?: string) => new HgError('ABORT', message, hint);
  if (!heads.includes(p1.rev)) {
    throw topologicalHeads(repo).length <= 1
      ? refuse('nothing to merge', "use 'hg update' instead")
      : refuse('working directory not at a head revision', "use 'hg update' or merge with an explicit revision");
  }
  const others = heads.filter((rev) => rev !== p1.rev);
  const unmarked = others.filter((rev) => !bookmarksAt(repo, rev).length);
  if (unmarked.length === 1) return unmarked[0]!;
  if (unmarked.length)
    throw refuse(
      `branch '${branch}' has ${others.length + 1} heads - please merge with an explicit rev`,
      "run 'hg heads .' to see heads, specify rev with -r",
    );
  if (others.length)
    throw refuse(
      'heads are bookmarked - please merge with an explicit rev',
      "run 'hg heads' to see all heads, specify rev with -r",
    );
  if (topologicalHeads(repo).length > 1)
    throw refuse(
      `branch '${branch}' has one head - please merge with an explicit rev`,
      "run 'hg heads' to see all heads, specify rev with -r",
    );
  throw refuse('nothing to merge');
}
