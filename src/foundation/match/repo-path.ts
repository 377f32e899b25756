/** Turns typed paths into paths from a repository's root, and refuses those that are not safe to use. */
import { attempt, type ErrorCode, HgError } from '../base/errors';
import { checkPathLength } from '../base/limits';
import { basename, dirname, joinPath, parentFolders, pathBelow, relativePath, resolvePath } from '../base/paths';
import { quote } from '../base/strings';
import type { ByteString, RepoPath } from '../base/types';
import { resolveGiven } from '../vfs/disk';
import type { Folder } from '../vfs/folder';

/** Code points that macOS leaves out when it compares names, in UTF-8. */
const IGNORED_BY_HFS = /\xe2\x80[\x8c-\x8f\xaa-\xae]|\xe2\x81[\xaa-\xaf]|\xef\xbb\xbf/g;

/** A quick test that most paths fail, which spares them the full check. */
const SUSPICIOUS = /^$|^\/|\/$|\.\.|\.hg|[~\\\x80-\xff]/i;

function isRepositoryFolder(name: ByteString): boolean {
  // Windows drops dots and spaces at a name's end, and a colon starts a stream of the same file.
  return /^\.hg[. ]*(:.*)?$/i.test(name.replace(IGNORED_BY_HFS, ''));
}

/** Windows gives `.hg` a second, short name such as `HG~1`. */
const SHORT_NAME_OF_REPOSITORY = /^(hg|hg8b6c)~\d+(\/|$)/i;

/** Whether the path is absolute or empty, climbs with `..`, or leads into this repository's own `.hg`. */
function leavesWorkingFolder(path: RepoPath, names: ByteString[]): boolean {
  if (!names[0] || names.includes('..')) return true;
  if (isRepositoryFolder(names[0]) || SHORT_NAME_OF_REPOSITORY.test(path)) return true;
  // On Windows, where a saved repository may go, a backslash separates folders too.
  return path.includes('\\') && path.split(/[/\\]/).some((name) => name === '..' || isRepositoryFolder(name));
}

function insideNestedRepository(code: ErrorCode, path: RepoPath, nestedRoot: RepoPath): HgError {
  return new HgError(code, `path '${path}' is inside nested repo ${quote(nestedRoot)}`);
}

/** Refuses a path that would leave the working folder or enter `.hg`, by its text alone. */
export function checkPathText(path: RepoPath): void {
  checkPathLength(path.length);
  if (!SUSPICIOUS.test(path)) return;
  if (path.endsWith('/')) throw new HgError('INPUT', `path ends in directory separator: ${path}`);
  const names = path.split('/');
  if (leavesWorkingFolder(path, names)) throw new HgError('INPUT', `path contains illegal component: ${path}`);
  const nested = names.findIndex(isRepositoryFolder);
  if (nested > 0) throw insideNestedRepository('INPUT', path, names.slice(0, nested).join('/'));
}

/** Whether the path, by its text alone, stays in the working folder and out of every `.hg`. */
export function isWorkingPath(path: RepoPath): boolean {
  const names = path.split('/');
  return !leavesWorkingFolder(path, names) && !names.some(isRepositoryFolder);
}

/**
 * Like `checkPathText`, but also looks at the disk, and refuses a path that leads through a symlink or into a nested
 * repository. `safeFolders` remembers the folders that passed, for later calls.
 */
export function checkPath(root: Folder, path: RepoPath, safeFolders?: Set<RepoPath>): void {
  checkPathText(path);
  if (safeFolders?.has(dirname(path))) return;
  for (const folder of parentFolders(path).reverse()) {
    const kind = root.stat(folder)?.kind;
    if (kind === 'symlink') throw new HgError('ABORT', `path ${quote(path)} traverses symbolic link ${quote(folder)}`);
    if (kind !== 'directory') return;
    if (root.hasFolder(`${folder}/.hg`)) throw insideNestedRepository('ABORT', path, folder);
    safeFolders?.add(folder);
  }
}

/** For a path that reaches the root by way of a symlink: the part that follows the root. */
function belowRealRoot(root: Folder, absolute: ByteString): RepoPath | undefined {
  let rest = '';
  for (let folder = absolute; folder !== '/'; folder = dirname(folder)) {
    const real = attempt(() => root.vfs.realPath(folder), 'ENOENT', 'ENOTDIR', 'ELOOP', 'EACCES');
    if (real === root.path) return rest;
    rest = joinPath(basename(folder), rest);
  }
  return undefined;
}

/** Turns what a user typed into a path from the root. `cwd` is absolute. */
export function toRepoPath(root: Folder, cwd: ByteString, name: ByteString, looksAtDisk = true): RepoPath {
  const absolute = resolveGiven(root.vfs, cwd, name);
  const path = pathBelow(root.path, absolute) ?? belowRealRoot(root, absolute);
  if (path === undefined) {
    const fromRoot = cwd === root.path ? undefined : pathBelow(root.path, resolvePath(root.path, name));
    const hint = fromRoot === undefined ? undefined : `consider using '--cwd ${relativePath(cwd, root.path)}'`;
    throw new HgError('ABORT', `${name} not under root '${root.path}'`, hint);
  }
  if (path && looksAtDisk) checkPath(root, path);
  else if (path) checkPathText(path);
  return path;
}
