/** Content lies under its SHA-1 in `.hg/largefiles` and in the user's cache. What both lack is fetched from the source. */
import type { Bytes } from '../../../foundation/base/bytes';
import { HgError } from '../../../foundation/base/errors';
import type { ByteString, RepoPath } from '../../../foundation/base/types';
import { sha1 } from '../../../foundation/kernel/hashes';
import type { Folder } from '../../../foundation/vfs/folder';
import type { Layout } from '../../../repository/layout';
import type { Repository } from '../../../repository/repository';
import { copyBlob, localSourceOf, userCacheOf } from '../blob-stores';
import { contentPathOf, hashOfFile, type LargeVersion } from './stand-ins';

export const storeOf = ({ source }: Layout) => source.folder('largefiles');

/** A stand-in may hold anything, which must not become a path. */
export const holds = (folder: Folder | undefined, hash: ByteString) =>
  /^[\da-f]{40}$/.test(hash) && !!folder?.has(hash);

const cacheOf = ({ ui }: Repository) => userCacheOf(ui, 'largefiles');

/** Where the content comes from: a repository without a local source is its own. */
export const centralLayoutOf = (repo: Repository) => localSourceOf(repo) ?? repo.layout;

/** Whether the store has it, or could take it from the user's cache. */
export function find(repo: Repository, hash: ByteString, store = storeOf(repo.layout)): boolean {
  const isStored = holds(store, hash);
  if (!isStored && !holds(cacheOf(repo), hash)) return false;
  repo.ui.note(`found ${hash} in ${isStored ? 'store' : 'system cache'}\n`);
  if (!isStored) copyBlob(cacheOf(repo)!, store, hash);
  return true;
}

/** Reads from wherever it is, and changes nothing. */
export function contentOf(repo: Repository, hash: ByteString): Bytes | undefined {
  const folders = [storeOf(repo.layout), cacheOf(repo), storeOf(centralLayoutOf(repo))];
  const data = folders.find((folder) => holds(folder, hash))?.read(hash);
  if (data && sha1(data) !== hash) throw new HgError('CORRUPT', `the stored largefile ${hash} is damaged`);
  return data;
}

function download(repo: Repository, { path, hash }: LargeVersion): boolean {
  const { ui, layout } = repo;
  const central = centralLayoutOf(repo);
  ui.note(`getting ${path}:${hash}\n`);
  if (!find(repo, hash, storeOf(central))) {
    ui.warn(`${path}: largefile ${hash} not available from file://${central.root.path}\n`);
    return false;
  }
  const actual = sha1(storeOf(central).read(hash)!);
  if (actual !== hash) {
    ui.warn(`${path}: data corruption (expected ${hash}, got ${actual})\n`);
    return false;
  }
  for (const folder of [storeOf(layout), cacheOf(repo)]) copyBlob(storeOf(central), folder, hash);
  return true;
}

/** Brings into the store what it lacks. */
export function fetchMissing(repo: Repository, versions: LargeVersion[]): { fetched: number; failed: number } {
  const missing = versions.filter(({ hash }) => !find(repo, hash));
  const fetched = missing.filter((version) => download(repo, version)).length;
  return { fetched, failed: missing.length - fetched };
}

/** Stores the working file, if it is the version that is being committed. */
export function storeWorkingFile(repo: Repository, path: RepoPath, hash: ByteString): void {
  const { root, layout } = repo;
  const store = storeOf(layout);
  if (holds(store, hash) || hashOfFile(repo, path) !== hash) return;
  root.vfs.copy(root.join(contentPathOf(repo, path)!), store.join(hash));
  copyBlob(store, cacheOf(repo), hash);
}

export function storeContent(repo: Repository, data: Bytes): ByteString {
  const hash = sha1(data);
  const store = storeOf(repo.layout);
  if (!store.has(hash)) store.write(hash, data);
  copyBlob(store, cacheOf(repo), hash);
  return hash;
}
