/** Ways to ask for the states of many working files. */
import { attempt } from '../../foundation/base/errors';
import { dirname } from '../../foundation/base/paths';
import type { RepoPath } from '../../foundation/base/types';
import type { FileKind, FileStat } from '../../foundation/vfs/vfs';
import type { Repository } from '../repository';

export const isFile = (kind: FileKind | undefined) => kind === 'file' || kind === 'symlink';

export type Statter = (path: RepoPath) => FileStat | undefined;

/** What the path leads to, whatever its kind. */
export function plainStatter({ root }: Repository): Statter {
  // The root with its closing slash, which is cheaper to put before each path than `join` is to call.
  const top = root.join('x').slice(0, -1);
  return (path) => attempt(() => root.vfs.stat(top + path), 'ELOOP');
}

/** Says whether a folder and all above it pass a test, which is made once for each. */
export function folderChecker(passes: (folder: RepoPath) => boolean): (folder: RepoPath) => boolean {
  const known = new Map([['', true]]);
  const check = (folder: RepoPath): boolean => {
    if (!known.has(folder)) known.set(folder, folder !== '/' && check(dirname(folder)) && passes(folder));
    return known.get(folder)!;
  };
  return check;
}

export function statterWithoutLinks(repo: Repository): Statter {
  const isReal = folderChecker((folder) => repo.root.stat(folder)?.kind === 'directory');
  const statOf = plainStatter(repo);
  return (path) => (isReal(dirname(path)) ? statOf(path) : undefined);
}

export function onlyFiles(statOf: Statter): Statter {
  return (path) => {
    const stat = statOf(path);
    return isFile(stat?.kind) ? stat : undefined;
  };
}

/** A file's state, unless it is missing or lies behind a symlink. */
export function workingStatter(repo: Repository): Statter {
  return onlyFiles(statterWithoutLinks(repo));
}
