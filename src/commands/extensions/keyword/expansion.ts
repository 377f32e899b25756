/** In the files that `[keyword]` chooses, `$Name$` is stored and `$Name: value $` is checked out. */
import { type Bytes, toBytes, toByteString } from '../../../foundation/base/bytes';
import { lazy } from '../../../foundation/base/collections';
import { escapeRegExp } from '../../../foundation/base/regexp';
import { firstLine } from '../../../foundation/base/strings';
import type { ByteString, RepoPath } from '../../../foundation/base/types';
import type { Ui } from '../../../foundation/ui/ui';
import { literalTemplate } from '../../../languages/template/choice';
import type { Changeset, Context } from '../../../repository/changesets/context';
import { derived } from '../../../repository/derived';
import { dirstateOf } from '../../../repository/dirstate/dirstate';
import type { Repository } from '../../../repository/repository';
import { encodeForStore } from '../../../repository/workdir/filters';
import { setState } from '../../../repository/workdir/tracking';
import { includingMatcher, NO_FILES } from '../patterns';
import { extensionSetting } from '../settings';

/** The date filters that keyword templates may use. */
const DATE_FILTERS = {
  utcdate: { isUtc: true, format: '%Y/%m/%d %H:%M:%S' },
  svnutcdate: { isUtc: true, format: '%Y-%m-%d %H:%M:%SZ' },
  svnisodate: { isUtc: false, format: '%Y-%m-%d %H:%M:%S %1%2 (%a, %d %b %Y)' },
};

type DateFilter = keyof typeof DATE_FILTERS;

/** The keywords of CVS or of Subversion, each with a template for the value that those systems give it. */
export function usualMaps({ config }: Ui): [ByteString, ByteString][] {
  const revision = '{node|short}';
  const author = '{author|user}';
  const rcsName = '{file|basename},v';
  const rcsPath = '{root}/{file},v';
  const date = (filter: DateFilter) => `{date|${filter}}`;
  const identity = (file: string, filter: DateFilter) => [file, revision, date(filter), author].join(' ');
  if (extensionSetting(config, 'keywordset.svn')) {
    const lastChange = { Revision: revision, Author: author, Date: date('svnisodate') };
    const longNames = { LastChangedRevision: revision, LastChangedBy: author, LastChangedDate: lastChange.Date };
    return Object.entries({ ...lastChange, ...longNames, Id: identity(rcsName, 'svnutcdate') });
  }
  const lastChange = { Revision: revision, Author: author, Date: date('utcdate') };
  const fileNames = { RCSfile: rcsName, RCSFile: rcsName, Source: rcsPath };
  return Object.entries({
    ...lastChange,
    ...fileNames,
    Id: identity(rcsName, 'utcdate'),
    Header: identity(rcsPath, 'utcdate'),
  });
}

export const mapsOf = (ui: Ui) =>
  new Map(ui.config.items('keywordmaps').length ? ui.config.items('keywordmaps') : usualMaps(ui));

export function patternsOf({ ui }: Repository, isIgnored: boolean): ByteString[] {
  return ui.config
    .items('keyword')
    .flatMap(([pattern, value]) => ((value === 'ignore') === isIgnored ? [pattern] : []));
}

const settingsOf = derived((repo) => {
  const maps = mapsOf(repo.ui);
  const chosen = patternsOf(repo, false);
  const names = [...maps.keys()].map(escapeRegExp).join('|');
  return {
    maps,
    matcher: chosen.length ? includingMatcher(repo, chosen, ['.hg*', ...patternsOf(repo, true)]) : NO_FILES,
    bare: new RegExp(`\\$(${names})\\$`, 'g'),
    expanded: new RegExp(`\\$(${names}): [^$\\n\\r]*? \\$`, 'g'),
  };
});

export const isChosen = (repo: Repository, path: RepoPath) => settingsOf(repo).matcher.matches(path);

const isCandidate = (repo: Repository, path: RepoPath, data: Bytes) => isChosen(repo, path) && !data.includes(0);

export function shrink(repo: Repository, path: RepoPath, data: Bytes): Bytes {
  return isCandidate(repo, path, data)
    ? toBytes(toByteString(data).replace(settingsOf(repo).expanded, '$$$1$$'))
    : data;
}

/** Rewrites the date filters as calls of the core's template functions. */
function withoutDateFilters(template: ByteString): ByteString {
  return template.replace(/\{date\|(utcdate|svnutcdate|svnisodate)\}/g, (_, name: DateFilter) => {
    const { isUtc, format } = DATE_FILTERS[name];
    return `{date(${isUtc ? 'localdate(date, "UTC")' : 'date'}, "${format}")}`;
  });
}

function valueOf(context: Context, path: RepoPath, template: ByteString): ByteString {
  const { repo } = context;
  const plain = withoutDateFilters(template);
  const { templater, main } = literalTemplate(repo.ui.withoutColor(), repo, plain);
  return firstLine(templater.show(main, { context, fields: { file: path, root: repo.root.path } }));
}

/** `source` gives the changeset whose values are filled in. It is asked only if there is a keyword. */
export function expand(repo: Repository, path: RepoPath, data: Bytes, source: () => Context): Bytes {
  if (!isCandidate(repo, path, data)) return data;
  const { maps, bare } = settingsOf(repo);
  const context = lazy(source);
  const fill = (_: string, name: string) => `$${name}: ${valueOf(context(), path, maps.get(name)!)} $`;
  return toBytes(toByteString(data).replace(bare, fill));
}

/** The changeset that last changed a file of `context`. */
export const lastChangeOf = (context: Changeset, path: RepoPath) =>
  context.repo.unfiltered.context(context.file(path).linkRev);

/** As in `hg`, the version that a copy starts with stays bare. */
export function expandAsIn(context: Changeset, path: RepoPath, data: Bytes): Bytes {
  const { repo } = context;
  if (!context.has(path) || context.flags(path) === 'l' || !isCandidate(repo, path, data)) return data;
  const filelog = repo.store.filelog(path);
  if (filelog.copySource(filelog.rev(context.file(path).node))) return data;
  return expand(repo, path, data, () => lastChangeOf(context, path));
}

const hasKeywords = (repo: Repository, path: RepoPath, data: Bytes) =>
  isCandidate(repo, path, data) && toByteString(data).search(settingsOf(repo).bare) >= 0;

/** Gives the keywords of working files the values of `sourceOf`, or without it takes their values out. */
export function rewrite(repo: Repository, paths: RepoPath[], sourceOf?: (path: RepoPath) => Context): void {
  const { ui, root } = repo;
  for (const path of paths.filter((one) => isChosen(repo, one) && root.stat(one)?.kind === 'file')) {
    // As in `hg`, the file keeps what the [encode] filters make of it.
    const bare = shrink(repo, path, encodeForStore(repo, path, root.read(path)!));
    if (!hasKeywords(repo, path, bare)) continue;
    ui.note(`overwriting ${path} ${sourceOf ? 'expanding' : 'shrinking'} keywords\n`);
    root.vfs.write(root.join(path), sourceOf ? expand(repo, path, bare, () => sourceOf(path)) : bare);
    const entry = dirstateOf(repo).entries.get(path);
    // The size that the dirstate knows would make the file seem modified.
    if (entry?.shape) setState(repo, path, entry);
  }
}
