/** Brings repositories into the database, from a folder, an archive, a bundle or the address of one of those files. */
import { fromText, toText } from '../../../foundation/base/bytes';
import { HgError, messageOf } from '../../../foundation/base/errors';
import { joinPath } from '../../../foundation/base/paths';
import type { ByteString } from '../../../foundation/base/types';
import { Folder } from '../../../foundation/vfs/folder';
import type { Database } from '../../../foundation/vfs/packs/database';
import type { PackVfs } from '../../../foundation/vfs/packs/pack-vfs';
import { DIRSTATE_V2_MARK } from '../../../repository/dirstate/dirstate-header';
import { readLayout } from '../../../repository/layout';
import { openForQueries } from '../queries/open-for-queries';
import type { Caller, LoadResult, LoadSource } from '../protocol';
import { recordOrigin } from '../write-back/origin';
import { removeLitter } from './litter';
import { checkTree, type Placement, planPlacement } from './placement';
import { restoreModes } from './restore-modes';
import { Staging, unreadable } from './staging';

async function download(url: string, staging: Staging): Promise<Blob> {
  const failure = (cause: string, hint?: string) =>
    new HgError('NETWORK', fromText(`cannot fetch ${url.replace(/\/\/[^/]*@/, '//')}: ${cause}`), hint);
  try {
    const response = await fetch(url);
    if (!response.ok || !response.body)
      throw failure(`the server answered ${response.status} ${response.statusText}`.trim());
    const total = response.headers.has('content-encoding')
      ? undefined
      : Number(response.headers.get('content-length')) || undefined;
    const parts: Blob[] = [];
    const reader = response.body.getReader();
    let done = 0;
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      parts.push(new Blob([next.value]));
      done += next.value.length;
      staging.progress('downloading', done, total);
    }
    return new Blob(parts);
  } catch (error) {
    throw error instanceof HgError
      ? error
      : failure(messageOf(error), 'check the address, and that a server on another origin sends CORS headers');
  }
}

/** Returns the repositories that can be opened, and fails only if none can. The others say why when they are used. */
function requireOneUsable(vfs: PackVfs, roots: ByteString[]): ByteString[] {
  let refusal: unknown;
  const usable = roots.filter((root) => {
    try {
      return readLayout(vfs, root);
    } catch (error) {
      refusal ??= error;
      return false;
    }
  });
  if (!usable.length) throw refusal;
  return usable;
}

async function isBundle(blob: Blob): Promise<boolean> {
  try {
    return /^HG(10|20|S1)/.test(await blob.slice(0, 4).text());
  } catch (error) {
    throw unreadable('the file', error);
  }
}

/** File lists and some archives have no empty folders, and a new repository's store may be one. */
function restoreEmptyStore(hg: Folder): void {
  if (hg.has('store') || !hg.readString('requires').split('\n').includes('store')) return;
  const hasParent = /[^\0]/.test(hg.readString('dirstate').replace(DIRSTATE_V2_MARK, '').slice(0, 20));
  const isFromHistory = ([name]: [ByteString, unknown]) => /^(undo\.|cache\/|bookmarks$|last-message)/.test(name);
  if (!hasParent && ![...hg.walk()].some(isFromHistory)) hg.vfs.mkdir(hg.join('store'));
}

/** Undefined for a folder. */
async function blobOf(source: LoadSource, staging: Staging): Promise<Blob | undefined> {
  if (source.kind === 'url') return download(source.url, staging);
  return source.kind === 'archive' ? source.blob : undefined;
}

/** Puts the staged entries in the file table. Returns their paths below the destination. */
function placeEntries(vfs: PackVfs, staging: Staging, placement: Placement, destination: ByteString): ByteString[] {
  const placed: ByteString[] = [];
  for (const [path, entry] of staging.entries) {
    const below = placement.place(path);
    if (below === undefined) continue;
    placed.push(below);
    if (entry.kind === 'directory') vfs.mkdir(joinPath(destination, below));
    else vfs.add(joinPath(destination, below), entry);
  }
  return placed;
}

async function restoreModesUnlessDamaged(vfs: PackVfs, root: ByteString): Promise<void> {
  try {
    restoreModes(await openForQueries(vfs, root));
  } catch (error) {
    // A damaged repository still loads, with the modes that it came with.
    if (!(error instanceof HgError) || error.code === 'STORAGE') throw error;
  }
}

export async function load(
  database: Database,
  source: LoadSource,
  destination: ByteString,
  caller: Caller,
): Promise<LoadResult> {
  const { vfs } = database;
  const staging = new Staging(database, caller);
  const blob = await blobOf(source, staging);
  if (blob && (await isBundle(blob))) {
    const { loadBundle } = await import('./load-bundle');
    await loadBundle(new Folder(vfs, destination), blob, staging);
    return { repositories: [toText(destination)] };
  }
  await (blob ? staging.addArchive(blob) : staging.addFolder());

  const placement = planPlacement([...staging.entries.keys()]);
  checkTree(staging.entries);
  const placed = placeEntries(vfs, staging, placement, destination);
  const roots = placement.roots.map((root) => joinPath(destination, root));
  const listsFolders = [...staging.entries.values()].some(({ kind }) => kind === 'directory');
  if (!listsFolders) for (const root of roots) restoreEmptyStore(new Folder(vfs, joinPath(root, '.hg')));
  removeLitter(new Folder(vfs, destination), placed, placement.roots);
  for (const root of requireOneUsable(vfs, roots)) {
    if (!staging.hasModes) await restoreModesUnlessDamaged(vfs, root);
    if (source.kind === 'folder') recordOrigin(new Folder(vfs, root));
  }
  return { repositories: roots.map(toText) };
}
