import type { RepoPath } from '../../foundation/base/types';
import type { FileChange } from '../../foundation/diff/file-patch';

/** A file's name on each side. A missing name is a file that was added or removed. */
export interface FilePair {
  before?: RepoPath;
  after?: RepoPath;
  copy?: FileChange['copy'];
}

export interface PathChanges {
  added: ReadonlySet<RepoPath>;
  removed: ReadonlySet<RepoPath>;
  /** The sources of added files. */
  copies: ReadonlyMap<RepoPath, RepoPath>;
}

/** Pairs the paths that differ, in their order. Of the copies of a removed file, the first is its rename. */
export function pairPaths(paths: readonly RepoPath[], { added, removed, copies }: PathChanges): FilePair[] {
  const sources = new Set(copies.values());
  const renamed = new Set<RepoPath>();
  return paths.toSorted().flatMap((path): FilePair[] => {
    if (removed.has(path)) return sources.has(path) ? [] : [{ before: path }];
    if (!added.has(path)) return [{ before: path, after: path }];
    const source = copies.get(path);
    if (source === undefined) return [{ after: path }];
    const isRename = removed.has(source) && !renamed.has(source);
    renamed.add(source);
    return [{ before: source, after: path, copy: isRename ? 'rename' : 'copy' }];
  });
}
