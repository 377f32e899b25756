/** Removes the files that a checkout no longer has. What goes wrong with that is a warning. */
import { FileError } from '../../foundation/base/errors';
import type { RepoPath } from '../../foundation/base/types';
import type { Host } from '../../foundation/ui/host';
import { nativePath } from '../../foundation/vfs/disk';
import type { Repository } from '../../repository/repository';
import type { WorkingFiles } from '../../repository/workdir/working-files';

/** A command that has lost its current folder does not get it back, even if a later update makes one of that name. */
const withoutCurrentFolder = new WeakSet<Host>();

export function removeFiles(repo: Repository, files: WorkingFiles, paths: RepoPath[]): void {
  const { host } = repo.ui;
  const { vfs, cwd } = host;
  const hadCurrentFolder = paths.length > 0 && !withoutCurrentFolder.has(host) && !!vfs.stat(cwd);
  for (const path of paths) {
    repo.ui.note(`removing ${path}\n`);
    try {
      files.removeFile(path);
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      repo.ui.warn(`update failed to remove ${path}: ${error.reason}!\n`);
    }
  }
  if (!hadCurrentFolder || vfs.stat(cwd)) return;
  withoutCurrentFolder.add(host);
  repo.ui.warn(`current directory was removed\n(consider changing to repo root: ${nativePath(vfs, repo.root.path)})\n`);
}
