import { FileError } from '../base/errors';
import { dirname, parentFolders } from '../base/paths';
import type { RepoPath } from '../base/types';
import type { Matcher } from '../match/matcher';
import type { Repository } from '../repo/repository';
import type { StatusOptions } from '../repo/status';
import type { FileKind, FileStat } from '../vfs/vfs';
import { dirstateOf } from './dirstate';
import { ignoreMatcher } from './ignore';

const isFile = (kind: FileKind | undefined) => kind === 'file' || kind === 'symlink';

/** Whether a file is ignored, by its own name or a folder's. */
export function isIgnored(repo: Repository, path: RepoPath): boolean {
  const ignore = ignoreMatcher(repo);
  return ignore.matches(path) || parentFolders(path).some((folder) => ignore.matches(folder));
}

/** A file's state, unless it is missing or lies behind a symlink. */
export function workingStatter({ root }: Repository): (path: RepoPath) => FileStat | undefined {
  const realFolders = new Map([['', true]]);
  const isRealFolder = (folder: RepoPath): boolean => {
    if (!realFolders.has(folder))
      realFolders.set(
        folder,
        folder !== '/' && isRealFolder(dirname(folder)) && root.stat(folder)?.kind === 'directory',
      );
    return realFolders.get(folder)!;
  };
  return (path) => {
    const stat = isRealFolder(dirname(path)) ? root.stat(path) : undefined;
    return isFile(stat?.kind) ? stat : undefined;
  };
}

/**
 * The matching files that the dirstate knows or that were named, and with the options also the others in the working
 * folder. A file that is missing there has no state.
 */
export function walkWorkingFolder(
  repo: Repository,
  matcher: Matcher,
  options: StatusOptions,
): Map<RepoPath, FileStat | undefined> {
  const { root } = repo;
  const dirstate = dirstateOf(repo);
  const statOf = workingStatter(repo);
  const found = new Map<RepoPath, FileStat | undefined>();
  const isSkipped = (path: RepoPath) => !options.ignored && ignoreMatcher(repo).matches(path);

  const visit = (folder: RepoPath) => {
    let listing: [string, FileKind][] = [];
    try {
      listing = root.vfs.list(root.join(folder));
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      options.onBadFile?.(folder, error.reason);
    }
    if (folder && listing.some(([name, kind]) => name === '.hg' && kind === 'directory')) return;
    for (const [name, kind] of listing) {
      const path = folder ? `${folder}/${name}` : name;
      if (kind === 'directory') {
        if (path !== '.hg' && matcher.mayMatchBelow(path) && !isSkipped(path)) visit(path);
      } else if (isFile(kind) && !dirstate.entries.has(path) && matcher.matches(path) && !isSkipped(path)) {
        found.set(path, root.stat(path));
      }
    }
  };

  const named = [...new Set(matcher.named)].sort();
  const folders = named.includes('') || !named.length ? [''] : [];
  for (const path of folders.length ? [] : named) {
    const stat = root.stat(path);
    if (stat?.kind === 'directory') folders.push(path);
    else if (isFile(stat?.kind)) found.set(path, stat);
    else if (stat) options.onBadFile?.(path, 'unsupported file type (type is unknown)');
    else if (!dirstate.entries.has(path) && !dirstate.hasFolder(path)) {
      const isBelowFile = parentFolders(path).some((folder) => root.stat(folder)?.kind === 'file');
      options.onBadFile?.(path, isBelowFile ? 'Not a directory' : 'No such file or directory');
    }
  }
  for (const path of found.keys()) if (!matcher.matches(path)) found.delete(path);
  if ((options.unknown || options.ignored) && matcher.kind !== 'exact') {
    for (const folder of folders) if (options.ignored || !folder || !isIgnored(repo, folder)) visit(folder);
  }
  for (const path of matcher.kind === 'exact' ? named : dirstate.entries.keys()) {
    if (dirstate.entries.has(path) && matcher.matches(path)) found.set(path, statOf(path));
  }
  return found;
}
