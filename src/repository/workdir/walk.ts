import { FileError } from '../../foundation/base/errors';
import { dirname, parentFolders } from '../../foundation/base/paths';
import type { RepoPath } from '../../foundation/base/types';
import type { Matcher } from '../../foundation/match/matcher';
import { addOnsOf } from '../add-ons';
import type { Repository } from '../repository';
import type { StatusOptions } from '../changesets/status';
import type { FileKind, FileStat, Listed } from '../../foundation/vfs/vfs';
import { dirstateOf } from '../dirstate/dirstate';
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
  const top = root.join('x').slice(0, -1);
  return (path) => {
    const stat = isRealFolder(dirname(path)) ? root.vfs.stat(top + path) : undefined;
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

  const addUntracked = (path: RepoPath, listed: FileStat | undefined) => {
    try {
      found.set(path, listed ?? root.stat(path));
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      options.onBadFile?.(path, error.reason);
    }
  };

  const addOns = addOnsOf(repo);
  let knownCount = 0;
  const wantsOthers = options.unknown || options.ignored;
  const visit = (folder: RepoPath) => {
    let listing: Listed[] = [];
    try {
      listing = root.vfs.list(root.join(folder));
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      options.onBadFile?.(folder, error.reason);
    }
    if (folder && listing.some((item) => item[0] === '.hg' && item[1] === 'directory')) return;
    const prefix = folder && `${folder}/`;
    listing.forEach(({ 0: name, 1: kind, 2: stat }) => {
      const path = prefix + name;
      if (kind === 'directory') {
        if (path !== '.hg' && matcher.mayMatchBelow(path) && !isSkipped(path)) visit(path);
      } else if (kind !== 'other' && matcher.matches(path)) {
        const isKnown = dirstate.entries.has(path);
        if (isKnown && !found.has(path)) knownCount++;
        if (isKnown) found.set(path, stat ?? root.stat(path));
        else if (!isSkipped(path) && !addOns.some((addOn) => addOn.isOwnFile?.(path))) addUntracked(path, stat);
      }
    });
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
  if (wantsOthers && matcher.kind !== 'exact') {
    for (const folder of folders) if (options.ignored || !folder || !isIgnored(repo, folder)) visit(folder);
  }
  const addKnown = (path: RepoPath) => matcher.matches(path) && found.set(path, statOf(path));
  if (matcher.kind === 'exact') named.filter((path) => dirstate.entries.has(path)).forEach(addKnown);
  else if (knownCount < dirstate.entries.size)
    dirstate.entries.forEach((_, path) => (knownCount && found.has(path)) || addKnown(path));
  return found;
}
