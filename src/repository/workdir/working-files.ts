/** Writing in the working folder. No path may leave it or enter `.hg`, and nothing is written through a symlink. */
import { type Bytes, toByteString } from '../../foundation/base/bytes';
import { attempt, FileError, HgError } from '../../foundation/base/errors';
import { dirname, joinPath, parentFolders, pathBelow, relativePath } from '../../foundation/base/paths';
import { quote } from '../../foundation/base/strings';
import type { ByteString, FileFlags, RepoPath } from '../../foundation/base/types';
import { checkPath, checkPathText, isWorkingPath } from '../../foundation/match/repo-path';
import type { Repository } from '../repository';
import { keepsFlags, resolveGiven } from '../../foundation/vfs/disk';
import { Folder } from '../../foundation/vfs/folder';
import type { FileKind, Vfs } from '../../foundation/vfs/vfs';
import { dirstateOf } from '../dirstate/dirstate';
import { OWNER_EXECUTES } from '../dirstate/dirstate-entry';
import { decodeForWorkingFolder } from './filters';

const ALL_READ = 0o444;
const ALL_EXECUTE = 0o111;

/** An executable file may be run by whoever may read it. */
function modeFor(current: number, isExecutable: boolean): number {
  return isExecutable ? current | ((current & ALL_READ) >> 2) : current & ~ALL_EXECUTE;
}

/** Returns whether it was a folder, and is now removed. */
function removeIfEmpty(root: Folder, folder: RepoPath): boolean {
  const remove = () => {
    if (root.stat(folder)?.kind !== 'directory') return false;
    root.vfs.remove(root.join(folder));
    return true;
  };
  return attempt(remove, 'ENOTEMPTY', 'EEXIST', 'EACCES', 'EPERM') ?? false;
}

/** Why nothing has the path. */
export function missingFileError(root: Folder, path: RepoPath): FileError {
  const isBelowFile = parentFolders(path).some(
    (folder) => root.has(folder) && !root.hasFolder(folder) && leadsSomewhere(root, folder),
  );
  return new FileError(isBelowFile ? 'ENOTDIR' : 'ENOENT', root.join(path));
}

/** Writes files, and remembers which folders it has found safe. */
export class WorkingFiles {
  private readonly safeFolders = new Set<RepoPath>();

  /** With `removesBehindLinks`, a file may be deleted by way of a symlink that stays in the working folder. */
  constructor(
    private readonly repo: Repository,
    private readonly options: { removesBehindLinks?: boolean } = {},
  ) {}

  write(path: RepoPath, stored: Bytes, wanted: FileFlags): void {
    this.writeAsIs(path, decodeForWorkingFolder(this.repo, path, stored), wanted);
  }

  /** Without the filters of `[decode]`. */
  writeAsIs(path: RepoPath, data: Bytes, wanted: FileFlags): void {
    const { root } = this.repo;
    const { vfs } = root;
    const flags = keepsFlags(vfs) ? wanted : '';
    checkPath(root, path, this.safeFolders);
    const target = root.join(path);
    const kind = vfs.stat(target)?.kind;
    if (kind) this.makeWay(path, kind, flags);
    if (kind === 'directory' || flags === 'l') this.safeFolders.clear();
    if (flags === 'l' && data.length && !data.includes(0)) return vfs.symlink(toByteString(data), target);
    vfs.write(target, data);
    if (kind === 'file' || flags === 'x') this.setExecutable(path, flags === 'x');
  }

  /** Removes what stands at the path, unless it is a plain file that can be overwritten. */
  private makeWay(path: RepoPath, kind: FileKind, flags: FileFlags): void {
    const { root } = this.repo;
    // A folder is removed only if it holds no files. One that does makes the write fail, and is not lost.
    if (kind === 'directory' && [...root.walk(path)].every(([, inner]) => inner === 'directory')) root.remove(path);
    else if (kind !== 'file' || flags === 'l') root.vfs.remove(root.join(path));
  }

  private setExecutable(path: RepoPath, isExecutable: boolean): void {
    const { root } = this.repo;
    const { mode } = root.stat(path)!;
    if (keepsFlags(root.vfs) && !!(mode & OWNER_EXECUTES) !== isExecutable)
      root.vfs.chmod(root.join(path), modeFor(mode, isExecutable));
  }

  /** Changes between plain, executable and symlink, and keeps the content. */
  setFlags(path: RepoPath, flags: FileFlags, content: () => Bytes): void {
    checkPath(this.repo.root, path, this.safeFolders);
    if (flags === 'l' || this.repo.root.stat(path)?.kind !== 'file') this.write(path, content(), flags);
    else this.setExecutable(path, flags === 'x');
  }

  private checkRemovable(path: RepoPath): void {
    const { root } = this.repo;
    if (this.options.removesBehindLinks && (!root.has(path) || liesInWorkingFolder(root, path))) checkPathText(path);
    else checkPath(root, path, this.safeFolders);
  }

  /** Like `remove`, but fails if the file has become a folder, or one of its folders a file. */
  removeFile(path: RepoPath): void {
    const { root } = this.repo;
    this.checkRemovable(path);
    const kind = root.stat(path)?.kind;
    if (kind === 'directory') throw new FileError('EISDIR', root.join(path));
    const absence = kind ? undefined : missingFileError(root, path);
    if (absence?.code === 'ENOTDIR') throw absence;
    this.remove(path);
  }

  /** Also removes the folders that this leaves empty. A missing file is no error. */
  remove(path: RepoPath): void {
    const { root, ui } = this.repo;
    this.checkRemovable(path);
    if (root.has(path)) root.vfs.remove(root.join(path));
    if (!ui.config.value('experimental.removeemptydirs')) return;
    for (const folder of parentFolders(path)) {
      if (!removeIfEmpty(root, folder)) break;
      this.safeFolders.delete(folder);
    }
  }
}

/** Replaces what is at `to`. A symlink is copied as one. */
export function copyKeepingLinks(vfs: Vfs, from: ByteString, to: ByteString): void {
  const link = vfs.stat(from)?.kind === 'symlink' ? vfs.readLink(from) : undefined;
  if (vfs.stat(to)) vfs.remove(to);
  if (link === undefined) vfs.copy(from, to);
  else vfs.symlink(link, to);
}

/** Whether something has the path. A symlink counts only if it leads somewhere. */
export function leadsSomewhere(root: Folder, path: RepoPath): boolean {
  return attempt(() => root.vfs.realPath(root.join(path)), 'ENOENT', 'ENOTDIR', 'ELOOP') !== undefined;
}

/** Whether an existing file is a working file even where symlinks lead to its folder. */
export function liesInWorkingFolder(root: Folder, path: RepoPath): boolean {
  const folder = pathBelow(root.path, root.vfs.realPath(root.join(dirname(path))));
  return folder === '' || (folder !== undefined && isWorkingPath(folder));
}

/** A tracked symlink comes from a changeset, which must not decide where backups go. The user's own symlinks may. */
function refuseTrackedSymlinks(repo: Repository, folder: Folder): void {
  const { root } = repo;
  const path = pathBelow(root.path, folder.path);
  const isTrackedLink = (one: RepoPath) => dirstateOf(repo).entries.has(one) && root.stat(one)?.kind === 'symlink';
  const link = path ? [path, ...parentFolders(path)].find(isTrackedLink) : undefined;
  if (link !== undefined)
    throw new HgError('ABORT', `ui.origbackuppath traverses the tracked symbolic link ${quote(link)}`);
}

/** Where a file's last content is kept before it is replaced: beside it as `.orig`, or under `ui.origbackuppath`. */
export function backupPathOf(repo: Repository, path: RepoPath): ByteString {
  const { ui, root } = repo;
  const setting = ui.config.value('ui.origbackuppath');
  if (!setting) return `${root.join(path)}.orig`;
  const folder = new Folder(root.vfs, resolveGiven(root.vfs, root.path, setting));
  refuseTrackedSymlinks(repo, folder);
  const shown = (name: ByteString) => joinPath(root.path, setting, name);
  // Earlier backups may be files or symlinks where this one needs a folder.
  const blocker = parentFolders(path).findLast((parent) => folder.stat(parent)?.kind !== 'directory');
  if (blocker !== undefined || !folder.hasFolder('')) ui.note(`creating directory: ${shown(dirname(path))}\n`);
  if (blocker !== undefined && folder.has(blocker)) {
    ui.note(`removing conflicting file: ${shown(blocker)}\n`);
    folder.remove(blocker);
  }
  if (folder.stat(path)?.kind === 'directory') {
    ui.note(`removing conflicting directory: ${shown(path)}\n`);
    folder.remove(path);
  }
  if (!folder.hasFolder(dirname(path))) root.vfs.mkdir(folder.join(dirname(path)));
  return folder.join(path);
}

/** A backup's path from the root, for messages. */
export function backupName(repo: Repository, backup: ByteString): ByteString {
  return relativePath(repo.root.path, backup);
}
