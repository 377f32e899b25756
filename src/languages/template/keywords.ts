import { byKey } from '../../foundation/base/collections';
import { escapeBytes, firstLine } from '../../foundation/base/strings';
import { type ByteString, type Rev, shortNode, WORKING_REV } from '../../foundation/base/types';
import { namedPaths } from '../../foundation/config/paths';
import { diffOptionsFromConfig } from '../../foundation/diff/configured';
import { countChanges, totalChanges } from '../../foundation/diff/diffstat';
import { bisectLabel } from '../../repository/graph/bisect-state';
import { activeBookmark, bookmarksAt } from '../../repository/names/bookmarks';
import { classifyChangedFiles, patchesBetween } from '../../repository/changesets/changes';
import type { Context } from '../../repository/changesets/context';
import { recordedCopies } from '../../repository/changesets/copies';
import { changesSince, latestTag } from '../../repository/names/latest-tag';
import { namespaces } from '../../repository/names/names';
import { phaseName, phaseOf } from '../../repository/names/phases';
import { changesetId, graphSymbol, notableParents } from '../../repository/changesets/presentation';
import { compareContexts, STATUS_KINDS, STATUS_LETTERS } from '../../repository/changesets/status';
import { changedSubrepos } from '../../repository/changesets/subrepo-state';
import { tagsAt } from '../../repository/names/tags';
import { childrenOf } from '../../repository/graph/topology';
import { exactFiles } from '../../foundation/match/matcher';
import { DEFAULT_BRANCH } from '../../repository/store/changelog';
import { copiesList, filesList, namesList, styledList } from './lists';
import { OBSOLESCENCE_KEYWORDS } from './obsolescence';
import { type Keyword, ofChangeset, type Scope } from './scope';
import { Collection, DateValue, dictOf, Item, toText, type Value } from './values';

const ONE_LINE_SUMMARY = [
  '{separate(" ", label("oneline-summary.changeset", "{rev}:{node|short}"),',
  ` join(filter(namespaces % "{ifeq(namespace, 'branches', '', join(names % "{label('oneline-summary.{namespace}', name)}", ' '))}"), ' '))}`,
  ' "{label("oneline-summary.desc", desc|firstline)}"',
].join('');

export const BUILT_IN_TEMPLATES = { _onelinesummary: ONE_LINE_SUMMARY };

/** The changesets as items whose keywords `%` can use. */
export function changesetItems(contexts: readonly Context[], show: (context: Context) => ByteString): Item[] {
  return contexts.map((context) => new Item(context.rev, { context }, () => show(context)));
}

export function latestTagList(scope: Scope, context: Context, pattern?: ByteString): Collection {
  const found = latestTag(context.repo, context.rev, pattern);
  const changes = () => changesSince(context.repo, context.rev, found);
  return namesList(scope, found.tags, { name: 'latesttag', separator: ':' }, (tag) => ({
    tag,
    latesttag: tag,
    distance: found.distance,
    changes,
  }));
}

function parentItem(context: Context): Item {
  return new Item(dictOf([]), { context }, () => changesetId(context));
}

function manifestItem({ repo, record, node }: Context, scope: Scope): Item {
  const rev: Rev = repo.store.manifestLog.findRev(record.manifest) ?? WORKING_REV;
  const fields = { rev, node: record.manifest };
  const show = () =>
    scope.library.has('manifest')
      ? scope.library.render('manifest', scope.with({ fields }))
      : `${rev}:${repo.ui.isDebug ? fields.node : shortNode(fields.node)}`;
  return new Item(show(), { fields: { ...fields, originalnode: node }, context: null });
}

function namespacesOf({ repo, rev }: Context, scope: Scope): Collection {
  const items = Array.from(namespaces, ([namespace, space]) => {
    const names = namesList(scope, space.namesAt(repo, rev), { name: 'name' });
    return new Item(names, { fields: { namespace, names, builtin: true, colorname: space.singular } }, () => namespace);
  });
  return styledList(scope, items, { name: 'namespace', keys: [...namespaces.keys()] });
}

/** A keyword about the file that the `path` field names. */
function ofFile(summary: string, value: (context: Context, path: ByteString) => Value): Keyword {
  return ofChangeset(summary, (context, scope) => {
    const path = scope.field('path');
    return path === undefined ? null : value(context, toText(path));
  });
}

const user = ofChangeset('The author, unchanged.', (context) => context.user);
const changedFiles = (kind: 'added' | 'modified' | 'removed', name: string) =>
  ofChangeset(`The files that were ${kind}.`, (context, scope) =>
    filesList(scope, classifyChangedFiles(context)[kind], name),
  );

const KEYWORDS: Record<string, Keyword> = {
  ...OBSOLESCENCE_KEYWORDS,
  user,
  author: user,
  rev: ofChangeset('The revision number.', ({ rev }) => rev),
  negrev: ofChangeset('The revision number, counted back from the end.', ({ repo, rev, isWorking }) =>
    rev < 0 || isWorking ? null : rev - repo.length,
  ),
  node: ofChangeset('The hash, 40 hex digits.', ({ node }) => node),
  date: ofChangeset(
    'When it was committed. Use a filter to make it readable.',
    ({ date }) => new DateValue(date, '.0'),
  ),
  desc: ofChangeset('The description.', ({ description }) => description.replace(/^[ \t-\r]+|[ \t-\r]+$/g, '')),
  branch: ofChangeset('The named branch.', ({ branch }) => branch),
  branches: ofChangeset('', ({ branch }, scope) =>
    namesList(scope, branch === DEFAULT_BRANCH ? [] : [branch], { name: 'branch', plural: 'branches' }),
  ),
  phase: ofChangeset('The name of the phase.', ({ repo, rev }) => phaseName(repo, rev)),
  phaseidx: ofChangeset('The number of the phase.', ({ repo, rev }) => phaseOf(repo, rev)),
  tags: ofChangeset('Its tags.', ({ repo, rev }, scope) => namesList(scope, tagsAt(repo, rev), { name: 'tag' })),
  bookmarks: ofChangeset("Its bookmarks. Inside %, 'active' is the active one.", (context, scope) => {
    const { repo } = context;
    const names = (context.isWorking ? context.parents : [context]).flatMap(({ rev }) => bookmarksAt(repo, rev));
    const active = activeBookmark(repo) ?? null;
    return namesList(scope, names, { name: 'bookmark' }, (bookmark) => ({ bookmark, active, current: active }));
  }),
  activebookmark: ofChangeset('The active bookmark, if it is here.', ({ repo, rev, isWorking }) => {
    const active = activeBookmark(repo) ?? '';
    return isWorking || bookmarksAt(repo, rev).includes(active) ? active : '';
  }),
  namespaces: ofChangeset('Its bookmarks, tags and branch, by kind.', namespacesOf),
  p1: ofChangeset('The first parent, as in {p1.node}.', ({ p1 }) => parentItem(p1)),
  p2: ofChangeset('The second parent.', ({ p2 }) => parentItem(p2)),
  p1rev: ofChangeset('', ({ p1 }) => p1.rev),
  p2rev: ofChangeset('', ({ p2 }) => p2.rev),
  p1node: ofChangeset('', ({ p1 }) => p1.node),
  p2node: ofChangeset('', ({ p2 }) => p2.node),
  parents: ofChangeset('The parents, unless the only one is the revision before.', (context, scope) => {
    const items = changesetItems(notableParents(context), changesetId);
    const list = styledList(scope, items, { name: 'parent', holdsNumbers: true });
    if (scope.library.has('parent')) return list;
    return new Collection(() => items, {
      holdsNumbers: true,
      show: () => items.map((item) => `${item.show()} `).join(''),
    });
  }),
  children: ofChangeset('The children, as rev:hash.', ({ repo, rev }, scope) => {
    const names = childrenOf(repo, rev).map((child) => `${child}:${shortNode(repo.node(child))}`);
    return namesList(scope, names, { name: 'children' }, (child) => ({ child }));
  }),
  manifest: ofChangeset('', manifestItem),
  extras: ofChangeset('The extra fields, with key and value.', ({ extra }, scope) => {
    const pairs = [...extra].sort(byKey);
    const items = pairs.map(
      ([key, value]) => new Item(value, { fields: { key, value } }, () => `${key}=${escapeBytes(value)}`),
    );
    return styledList(scope, items, { name: 'extra', separator: '', keys: pairs.map(([key]) => key) });
  }),
  files: ofChangeset('The files that were added, modified or removed.', (context, scope) =>
    filesList(scope, context.changedFiles, 'file'),
  ),
  file_adds: changedFiles('added', 'file_add'),
  file_mods: changedFiles('modified', 'file_mod'),
  file_dels: changedFiles('removed', 'file_del'),
  file_copies: ofChangeset('The copied files, with name and source.', (context, scope) =>
    copiesList(scope, recordedCopies(context)),
  ),
  file_copies_switch: ofChangeset('The copied files, if --copies was given.', (context, scope) =>
    copiesList(scope, scope.field('_showscopies') ? recordedCopies(context) : []),
  ),
  diffstat: ofChangeset('The size of the change, as files: +added/-removed.', (context) => {
    const { ui } = context.repo;
    const patches = patchesBetween(context.p1, context, { ...diffOptionsFromConfig(ui.config, true), noBinary: true });
    const files = Array.from(patches, ([, patch]) => countChanges(patch, ''));
    const { added, removed } = totalChanges(files);
    return `${files.length}: +${added}/-${removed}`;
  }),
  latesttag: ofChangeset('The global tags of the latest tagged ancestor.', (context, scope) =>
    latestTagList(scope, context),
  ),
  latesttagdistance: ofChangeset(
    'The longest path to the latest tag.',
    ({ repo, rev }) => latestTag(repo, rev).distance,
  ),
  changessincelatesttag: ofChangeset('How many ancestors the latest tag lacks.', ({ repo, rev }) =>
    changesSince(repo, rev, latestTag(repo, rev)),
  ),
  bisect: ofChangeset('Its state in a bisection.', ({ repo, rev }) => bisectLabel(repo, rev) ?? null),
  subrepos: ofChangeset('The subrepositories that changed.', (context, scope) =>
    namesList(scope, changedSubrepos(context), { name: 'subrepo' }),
  ),
  graphnode: ofChangeset('Its symbol in a graph.', graphSymbol),
  onelinesummary: ofChangeset('A summary in one line.', (_, scope) =>
    firstLine(scope.library.render('_onelinesummary', scope)),
  ),
  size: ofFile('', (context, path) => (context.has(path) ? context.file(path).size : null)),
  status: ofFile('', (context, path) => {
    const status = compareContexts(context.p1, context, exactFiles([path]), {
      unknown: true,
      ignored: true,
      clean: true,
    });
    const kind = STATUS_KINDS.find((candidate) => status[candidate].length);
    return kind ? STATUS_LETTERS[kind] : null;
  }),
  graphwidth: { summary: 'The width of the graph beside it, or 0.', value: () => 0 },
  index: { summary: 'The position in the output or the list, from 0.', value: () => null },
  reporoot: { summary: 'The top folder of the repository.', value: ({ repo }) => repo?.root.path },
  termwidth: { summary: 'The width of the terminal.', value: ({ ui }) => ui.columns },
  verbosity: {
    summary: 'debug, quiet, verbose, or nothing.',
    value: ({ ui }) => (ui.isDebug ? 'debug' : ui.isQuiet ? 'quiet' : ui.isVerbose ? 'verbose' : ''),
  },
  envvars: {
    summary: '',
    value({ ui }) {
      const exported = ui.config
        .list('experimental', 'exportableenviron')
        .filter((name) => ui.host.env[name] !== undefined);
      return dictOf(exported.sort().map((name) => [name, ui.host.env[name]!]));
    },
  },
  peerurls: {
    summary: 'The locations in [paths], with name and url.',
    value({ ui }) {
      const paths = namedPaths(ui.config, ui.host).sort((left, right) => (left.name < right.name ? -1 : 1));
      const items = paths.map(({ name, location, options }) => {
        const fields = { name, url: location, ...Object.fromEntries(options) };
        return new Item(new Item(location, { fields }), { fields }, () => `${name}=${location}`);
      });
      return new Collection(() => items, { keys: paths.map(({ name }) => name) });
    },
  },
};

/** Higher layers and extensions add their own. */
export const templateKeywords = new Map(Object.entries(KEYWORDS));
