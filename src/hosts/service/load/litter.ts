/** What macOS adds to archives and folders: resource forks, and Finder's notes. */
import { startsWithBytes } from '../../../foundation/base/bytes';
import { getOrAdd } from '../../../foundation/base/collections';
import { attempt } from '../../../foundation/base/errors';
import { foldersOf, pathBelow } from '../../../foundation/base/paths';
import type { ByteString } from '../../../foundation/base/types';
import { readLayout } from '../../../repository/layout';
import type { Folder } from '../../../foundation/vfs/folder';
import { Dirstate } from '../../../repository/dirstate/dirstate';

const APPLE_DOUBLE_MARK = '\x00\x05\x16\x07';
const FORK_NAME = /(^|\/)\._[^/]*$/;
const FINDER_NOTES_NAME = /(^|\/)\.DS_Store$/;
/** Finder's zip files keep all forks in this folder. */
const IN_FORK_FOLDER = /^__MACOSX(\/|$)/;

export function hasLitterName(path: ByteString): boolean {
  return FORK_NAME.test(path) || FINDER_NOTES_NAME.test(path);
}

/** A user's own file may have such a name, so the content decides. */
function isMadeByMacOs(loaded: Folder, path: ByteString): boolean {
  if (!hasLitterName(path) || loaded.stat(path)?.kind !== 'file') return false;
  const start = loaded.vfs.read(loaded.join(path), 0, APPLE_DOUBLE_MARK.length);
  if (FORK_NAME.test(path)) return IN_FORK_FOLDER.test(path) || startsWithBytes(start, APPLE_DOUBLE_MARK);
  return !start.length || start[0] === 0;
}

/** Undefined if the dirstate cannot be read. Every file then counts as tracked. */
function trackedFiles(loaded: Folder, root: ByteString): Dirstate['entries'] | undefined {
  const read = () => new Dirstate(readLayout(loaded.vfs, loaded.join(root))).entries;
  return attempt(read, 'CORRUPT', 'UNSUPPORTED', 'NO_REPOSITORY', 'ENOENT');
}

/** Removes the litter among `paths` that none of the repositories at `roots` owns. All are below `loaded`. */
export function removeLitter(loaded: Folder, paths: ByteString[], roots: ByteString[]): void {
  const trackedByRoot = new Map<ByteString, ReturnType<typeof trackedFiles>>();
  const isOwnedBy = (root: ByteString, path: ByteString) => {
    const own = pathBelow(root, path);
    if (own === undefined) return false;
    if (own.startsWith('.hg/')) return true;
    const tracked = getOrAdd(trackedByRoot, root, () => trackedFiles(loaded, root));
    // A large file is tracked through its stand-in.
    return !tracked || tracked.has(own) || tracked.has(`.hglf/${own}`);
  };
  const isOwned = (path: ByteString) => roots.some((root) => isOwnedBy(root, path));
  for (const path of paths) if (isMadeByMacOs(loaded, path) && !isOwned(path)) loaded.vfs.remove(loaded.join(path));

  const forkFolders = paths.filter((path) => IN_FORK_FOLDER.test(path));
  const innermostFirst = [...new Set([...forkFolders, ...foldersOf(forkFolders)])].sort().reverse();
  for (const path of innermostFirst) {
    const isEmptied = path && loaded.hasFolder(path) && !loaded.vfs.list(loaded.join(path)).length;
    if (isEmptied && !isOwned(path)) loaded.vfs.remove(loaded.join(path));
  }
}
