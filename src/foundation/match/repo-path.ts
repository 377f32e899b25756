import { attempt, HgError } from '../base/errors';
import { checkPathLength } from '../base/limits';
import { basename, dirname, joinPath, parentFolders, pathBelow, relativePath, resolvePath } from '../base/paths';
import { quote } from '../base/strings';
import type { ByteString, RepoPath } from '../base/types';
import { resolveGiven } from '../vfs/disk';
import type { Folder } from '../vfs/folder';

/** Code points that macOS leaves out when it compares names, in UTF-8. */
const IGNORED_BY_HFS = /\xe2\x80[\x8c-\x8f\xaa-\xae]|\xe2\x81[\xaa-\xaf]|\xef\xbb\xbf/g;

/** Most paths have nothing that needs a closer look. */
const SUSPICIOUS = /^$|^\/|\/$|\.\.|\.hg|[~\\\x80-\xff]/i;

function isRepositoryFolder(name: ByteString): boolean {
  // Windows drops dots and spaces at a name's end, and a colon starts a stream of the same file.
  return /^\.hg[. ]*(:.*)?$/i.test(name.replace(IGNORED_BY_HFS, ''));
}

/** Refuses a path that would leave the working folder or enter `.hg`, by its text alone. */
export function checkPathText(path: RepoPath): void {
  checkPathLength(path.length);
  if (!SUSPICIOUS.test(path)) return;
  const parts = path.split('/');
  if (path.endsWith('/')) throw new HgError('INPUT', `path ends in directory separator: ${path}`);
  const isShortName = /^(hg|hg8b6c)~\d+$/i.test(parts[0]!);
  // On Windows, where a saved repository may go, a backslash separates folders too.
  const isEscape = path.includes('\\') && path.split(/[/\\]/).some((part) => part === '..' || isRepositoryFolder(part));
  if (!parts[0] || isEscape || isRepositoryFolder(parts[0]) || isShortName || parts.includes('..')) {
    throw new HgError('INPUT', `path contains illegal component: ${path}`);
  }
  const nested = parts.findIndex(isRepositoryFolder);
  if (nested > 0)
    throw new HgError('INPUT', `path '${path}' is inside nested repo ${quote(parts.slice(0, nested).join('/'))}`);
}

/** Also refuses a path that leads through a symlink or into a nested repository. `safeFolders` saves repeated looks. */
export function checkPath(root: Folder, path: RepoPath, safeFolders?: Set<RepoPath>): void {
  checkPathText(path);
  if (safeFolders?.has(dirname(path))) return;
  for (const folder of parentFolders(path).reverse()) {
    const kind = root.stat(folder)?.kind;
    if (kind === 'symlink') throw new HgError('ABORT', `path ${quote(path)} traverses symbolic link ${quote(folder)}`);
    if (kind !== 'directory') return;
    if (root.hasFolder(`${folder}/.hg`))
      throw new HgError('ABORT', `path '${path}' is inside nested repo ${quote(folder)}`);
    safeFolders?.add(folder);
  }
}

/** A path may reach the root by way of a symlink. */
function belowRealRoot(root: Folder, absolute: ByteString): RepoPath | undefined {
  for (
    let folder = absolute, rest = '';
    folder !== '/';
    rest = joinPath(basename(folder), rest), folder = dirname(folder)
  ) {
    if (attempt(() => root.vfs.realPath(folder), 'ENOENT', 'ENOTDIR', 'ELOOP', 'EACCES') === root.path) return rest;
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
