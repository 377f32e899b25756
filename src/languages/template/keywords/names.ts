/** Keywords for branches, bookmarks and tags. */
import { lazy } from '../../../foundation/base/collections';
import type { ByteString } from '../../../foundation/base/types';
import type { Context } from '../../../repository/changesets/context';
import { activeBookmark, bookmarksAt } from '../../../repository/names/bookmarks';
import { changesSince, latestTag } from '../../../repository/names/latest-tag';
import { namespaces } from '../../../repository/names/names';
import { tagsAt } from '../../../repository/names/tags';
import { DEFAULT_BRANCH } from '../../../repository/store/changelog';
import { namesList, styledList } from '../lists';
import { type Keyword, ofChangeset, type Scope } from '../scope';
import { Item, type Value } from '../values';

const BUILT_IN_NAMESPACES = ['bookmarks', 'tags', 'branches'];

/** The working directory has the bookmarks of its parents. */
export function bookmarksShownAt(context: Context): readonly ByteString[] {
  const owners = context.isWorking ? context.parents : [context];
  return owners.flatMap(({ repo, rev }) => bookmarksAt(repo, rev));
}

export function branchUnlessDefault({ branch }: Context): ByteString[] {
  return branch === DEFAULT_BRANCH ? [] : [branch];
}

function bookmarkList(context: Context, scope: Scope): Value {
  const active = activeBookmark(context.repo) ?? null;
  const fieldsOf = (bookmark: Value) => ({ bookmark, active, current: active });
  return namesList(scope, bookmarksShownAt(context), { name: 'bookmark' }, fieldsOf);
}

function activeBookmarkAt(context: Context): Value {
  const active = activeBookmark(context.repo);
  return bookmarksShownAt(context).find((name) => name === active) ?? '';
}

function namespaceList({ repo, rev }: Context, scope: Scope): Value {
  const items = Array.from(namespaces, ([namespace, kind]) => {
    const fieldsOf = (name: Value) => ({ name, [kind.singular]: name });
    const names = namesList(scope, kind.namesAt(repo, rev), { name: 'name' }, fieldsOf);
    const fields = { namespace, names, builtin: BUILT_IN_NAMESPACES.includes(namespace), colorname: kind.singular };
    return new Item(names, { fields }, () => namespace);
  });
  return styledList(scope, items, { name: 'namespace', keys: [...namespaces.keys()] });
}

/** The tags of the latest ancestor that has one matching the pattern. */
export function latestTagList(scope: Scope, { repo, rev }: Context, pattern?: ByteString): Value {
  const latest = latestTag(repo, rev, pattern);
  const changes = lazy(() => changesSince(repo, rev, latest));
  const fieldsOf = (tag: Value) => ({ tag, latesttag: tag, distance: latest.distance, changes });
  return namesList(scope, latest.tags, { name: 'latesttag', separator: ':' }, fieldsOf);
}

export const NAME_KEYWORDS: Record<string, Keyword> = {
  branch: ofChangeset('The named branch.', ({ branch }) => branch),
  closesbranch: ofChangeset('Whether it closes a head of its branch.', ({ closesBranch }) => closesBranch),
  branches: ofChangeset('', (context, scope) =>
    namesList(scope, branchUnlessDefault(context), { name: 'branch', plural: 'branches' }),
  ),
  bookmarks: ofChangeset("Its bookmarks. Inside %, 'active' is the active one.", bookmarkList),
  activebookmark: ofChangeset('The active bookmark, if it is here.', activeBookmarkAt),
  currentbookmark: ofChangeset('', activeBookmarkAt),
  tags: ofChangeset('Its tags.', ({ repo, rev }, scope) => namesList(scope, tagsAt(repo, rev), { name: 'tag' })),
  namespaces: ofChangeset('Its bookmarks, tags and branch, by kind.', namespaceList),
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
};
