/** Brings committed files into a sparse checkout, and takes them out. Neither is a change to commit. */
import { equalBytes } from '../../../foundation/base/bytes';
import { type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { removeFiles } from '../../../operations/update/remove-files';
import type { Context } from '../../../repository/changesets/context';
import { dirstateOf } from '../../../repository/dirstate/dirstate';
import type { Repository } from '../../../repository/repository';
import { setState } from '../../../repository/workdir/tracking';
import { backupPathOf, WorkingFiles } from '../../../repository/workdir/working-files';

/** Whether an untracked file with other content lies where the changeset's file would go. */
export function isInTheWay(source: Context, path: RepoPath): boolean {
  const { repo } = source;
  const kind = repo.root.stat(path)?.kind;
  if ((kind !== 'file' && kind !== 'symlink') || dirstateOf(repo).entries.has(path)) return false;
  return !equalBytes(repo.context(WORKING_REV).file(path).data(), source.file(path).data());
}

export function bringIn(repo: Repository, paths: RepoPath[]): void {
  const { ui, root } = repo;
  const { p1 } = repo.context(WORKING_REV);
  const files = new WorkingFiles(repo);
  for (const path of paths.toSorted()) {
    ui.note(`getting ${path}\n`);
    if (isInTheWay(p1, path)) root.vfs.rename(root.join(path), backupPathOf(repo, path));
    files.write(path, p1.file(path).data(), p1.flags(path));
    setState(repo, path, { isTracked: true, inFirstParent: true });
  }
}

export function takeOut(repo: Repository, paths: RepoPath[]): void {
  removeFiles(repo, new WorkingFiles(repo), paths.toSorted());
  for (const path of paths) setState(repo, path, {});
}
