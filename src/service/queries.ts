import { decodeUtf8, fromText, toByteString, toReadableText, toText } from '../base/bytes';
import { byKey, lazy, RecentCache } from '../base/collections';
import { attempt, HgError } from '../base/errors';
import { normalizePath } from '../base/paths';
import { trim } from '../base/strings';
import { type NodeId, type Rev, WORKING_REV } from '../base/types';
import { isBinary } from '../kernel/texts';
import { ALL_FILES } from '../match/matcher';
import { present, presentPath } from '../repo/add-ons';
import { annotate } from '../repo/annotate';
import { activeBookmark, bookmarksOf } from '../repo/bookmarks';
import { branchesOf } from '../repo/branches';
import { pairFiles } from '../repo/changes';
import type { Context } from '../repo/context';
import { derived } from '../repo/derived';
import { followFiles } from '../repo/file-history';
import type { FileVersion } from '../repo/file-version';
import { lowest } from '../repo/graph';
import { edgeFinder } from '../repo/graph-edges';
import type { Repository } from '../repo/repository';
import { STATUS_KINDS } from '../repo/status';
import { tagsOf } from '../repo/tags';
import { revsetPredicates } from '../revset/predicates/index';
import { allRevs, matchFiles, queryRevs, querySingle } from '../revset/query';
import type { Revlog } from '../store/revlog';
import { decoderFor, describeFileDiff, fileType, identify, summarize } from './describe';
import { listFolder } from './folders';
import { GraphLanes } from './graph-lanes';
import { conflicts, describeRevision } from './insides';
import type { FileQuery, Page, Paging, RepoQueries, Revision } from './query-types';
import { activity, grep, overview, searchRevset } from './surveys';
import { linksIn } from './websub';

export type Queries = {
  [Name in keyof RepoQueries]: (
    repo: Repository,
    ...args: Parameters<RepoQueries[Name]>
  ) => Awaited<ReturnType<RepoQueries[Name]>>;
};

const USUAL_PAGE = 100;

function checkCount(name: string, value: number): void {
  if (value < 0 || !(Number.isInteger(value) || value === Infinity))
    throw new HgError('INPUT', `${name} must be a whole number from 0 up, not ${value}`);
}

function pageOf<Row, Item>(
  rows: readonly Row[],
  { offset = 0, limit }: Paging,
  usualLimit: number,
  describe: (row: Row) => Item,
): Page<Item> {
  checkCount('offset', offset);
  checkCount('limit', limit ?? 0);
  return { items: rows.slice(offset, offset + (limit ?? usualLimit)).map(describe), total: rows.length };
}

const contextOf = (repo: Repository, rev: Revision = 'tip') => querySingle(repo, fromText(String(rev)));

const toPath = (path = '') => normalizePath(fromText(path)).replace(/^\//, '');

function fileOf(repo: Repository, { rev, path }: FileQuery): [FileVersion, Context] {
  const context = contextOf(repo, rev);
  const shown = toPath(path);
  const stored = context.has(shown) ? shown : context.paths().find((one) => presentPath(repo, one) === shown);
  if (stored === undefined) throw new HgError('NO_SUCH_FILE', `${shown}: no such file in rev ${context.shortName}`);
  return [context.file(stored), context];
}

/** Scrolling asks for page after page of the same list. */
const recentLogs = derived(() => new RecentCache<string, { revs: Rev[]; lanes: GraphLanes }>(4));

function listChangesets(repo: Repository, spec: string | undefined, isGraph: boolean) {
  return recentLogs(repo).getOrAdd(`${isGraph} ${spec ?? ''}`, () => {
    const chosen = spec ? queryRevs(repo, [fromText(spec)]) : allRevs(repo).reversed();
    const revs = [...(isGraph ? chosen.sorted(true) : chosen)];
    const members = lazy(() => new Set(revs));
    return {
      revs,
      lanes: new GraphLanes(
        revs,
        edgeFinder(
          repo,
          (rev) => members().has(rev),
          lazy(() => lowest(revs)),
        ),
      ),
    };
  });
}

export const QUERIES: Queries = {
  log(repo, query = {}) {
    const { revs, lanes } = listChangesets(
      repo,
      query.search ? toText(searchRevset(repo, trim(fromText(query.search)))) : query.revs,
      !!query.graph,
    );
    const page = pageOf(revs, query, USUAL_PAGE, (rev) => summarize(repo, rev));
    const offset = query.offset ?? 0;
    if (query.graph)
      lanes.rows(offset, offset + page.items.length).forEach((row, index) => (page.items[index]!.graph = row));
    return page;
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

  tree: (repo, query = {}) =>
    pageOf(listFolder(contextOf(repo, query.rev), toPath(query.path)), query, Infinity, (entry) => entry),

  file(repo, query) {
    const [file, context] = fileOf(repo, query);
    const { path, data: whole } = present(context, file.path, file.data());
    const bytes = whole.slice(0, query.maxBytes);
    // A cut may fall inside a character.
    const content =
      bytes.length < whole.length
        ? toByteString(bytes).replace(/[\xc0-\xff][\x80-\xbf]{0,3}$/, '')
        : toByteString(bytes);
    const text = isBinary(bytes) ? undefined : decoderFor(query.encoding)(content);
    return {
      path: toText(path),
      type: fileType(context.flags(file.path)),
      size: whole.length,
      bytes: query.textOnly ? new Uint8Array() : bytes,
      text,
      isLegacy: text !== undefined && decodeUtf8(content) === undefined,
    };
  },

  diff(repo, query = {}) {
    checkCount('context', query.context ?? 0);
    const target = contextOf(repo, query.rev);
    const base = query.base === undefined ? target.p1 : contextOf(repo, query.base);
    const matcher = matchFiles(target, { patterns: query.paths?.map((path) => `path:${toPath(path)}`) });
    // Tracing copies reads files, and one that is damaged should not hide the others.
    const pairs =
      attempt(() => pairFiles(base, target, true, { matcher }), 'CORRUPT') ??
      pairFiles(base, target, false, { matcher });
    return pageOf(pairs, query, USUAL_PAGE, (pair) => describeFileDiff(base, target, pair, query));
  },

  annotate(repo, query) {
    const decode = decoderFor(query.encoding);
    return pageOf(annotate(fileOf(repo, query)[0]), query, Infinity, ({ text, version, line }) => {
      const { rev, node, user, date } = repo.context(version.rev);
      return {
        text: decode(text.replace(/\n$/, '')),
        rev,
        node,
        user: toReadableText(user),
        date,
        path: toText(version.path),
        line,
      };
    });
  },

  fileLog(repo, query) {
    const steps = [...followFiles([fileOf(repo, query)[0]])];
    return pageOf(steps, query, USUAL_PAGE, ([rev, [version]]) => ({
      ...summarize(repo, rev),
      path: toText(version!.path),
    }));
  },

  internals(repo, query = {}) {
    const context = contextOf(repo, query.rev);
    if (context.isWorking) throw new HgError('INPUT', 'the working directory is not stored', 'name a changeset');
    const { changelog, store } = repo;
    const describe = (revlog: Revlog, node: NodeId) => describeRevision(revlog, revlog.rev(node), query.maxBytes);
    const kept = context.changedFiles.filter((path) => context.has(path));
    return {
      changeset: describe(changelog, context.node),
      manifest: describe(store.manifestLog, changelog.record(context.rev).manifest),
      files: pageOf(kept, query, USUAL_PAGE, (path) => describe(store.filelog(path), context.file(path).node!)),
    };
  },

  conflicts,
  overview,
  activity,
  paths: (repo, query = {}) =>
    contextOf(repo, query.rev)
      .paths()
      .map((path) => toText(presentPath(repo, path))),
  predicates: () =>
    [...revsetPredicates]
      .sort(byKey)
      .flatMap(([name, { usage = '', summary }]) => (summary ? [{ name, usage, summary }] : [])),

  grep(repo, query) {
    const matches = grep(contextOf(repo, query.rev), query, (query.offset ?? 0) + (query.limit ?? USUAL_PAGE));
    return pageOf(matches, query, USUAL_PAGE, (match) => match);
  },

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
    };
  },

  status(repo, query = {}) {
    const working = repo.context(WORKING_REV);
    const status = working.statusSince(working.p1, ALL_FILES, {
      unknown: true,
      ignored: query.ignored,
      clean: query.clean,
    });
    const copies = working.pendingCopies();
    const rows = STATUS_KINDS.flatMap((kind) => status[kind].map((path) => ({ kind, path })));
    return pageOf(rows, query, Infinity, ({ kind, path }) => ({
      path: toText(path),
      status: kind,
      ...(copies.has(path) && { source: toText(copies.get(path)!) }),
    }));
  },
};
