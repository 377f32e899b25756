/**
 * For a large file `NAME`, the history tracks the stand-in `.hglf/NAME`, which holds the SHA-1 of its content. The
 * content is in `.hg/largefiles/HASH`. Commands see only the stand-ins: before a command those are updated from the
 * large files, and after it the large files are updated from them.
 */
import { type Bytes, toBytes } from '../../../foundation/base/bytes';
import { HgError } from '../../../foundation/base/errors';
import { trim } from '../../../foundation/base/strings';
import { type ByteString, type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { sha1 } from '../../../foundation/kernel/hashes';
import type { Context } from '../../../repository/changesets/context';
import type { Layout } from '../../../repository/layout';
import type { Repository } from '../../../repository/repository';
import { flagsOf } from '../../../repository/workdir/working-directory';
import { WorkingFiles } from '../../../repository/workdir/working-files';
import { nearbyLayouts } from '../blob-stores';

export const FOLDER = '.hglf/';
export const isStandIn = (path: RepoPath) => path.startsWith(FOLDER);
export const fileOf = (standIn: RepoPath) => standIn.slice(FOLDER.length);
export const storeOf = ({ source }: Layout) => source.folder('largefiles');

export function contentOf(repo: Repository, hash: ByteString): Bytes | undefined {
  if (!/^[\da-f]{40}$/.test(hash)) return undefined;
  const data = nearbyLayouts(repo)
    .map((layout) => storeOf(layout).read(hash))
    .find(Boolean);
  if (data && sha1(data) !== hash) throw new HgError('CORRUPT', `the stored largefile ${hash} is damaged`);
  return data;
}

/** Maps each large file to the hash in its stand-in. `arriving` is being checked out, so its files are not tracked yet. */
export function standIns(repo: Repository, arriving?: Context): Map<RepoPath, ByteString> {
  const tracked = [...repo.context(WORKING_REV).paths(), ...(arriving?.paths() ?? [])].filter(
    (path) => isStandIn(path) && repo.root.has(path),
  );
  return new Map(tracked.map((path) => [fileOf(path), trim(repo.root.readString(path))]));
}

/** Also stores the file's content, so that a command that replaces the file loses nothing. */
export function writeStandIn(repo: Repository, path: RepoPath): void {
  const { root, layout } = repo;
  const hash = sha1(root.read(path)!);
  const flags = flagsOf(root.stat(path));
  if (!storeOf(layout).has(hash)) root.vfs.copy(root.join(path), storeOf(layout).join(hash));
  if (trim(root.readString(FOLDER + path)) !== hash || flagsOf(root.stat(FOLDER + path)) !== flags)
    new WorkingFiles(repo).write(FOLDER + path, toBytes(`${hash}\n`), flags);
}

/** What the stand-ins held when the files last agreed with them. */
export const agreed = new WeakMap<Layout, ReadonlyMap<RepoPath, ByteString>>();

/** Returns whether the content was found. `isNew` says that any file already at the path is not a large file. */
function checkOutFile(
  repo: Repository,
  files: WorkingFiles,
  path: RepoPath,
  hash: ByteString,
  isNew: boolean,
): boolean {
  const { ui, root, layout } = repo;
  const data = contentOf(repo, hash);
  const isUnsaved = isNew && root.stat(path)?.kind === 'file' && sha1(root.read(path)!) !== hash;
  if (isUnsaved) root.vfs.rename(root.join(path), `${root.join(path)}.orig`);
  if (!data) {
    ui.warn(`${path}: largefile ${hash} not available from the local store\n`);
    files.remove(path);
    return false;
  }
  files.write(path, data, flagsOf(root.stat(FOLDER + path)));
  if (!storeOf(layout).has(hash)) storeOf(layout).write(hash, data);
  return true;
}

/** Makes the large files agree with their stand-ins. */
export function updateFiles(repo: Repository, restoresMissing: boolean, arriving?: Context): void {
  const { ui, root, layout } = repo;
  const now = standIns(repo, arriving);
  const files = new WorkingFiles(repo);
  const before = agreed.get(layout) ?? new Map<RepoPath, ByteString>();
  agreed.set(layout, now);
  const changed = [...now].filter(([path, hash]) => hash !== before.get(path) || (restoresMissing && !root.has(path)));
  // A file that was only forgotten keeps its stand-in, and stays.
  const gone = [...before.keys()].filter((path) => !now.has(path));
  const removed = gone.filter((path) => !root.has(FOLDER + path) && !(arriving ?? repo.context(WORKING_REV)).has(path));
  for (const path of gone) files.remove(FOLDER + path);
  for (const path of removed) files.remove(path);
  if (!changed.length && !removed.length) return;
  if (arriving) ui.status('getting changed largefiles\n');
  let count = 0;
  for (const [path, hash] of changed) if (checkOutFile(repo, files, path, hash, !before.has(path))) count++;
  if (arriving) ui.status(`${count} largefiles updated, ${removed.length} removed\n`);
  // `hg` caches the state of the large files there, and rebuilds the cache if it is missing.
  repo.hg.remove('largefiles/dirstate');
}
