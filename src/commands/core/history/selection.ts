/** Which changesets `log` and `grep` look at, and which files in each. */
import { parseDateRange } from '../../../foundation/base/date-parse';
import { HgError } from '../../../foundation/base/errors';
import { relativePath } from '../../../foundation/base/paths';
import { type ByteString, NULL_REV, type RepoPath, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { exactFiles, type Matcher } from '../../../foundation/match/matcher';
import type { PatternChoice } from '../../../foundation/match/patterns';
import { bookmarkRevset } from '../../../languages/revset/bookmark-revset';
import { ancestorSet } from '../../../languages/revset/generations';
import { quoteRevset } from '../../../languages/revset/parser';
import { keywordTest, userTest } from '../../../languages/revset/predicates/metadata';
import { lookUpSymbol } from '../../../languages/revset/predicates/names';
import { allRevs, matchFiles, queryRevs } from '../../../languages/revset/query';
import { RevSet, WalkedSet } from '../../../languages/revset/rev-set';
import { Changeset, type Context } from '../../../repository/changesets/context';
import { followFiles } from '../../../repository/files/file-history';
import { allParents, firstParent } from '../../../repository/files/file-version';
import { firstParentsOnly } from '../../../repository/graph/graph';
import { branchesOf } from '../../../repository/names/branches';
import type { Repository } from '../../../repository/repository';
import { workingParentRevs } from '../../../repository/working-parents';
import { changesetTest, filelogsSuffice, filelogTest, namesAnythingStored } from '../../framework/shared/touched-files';

export interface Selection {
  revs: RevSet;
  /** Set where no revision was given, so that no other option is looked at. */
  startsEmpty?: true;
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

const cannotFollow = (problem: string, path: RepoPath) => new HgError('STATE', `cannot follow ${problem}: "${path}"`);

/** Throws if the name is neither a file nor a folder in any of the changesets. */
function isFolderInChangesets(repo: Repository, revs: RevSet, path: RepoPath): boolean {
  const changesets = Array.from(revs, (rev) => repo.context(rev));
  const hasFolder = changesets.some(
    (context) => !context.has(path) && (context instanceof Changeset ? context : context.p1).manifest.hasFolder(path),
  );
  if (!hasFolder && !changesets.some((context) => context.has(path)))
    throw cannotFollow('file not in any of the specified revisions', path);
  return hasFolder;
}

/** Anything on disk that is not a tracked file counts as a folder. Throws for a file without history. */
function isFolderInWorkingDirectory(repo: Repository, path: RepoPath): boolean {
  const isTracked = repo.context(WORKING_REV).has(path);
  if (!isTracked && !repo.root.has(path)) throw cannotFollow('file not in parent revision', path);
  if (isTracked && !repo.store.filelog(path).length) throw cannotFollow('nonexistent file', path);
  return !isTracked;
}

/** Whether each changeset's list of files must be read, because a name is a pattern or a folder and has no filelog. */
function needsChangesets(
  repo: Repository,
  start: RevSet,
  matcher: Matcher,
  { specs, follow, readsChangesets }: FileCriteria,
): boolean {
  if (matcher.kind === 'all') return false;
  if (matcher.kind === 'pattern' || readsChangesets) return true;
  if (!follow) return !filelogsSuffice(repo, matcher);
  const isFolder = (path: RepoPath) =>
    specs.length ? isFolderInChangesets(repo, start, path) : isFolderInWorkingDirectory(repo, path);
  // Every name is checked, so that one that cannot be followed is reported even after a folder.
  return matcher.named.filter(isFolder).length > 0 && namesAnythingStored(repo, matcher);
}

function followedFiles(repo: Repository, start: RevSet, matcher: Matcher, firstParents: boolean): Selection {
  const warn = (path: RepoPath, reason: string) =>
    repo.ui.warn(`${relativePath(repo.ui.host.cwd, repo.root.join(path))}: ${reason}\n`);
  const versions = [...start]
    .map((rev) => repo.context(rev))
    .flatMap((context) => context.paths(matcher, warn).map((path) => context.file(path)));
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

function startingRevs(repo: Repository, { specs, follow }: FileCriteria): RevSet {
  const [parent] = workingParentRevs(repo);
  if (specs.length) return queryRevs(repo, specs);
  if (follow) return RevSet.of(parent === NULL_REV ? [] : [parent]);
  return allRevs(repo).reversed();
}

export function selectByFiles(repo: Repository, criteria: FileCriteria): Selection {
  const { files, follow } = criteria;
  let revs = startingRevs(repo, criteria);
  const matcher = matchFiles(repo.context(WORKING_REV), files);
  if (revs.first() === undefined) return { revs, startsEmpty: true, matcherAt: () => matcher };
  const readsChangesets = needsChangesets(repo, revs, matcher, criteria);
  if (follow && !readsChangesets && matcher.kind !== 'all')
    return followedFiles(repo, revs, matcher, follow === 'first');
  if (follow) revs = ancestorSet(follow === 'first' ? firstParentsOnly(repo) : repo, revs).sorted(true);
  if (matcher.kind !== 'all' && !criteria.keepsUntouched)
    revs = revs.filter(readsChangesets ? changesetTest(repo, matcher) : filelogTest(repo, files));
  return { revs, matcherAt: () => matcher };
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

function withoutAncestors(repo: Repository, revs: RevSet, names: ByteString[]): RevSet {
  if (!names.length) return revs;
  const heads = names.flatMap((name) => [...queryRevs(repo, [quoteRevset(name)])]);
  const pruned = ancestorSet(repo, heads);
  return revs.filter((rev) => !pruned.has(rev));
}

export function filterByMetadata(repo: Repository, start: RevSet, criteria: MetadataCriteria): RevSet {
  let revs = start;
  const keepAny = (tests: ((context: Context) => boolean)[]) => {
    if (tests.length) revs = revs.filter((rev) => tests.some((test) => test(repo.context(rev))));
  };
  if (criteria.noMerges) revs = revs.filter((rev) => repo.parents(rev).length < 2);
  if (criteria.onlyMerges) revs = revs.filter((rev) => repo.parents(rev).length > 1);
  const branches = criteria.branch.map((name) =>
    branchesOf(repo).has(name) ? name : repo.context(lookUpSymbol(repo, name)).branch,
  );
  keepAny(branches.map((name) => (context) => context.branch === name));
  // Of several wrong values, `hg` reports that of --prune first, or last if there is a date.
  if (!criteria.date) revs = withoutAncestors(repo, revs, criteria.prune);
  if (criteria.bookmark.length) revs = queryRevs(repo, criteria.bookmark.map(bookmarkRevset), revs);
  if (criteria.date) {
    const isWithin = parseDateRange(criteria.date, repo.ui.host.now());
    keepAny([({ date }) => isWithin(date.time)]);
    revs = withoutAncestors(repo, revs, criteria.prune);
  }
  keepAny(criteria.keyword.map((keyword) => keywordTest(keyword, repo)));
  keepAny(criteria.user.map((user) => userTest(`literal:${user}`, repo)));
  return revs;
}
