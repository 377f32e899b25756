import { equalBytes, toByteString } from '../../../foundation/base/bytes';
import { attempt } from '../../../foundation/base/errors';
import { dirname, resolvePath } from '../../../foundation/base/paths';
import { type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { checkPath } from '../../../foundation/match/repo-path';
import type { StoredFile } from '../../../repository/files/file-version';
import type { Repository } from '../../../repository/repository';
import { EXECUTABLE_MODE } from '../../../foundation/vfs/vfs';
import { dirstateOf } from '../../../repository/dirstate/dirstate';

/**
 * A source without symlinks leaves one out, or gives a file that holds the target's name, or a copy of the target.
 * Those become the symlink again. Anything else is the user's edit, and stays.
 */
function restoreSymlink({ root }: Repository, path: RepoPath, stored: StoredFile): void {
  const target = toByteString(stored.data());
  const kind = root.stat(path)?.kind;
  const pointedAt = resolvePath(dirname(root.join(path)), target);
  const copied = attempt(() => root.vfs.read(pointedAt), 'ENOENT', 'EISDIR', 'ENOTDIR', 'ELOOP');
  const isIntact =
    kind === 'file'
      ? [stored.data(), copied].some((data) => data && equalBytes(data, root.read(path)!))
      : !kind || root.vfs.stat(pointedAt)?.kind === kind;
  if (!isIntact || kind === 'symlink') return;
  root.remove(path);
  root.vfs.symlink(target, root.join(path));
}

/** Folder pickers and Windows have no executable bits or symlinks. They come back from the working directory's parents. */
export function restoreModes(repo: Repository): void {
  const { root } = repo;
  const dirstate = dirstateOf(repo);
  for (const parent of repo.context(WORKING_REV).parents) {
    const flagged = parent.manifest.entries().filter((entry) => entry.flags && dirstate.isTracked(entry.path));
    for (const { path, flags } of flagged) {
      checkPath(root, path);
      if (flags === 'x' && root.stat(path)?.kind === 'file') root.vfs.chmod(root.join(path), EXECUTABLE_MODE);
      if (flags === 'l' && dirstate.entries.get(path)!.inFirstParent && hasCheckout(repo))
        restoreSymlink(repo, path, parent.file(path));
    }
  }
}

function hasCheckout({ root }: Repository): boolean {
  return root.vfs.list(root.path).length > 1;
}
