/** A folder's entries as a query's result. Nothing here needs an open repository. */
import { toText } from '../../../foundation/base/bytes';
import { byKey } from '../../../foundation/base/collections';
import { joinPath, pathBelow } from '../../../foundation/base/paths';
import { splitOnce } from '../../../foundation/base/strings';
import type { ByteString, RepoPath } from '../../../foundation/base/types';
import type { TreeEntry } from './query-types';

type Kind = Pick<TreeEntry, 'type' | 'subrepo'>;

export type Subrepos = [path: RepoPath, subrepo: NonNullable<TreeEntry['subrepo']>][];

/** Folders come first. `items` may lie at any depth, and outside the folder. */
export function folderEntries(
  folder: RepoPath,
  items: Iterable<[path: RepoPath, type: TreeEntry['type']]>,
  subrepos: Subrepos,
): TreeEntry[] {
  const kinds = new Map<ByteString, Kind>();
  const add = (path: RepoPath, kind: Kind) => {
    const [name, rest] = splitOnce(pathBelow(folder, path) ?? '', '/');
    if (name) kinds.set(name, rest === undefined ? kind : { type: 'directory' });
  };
  for (const [path, type] of items) add(path, { type });
  for (const [path, subrepo] of subrepos) add(path, { type: 'directory', subrepo });
  const isFolder = ([, { type }]: [ByteString, Kind]) => Number(type === 'directory');
  return [...kinds]
    .sort((left, right) => isFolder(right) - isFolder(left) || byKey(left, right))
    .map(([name, kind]) => ({ name: toText(name), path: toText(joinPath(folder, name)), ...kind }));
}
