/** Writing in the working folder. No path may leave it, pass through a symlink or enter `.hg`. */
import { type Bytes, toByteString } from '../base/bytes';
import { attempt } from '../base/errors';
import { dirname, parentFolders, pathBelow } from '../base/paths';
import type { ByteString, FileFlags, RepoPath } from '../base/types';
import { checkPath } from '../match/repo-path';
import type { Repository } from '../repo/repository';
import { decodeForWorkingFolder } from './filters';

function modeFor(current: number, isExecutable: boolean): number {
  return isExecutable ? current | ((current & 0o444) >> 2) : current & ~0o111;
}

/** Writes files, and remembers which folders it has found safe. */
export class WorkingFiles {
  private readonly safeFolders = new Set<RepoPath>();

  constructor(private readonly repo: Repository) {}

  write(path: RepoPath, stored: Bytes, flags: FileFlags): void {
    const { root } = this.repo;
    const { vfs } = root;
    checkPath(root, path, this.safeFolders);
    const [target, data] = [root.join(path), decodeForWorkingFolder(this.repo, path, stored)];
    const kind = vfs.stat(target)?.kind;
    // An empty folder may give way to a file. One with content makes the write fail, and is not lost.
    if (kind === 'directory' && [...root.walk(path)].every(([, inner]) => inner === 'directory')) root.remove(path);
    else if (kind && (kind !== 'file' || flags === 'l')) vfs.remove(target);
    if (kind === 'directory' || flags === 'l') this.safeFolders.clear();
    if (flags === 'l' && data.length && !data.includes(0)) return vfs.symlink(toByteString(data), target);
    vfs.write(target, data);
    if (kind === 'file' || flags === 'x') this.setExecutable(path, flags === 'x');
  }

  private setExecutable(path: RepoPath, isExecutable: boolean): void {
    const { root } = this.repo;
    const { mode } = root.stat(path)!;
    if (!!(mode & 0o100) !== isExecutable) root.vfs.chmod(root.join(path), modeFor(mode, isExecutable));
  }

  /** Changes between plain, executable and symlink, and keeps the content. */
  setFlags(path: RepoPath, flags: FileFlags, content: () => Bytes): void {
    checkPath(this.repo.root, path, this.safeFolders);
    if (flags === 'l' || this.repo.root.stat(path)?.kind !== 'file') this.write(path, content(), flags);
    else this.setExecutable(path, flags === 'x');
  }

  /** Also removes the folders that this leaves empty. A missing file is no error. */
  remove(path: RepoPath): void {
    const { root, ui } = this.repo;
    checkPath(root, path, this.safeFolders);
    if (root.has(path)) root.vfs.remove(root.join(path));
    if (ui.config.boolean('experimental', 'removeemptydirs') === false) return;
    for (const folder of parentFolders(path)) {
      if (
        !attempt(
          () => (root.stat(folder)?.kind === 'directory' && root.vfs.remove(root.join(folder))) ?? true,
          'ENOTEMPTY',
          'EEXIST',
          'EACCES',
          'EPERM',
        )
      )
        break;
      this.safeFolders.delete(folder);
    }
  }
}

/** Where a file's last content is kept before it is replaced: beside it as `.orig`, or under `ui.origbackuppath`. */
export function backupPathOf({ ui, root }: Repository, path: RepoPath): ByteString {
  const setting = ui.config.get('ui', 'origbackuppath');
  if (!setting) return `${root.join(path)}.orig`;
  const folder = root.folder(setting);
  if (!folder.hasFolder(dirname(path))) {
    ui.note(`creating directory: ${folder.join(dirname(path))}\n`);
    for (const blocker of parentFolders(path).filter(
      (parent) => (folder.stat(parent)?.kind ?? 'directory') !== 'directory',
    )) {
      ui.note(`removing conflicting file: ${folder.join(blocker)}\n`);
      folder.remove(blocker);
    }
  }
  if (folder.stat(path)?.kind === 'directory') {
    ui.note(`removing conflicting directory: ${folder.join(path)}\n`);
    folder.remove(path);
  }
  return folder.join(path);
}

/** A backup's path from the root, for messages. */
export function backupName(repo: Repository, backup: ByteString): ByteString {
  return pathBelow(repo.root.path, backup) ?? backup;
}
