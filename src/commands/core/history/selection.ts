/** Which changesets `log` and `grep` look at, and which files in each. */
import { parseDateRange } from '../../../foundation/base/date-parse';
import { HgError } from '../../../foundation/base/errors';
import { type ByteString, NULL_REV, type RepoPath, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { exactFiles, type Matcher } from '../../../foundation/match/matcher';
import type { PatternChoice } from '../../../foundation/match/patterns';
import { branchesOf } from '../../../repository/names/branches';
import { Changeset, type Context } from '../../../repository/changesets/context';
import { followFiles, linkedRevs } from '../../../repository/files/file-history';
import { allParents, firstParent } from '../../../repository/files/file-version';
import { firstParentsOnly } from '../../../repository/graph/graph';
import { resolveSymbol } from '../../../repository/names/names';
import type { Repository } from '../../../repository/repository';
import { workingParentRevs } from '../../../repository/working-parents';
import { ancestorSet } from '../../../languages/revset/generations';
import { quoteRevset } from '../../../languages/revset/parser';
import { keywordTest, userTest } from '../../../languages/revset/predicates/metadata';
import { allRevs, matchFiles, queryRevs } from '../../../languages/revset/query';
import { RevSet, WalkedSet } from '../../../languages/revset/rev-set';

export interface Selection {
  revs: RevSet;
  matcherAt: (context: Context) => Matcher;
}

export interface FileCriteria {
  specs: readonly ByteString[];
  files: PatternChoice;
  follow?: 'all' | 'first';
  /** Look at each changeset's list of files, which is slower than filelogs but shows removals. */
  readsChangesets?: boolean;
  /** Keep changesets that touch none of the files. */
  keepsUntouched?: boolean;
}

/** Whether filelogs cannot answer, because a name is a pattern or a folder. Complains of files that cannot be followed. */
function needsChangesets(
  repo: Repository,
  start: RevSet,
  matcher: Matcher,
  { specs, follow, readsChangesets }: FileCriteria,
): boolean {
  if (matcher.kind === 'all') return false;
  if (matcher.kind === 'pattern' || readsChangesets) return true;
  const refuse = (problem: string, path: RepoPath) => new HgError('STATE', `cannot follow ${problem}: "${path}"`);
  const isFolder = (path: RepoPath) => {
    if (!follow) return !repo.store.filelog(path).length;
    if (specs.length) {
      const changesets = Array.from(start, (rev) => repo.context(rev));
      const hasFolder = changesets.some(
        (context) =>
          !context.has(path) && (context instanceof Changeset ? context : context.p1).manifest.hasFolder(path),
      );
      if (!hasFolder && !changesets.some((context) => context.has(path)))
        throw refuse('file not in any of the specified revisions', path);
      return hasFolder;
    }
    if (!repo.context(WORKING_REV).has(path)) {
      if (!repo.root.has(path)) throw refuse('file not in parent revision', path);
      return true;
    }
    if (!repo.store.filelog(path).length) throw refuse('nonexistent file', path);
    return false;
  };
  return matcher.named.filter(isFolder).length > 0;
}

function followedFiles(repo: Repository, start: RevSet, matcher: Matcher, firstParents: boolean): Selection {
  const versions = [...start]
    .map((rev) => repo.context(rev))
    .flatMap((context) => context.paths(matcher).map((path) => context.file(path)));
  const pathsAt = new Map<Rev, RepoPath[]>();
  function* walk() {
    for (const [rev, found] of followFiles(versions, firstParents ? firstParent : allParents)) {
      pathsAt.set(
        rev,
        found.map(({ path }) => path),
      );
      yield rev;
    }
  }
  return { revs: new WalkedSet(walk(), true), matcherAt: ({ rev }) => exactFiles(pathsAt.get(rev) ?? []) };
}

export function selectByFiles(repo: Repository, criteria: FileCriteria): Selection {
  const { specs, files, follow } = criteria;
  const [parent] = workingParentRevs(repo);
  let revs = specs.length
    ? queryRevs(repo, specs)
    : follow
      ? RevSet.of(parent === NULL_REV ? [] : [parent])
      : allRevs(repo).reversed();
  const matcher = matchFiles(repo.context(WORKING_REV), files);
  if (revs.first() === undefined) return { revs, matcherAt: () => matcher };
  const readsChangesets = needsChangesets(repo, revs, matcher, criteria);
  if (follow && !readsChangesets && matcher.kind !== 'all')
    return followedFiles(repo, revs, matcher, follow === 'first');
  if (follow) revs = ancestorSet(follow === 'first' ? firstParentsOnly(repo) : repo, revs).sorted(true);
  if (matcher.kind !== 'all' && !criteria.keepsUntouched) {
    const touches = ({ changedFiles }: Context) => changedFiles.some((path) => matcher.matches(path));
    const linked = new Set(readsChangesets ? [] : matcher.named.flatMap((path) => linkedRevs(repo, path)));
    revs = revs.filter((rev) => (readsChangesets ? touches(repo.context(rev)) : linked.has(rev)));
  }
  return { revs, matcherAt: () => matcher };
}

/** What only a bookmark leads to: its ancestors, without those of other heads and bookmarks. */
export function bookmarkRevset(name: ByteString): ByteString {
  const own = `bookmark(${quoteRevset(`literal:${name}`)})`;
  return `ancestors(${own}) - ancestors(head() and not ${own}) - ancestors(bookmark() and not ${own})`;
}

export interface MetadataCriteria {
  branch: ByteString[];
  bookmark: ByteString[];
  keyword: ByteString[];
  user: ByteString[];
  prune: ByteString[];
  date?: ByteString;
  noMerges?: boolean;
  onlyMerges?: boolean;
}

export function filterByMetadata(repo: Repository, start: RevSet, criteria: MetadataCriteria): RevSet {
  let revs = start;
  const keepAny = (tests: ((context: Context) => boolean)[]) => {
    if (tests.length) revs = revs.filter((rev) => tests.some((test) => test(repo.context(rev))));
  };
  if (criteria.noMerges) revs = revs.filter((rev) => repo.parents(rev).length < 2);
  if (criteria.onlyMerges) revs = revs.filter((rev) => repo.parents(rev).length > 1);
  if (criteria.bookmark.length) revs = queryRevs(repo, criteria.bookmark.map(bookmarkRevset), revs);
  if (criteria.prune.length) {
    const pruned = ancestorSet(
      repo,
      criteria.prune.flatMap((spec) => [...queryRevs(repo, [quoteRevset(spec)])]),
    );
    revs = revs.filter((rev) => !pruned.has(rev));
  }
  const branches = criteria.branch.map((name) =>
    branchesOf(repo).has(name) ? name : repo.context(resolveSymbol(repo, name)).branch,
  );
  keepAny(branches.map((name) => (context) => context.branch === name));
  if (criteria.date) {
    const isWithin = parseDateRange(criteria.date, repo.ui.host.now());
    keepAny([({ date }) => isWithin(date.time)]);
  }
  keepAny(criteria.keyword.map((keyword) => keywordTest(keyword, repo)));
  keepAny(criteria.user.map((user) => userTest(`literal:${user}`, repo)));
  return revs;
}
