import { fromText, toReadableText, toText } from '../../../foundation/base/bytes';
import { byKey, RecentCache } from '../../../foundation/base/collections';
import { attempt, hasCode, HgError } from '../../../foundation/base/errors';
import { trim } from '../../../foundation/base/strings';
import { type ByteString, type NodeId, type RepoPath, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { allPredicates } from '../../../languages/revset/predicates/index';
import { allRevs, matchFiles, searchRevs, querySingle } from '../../../languages/revset/query';
import { present, presentPath } from '../../../repository/add-ons';
import { pairFiles } from '../../../repository/changesets/changes';
import type { Context } from '../../../repository/changesets/context';
import { derived } from '../../../repository/derived';
import type { FileVersion } from '../../../repository/files/file-version';
import { forgetDamage } from '../../../repository/integrity/damage';
import { activeBookmark, bookmarksOf } from '../../../repository/names/bookmarks';
import { branchesOf } from '../../../repository/names/branches';
import { tagsOf } from '../../../repository/names/tags';
import type { Repository } from '../../../repository/repository';
import type { Revlog } from '../../../repository/store/revlog';
import { pathOfQuery, toPath } from './arguments';
import { briefOf } from './brief';
import { describeContent } from './contents';
import { causesIn, knownLoss, PartialReading, reportOf } from './damage-reports';
import { describeFileDiff, identify, summarize } from './describe';
import { annotateFile, logOfFile } from './file-histories';
import { listFolder } from './folders';
import { type GraphLanes, lanesAmong } from './graph-lanes';
import { describeRevision } from './insides';
import { checkCount, pageOf, USUAL_PAGE } from './paging';
import type { FileQuery, RepoQueries, Revision } from './query-types';
import { grep, searchChangesets, searchFiles, searchRevset } from './searches';
import { activity, overview } from './surveys';
import { linksIn } from './websub';
import { conflicts, workingStatus } from './working-state';

export type Queries = {
  [Name in keyof RepoQueries]: (
    repo: Repository,
    ...args: Parameters<RepoQueries[Name]>
  ) => Awaited<ReturnType<RepoQueries[Name]>>;
};

/** Refuses a name whose search skipped damaged changesets, as it may have found the wrong one or none. */
function contextOf(repo: Repository, rev: Revision = 'tip'): Context {
  forgetDamage(repo, 'search');
  const name = fromText(String(rev));
  const refuseFor = (cause: ByteString | undefined) => {
    if (cause) throw new HgError('CORRUPT', `cannot find revision '${name}': ${cause}`);
  };
  try {
    const context = querySingle(repo, name);
    refuseFor(causesIn(repo, 'search')[0]);
    // As text, a number past the last revision would be taken for the start of a hash.
    if (typeof rev === 'number' && rev >= repo.length && rev !== context.rev)
      throw new HgError('UNKNOWN_REVISION', `unknown revision '${rev}'`);
    return context;
  } catch (error) {
    if (hasCode(error, 'UNKNOWN_REVISION', 'INPUT', 'ABORT'))
      refuseFor(knownLoss(repo) ?? causesIn(repo, 'search', 'tags', 'branches', 'bookmarks')[0]);
    throw error;
  }
}

function fileOf(repo: Repository, query: FileQuery | undefined): [FileVersion, Context] {
  const shown = pathOfQuery(query);
  const context = contextOf(repo, query?.rev);
  const stored = context.has(shown) ? shown : context.paths().find((one) => presentPath(repo, one) === shown);
  if (stored === undefined) throw new HgError('NO_SUCH_FILE', `${shown}: no such file in rev ${context.shortName}`);
  return [context.file(stored), context];
}

/** Scrolling asks for page after page of the same list. */
const recentLogs = derived(() => new RecentCache<string, { revs: Rev[]; lanes: GraphLanes; skipped: ByteString[] }>(4));

function listChangesets(repo: Repository, spec: string | undefined, isGraph: boolean) {
  return recentLogs(repo).getOrAdd(`${isGraph} ${spec ?? ''}`, () => {
    forgetDamage(repo, 'search');
    const chosen = spec ? searchRevs(repo, fromText(spec)) : allRevs(repo).reversed();
    const revs = [...(isGraph ? chosen.sorted(true) : chosen)];
    return { revs, skipped: causesIn(repo, 'search'), lanes: lanesAmong(repo, revs) };
  });
}

export const QUERIES: Queries = {
  log(repo, query = {}) {
    const { revs, lanes, skipped } = listChangesets(
      repo,
      query.search ? toText(searchRevset(repo, trim(fromText(query.search)))) : query.revs,
      !!query.graph,
    );
    const page = pageOf(revs, query, USUAL_PAGE, (rev) => summarize(repo, rev));
    const offset = query.offset ?? 0;
    const rows = query.graph ? lanes.rows(offset, offset + page.items.length) : [];
    for (const [index, row] of rows.entries()) page.items[index]!.graph = row;
    const labels = causesIn(repo, 'tags', 'bookmarks', 'phases', 'markers');
    return { ...page, ...reportOf(knownLoss(repo), ...skipped, ...labels) };
  },

  changeset(repo, revision) {
    const context = contextOf(repo, revision);
    const record = attempt(() => context.record, 'CORRUPT');
    return {
      ...summarize(repo, context.rev),
      children: [...repo.revs(context.rev + 1)]
        .filter((rev) => repo.parents(rev).includes(context.rev))
        .map((child) => identify(repo, child)),
      files: record?.files.map(toText) ?? [],
      links: linksIn(repo.ui, record?.description ?? ''),
      extra: Object.fromEntries([...(record?.extra ?? [])].map((pair) => pair.map(toReadableText))),
    };
  },

  tree(repo, query = {}) {
    const { entries, cause } = listFolder(contextOf(repo, query.rev), toPath(query.path));
    return { ...pageOf(entries, query, Infinity, (entry) => entry), ...reportOf(cause) };
  },

  file(repo, query) {
    const [file, context] = fileOf(repo, query);
    const { path, data } = present(context, file.path, file.data());
    return describeContent(path, context.flags(file.path), data, query);
  },

  diff(repo, query = {}) {
    checkCount('context', query.context ?? 0);
    const target = contextOf(repo, query.rev);
    const base = query.base === undefined ? target.p1 : contextOf(repo, query.base);
    const matcher = matchFiles(target, { patterns: query.paths?.map((path) => `path:${toPath(path)}`) });
    // Tracing copies reads files, and one that is damaged should not hide the others.
    const tracing = new PartialReading();
    const pairs =
      tracing.read(() => pairFiles(base, target, true, { matcher })) ?? pairFiles(base, target, false, { matcher });
    const page = pageOf(pairs, query, USUAL_PAGE, (pair) => describeFileDiff(base, target, pair, query));
    return { ...page, ...reportOf(tracing.cause && `copies cannot be traced: ${tracing.cause}`) };
  },

  annotate: (repo, query) => annotateFile(repo, fileOf(repo, query)[0], query),
  fileLog: (repo, query) => logOfFile(repo, fileOf(repo, query)[0], query),

  briefFileLog(repo, query) {
    const page = QUERIES.fileLog(repo, query);
    return { ...page, items: page.items.map((entry) => ({ ...briefOf(entry), path: entry.path })) };
  },

  internals(repo, query = {}) {
    const context = contextOf(repo, query.rev);
    if (context.isWorking) throw new HgError('INPUT', 'the working directory is not stored', 'name a changeset');
    const { changelog, store } = repo;
    const describe = (name: ByteString, open: () => Revlog, node: NodeId) =>
      describeRevision(name, open, node, query.maxBytes);
    const manifest = describe('00manifest', () => store.manifestLog, changelog.record(context.rev).manifest);
    const kept = manifest.error ? [] : context.changedFiles.filter((path) => context.has(path));
    const describeFile = (path: RepoPath) =>
      describe(`data/${path}`, () => store.filelog(path), context.file(path).node!);
    return {
      changeset: describe('00changelog', () => changelog, context.node),
      manifest,
      files: pageOf(kept, query, USUAL_PAGE, describeFile),
    };
  },

  conflicts,
  overview,
  activity,
  paths: (repo, query = {}) =>
    contextOf(repo, query.rev)
      .paths()
      .map((path) => toText(presentPath(repo, path))),
  predicates: ({ ui }) =>
    [...allPredicates(ui)]
      .sort(byKey)
      .flatMap(([name, { usage = '', summary }]) => (summary ? [{ name, usage, summary }] : [])),

  search: searchChangesets,
  grep: (repo, query) => grep(contextOf(repo, query?.rev), query),
  searchFiles: (repo, query) => searchFiles(contextOf(repo, query?.rev), query),

  refs(repo) {
    const ref = (name: string, rev: Rev) => ({ name: toReadableText(name), ...identify(repo, rev) });
    const newestFirst = (left: { rev: number }, right: { rev: number }) => right.rev - left.rev;
    return {
      branches: Array.from(branchesOf(repo), ([name, { tip, heads, openHeads }]) => ({
        ...ref(name, tip),
        closed: !openHeads.length,
        heads,
      })).sort(newestFirst),
      tags: Array.from(tagsOf(repo), ([name, { rev, type }]) => ({ ...ref(name, rev), local: type === 'local' })).sort(
        newestFirst,
      ),
      bookmarks: [...bookmarksOf(repo)]
        .sort(byKey)
        .map(([name, rev]) => ({ ...ref(name, rev), active: name === activeBookmark(repo) })),
      workingParents: repo.parents(WORKING_REV).map((rev) => identify(repo, rev)),
      ...reportOf(knownLoss(repo), ...causesIn(repo, 'branches', 'tags', 'bookmarks', 'markers', 'working parents')),
    };
  },

  status: workingStatus,
};
