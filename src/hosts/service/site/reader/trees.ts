/** Which files and folders a changeset has. */
import { toText } from '../../../../foundation/base/bytes';
import { byKey } from '../../../../foundation/base/collections';
import { HgError } from '../../../../foundation/base/errors';
import { type RepoPath, type Rev, shortNode, type Text } from '../../../../foundation/base/types';
import { pathOfQuery, toPath } from '../../queries/arguments';
import { fileType } from '../../queries/contents';
import { folderEntries } from '../../queries/folder-entries';
import { pageOf } from '../../queries/paging';
import type { FileQuery, Page, Revision, TreeEntry, TreeQuery } from '../../queries/query-types';
import { ABSENT, entryKey, type FileState, pathInEntryKey, type SubrepoTimeline, type Timeline } from '../format';
import { fromJson } from '../frames';
import type { Row } from '../table';
import type { History } from './history';
import { resolve } from './revisions';
import { NeedsEngine, type Site } from './site';

/** The engine tells why the files of a damaged changeset cannot be listed. */
export async function resolveListed(site: Site, revision: Revision | undefined): Promise<Rev> {
  const [history, rev] = await Promise.all([site.history(), resolve(site, revision)]);
  if (history.unlisted.has(rev)) throw new NeedsEngine();
  return rev;
}

export function stateAt(history: History, rev: Rev, path: RepoPath, timeline?: Timeline): FileState | undefined {
  const [, version = ABSENT, flags = ''] = history.latestAt(rev, timeline) ?? [];
  return version === ABSENT ? undefined : [path, version, flags];
}

export const timelineOf = (site: Site, path: RepoPath) => site.record<Timeline>('paths', entryKey(path));

async function absence(site: Site, rev: Rev, path: RepoPath, kind: string): Promise<HgError> {
  const { node } = await site.logRecord(rev);
  return new HgError('NO_SUCH_FILE', `${path}: no such ${kind} in rev ${shortNode(node)}`);
}

export async function findFile(site: Site, query: FileQuery): Promise<{ rev: Rev; state: FileState }> {
  const path = pathOfQuery(query);
  const [rev, timeline] = await Promise.all([resolveListed(site, query.rev), timelineOf(site, path)]);
  // With a slash at its end, a key is that of a folder.
  const state = path.endsWith('/') ? undefined : stateAt(await site.history(), rev, path, timeline);
  if (!state) throw await absence(site, rev, path, 'file');
  return { rev, state };
}

/** Those of all files that there ever were, in the order of their paths. */
export async function allTimelines(site: Site): Promise<Row<Timeline>[]> {
  const rows = await site.recordsStartingWith<Timeline>('paths', '');
  const files = rows.filter(([key]) => !key.endsWith('/'));
  return files.map(([key, timeline]): Row<Timeline> => [pathInEntryKey(key), timeline]).sort(byKey);
}

export async function filesAt(site: Site, revision: Revision | undefined): Promise<FileState[]> {
  const [rev, timelines] = await Promise.all([resolveListed(site, revision), allTimelines(site)]);
  const history = await site.history();
  const states = timelines.map(([path, timeline]) => stateAt(history, rev, path, timeline));
  return states.filter((state) => state !== undefined);
}

export async function paths(site: Site, query: { rev?: Revision } = {}): Promise<Text[]> {
  return (await filesAt(site, query.rev)).map(([path]) => toText(path));
}

async function subrepoTimeline({ index, pieces }: Site): Promise<SubrepoTimeline> {
  return index.facts.subrepos ? fromJson(await pieces.get(index.facts.subrepos)) : [];
}

export async function tree(site: Site, query: TreeQuery = {}): Promise<Page<TreeEntry>> {
  const folder = toPath(query.path);
  const [rev, rows, pinned] = await Promise.all([
    resolveListed(site, query.rev),
    site.recordsStartingWith<Timeline>('paths', entryKey(folder && `${folder}/`)),
    subrepoTimeline(site),
  ]);
  const history = await site.history();
  const items = rows.flatMap(([key, timeline]): [RepoPath, TreeEntry['type']][] => {
    const state = stateAt(history, rev, pathInEntryKey(key), timeline);
    // A folder's path ends with a slash, which makes it a folder among the entries.
    return state ? [[state[0], fileType(state[2])]] : [];
  });
  const [, subrepos = [], cause] = history.latestAt(rev, pinned) ?? [];
  const entries = folderEntries(folder, items, subrepos);
  if (folder && !entries.length) throw await absence(site, rev, folder, 'folder');
  return { ...pageOf(entries, query, Infinity, (entry) => entry), ...(cause && { error: toText(cause) }) };
}
