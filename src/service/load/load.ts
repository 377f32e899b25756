import { fromText, toText } from '../../base/bytes';
import { HgError, messageOf } from '../../base/errors';
import { joinPath } from '../../base/paths';
import type { ByteString } from '../../base/types';
import { readLayout } from '../../repo/layout';
import type { Database } from '../../vfs/packs/database';
import type { PackVfs } from '../../vfs/packs/pack-vfs';
import { openForQueries } from '../open-for-queries';
import type { Caller, LoadResult, LoadSource } from '../protocol';
import { checkTree, planPlacement } from './placement';
import { restoreModes } from './restore-modes';
import { Staging } from './staging';
import { Folder } from '../../vfs/folder';
import { recordOrigin } from '../write-back/origin';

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
    for (let done = 0, next; !(next = await reader.read()).done;) {
      parts.push(new Blob([next.value]));
      staging.progress('downloading', (done += next.value.length), total);
    }
    return new Blob(parts);
  } catch (error) {
    throw error instanceof HgError
      ? error
      : failure(messageOf(error), 'check the address, and that a server on another origin sends CORS headers');
  }
}

/** One repository that cannot be opened does not keep the others out. It says why when it is used. */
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

export async function load(
  database: Database,
  source: LoadSource,
  destination: ByteString,
  caller: Caller,
): Promise<LoadResult> {
  const { vfs } = database;
  const staging = new Staging(database, caller);
  const blob =
    source.kind === 'url' ? await download(source.url, staging) : source.kind === 'archive' ? source.blob : undefined;
  if (
    blob &&
    /^HG(10|20|S1)/.test(
      await blob
        .slice(0, 4)
        .text()
        .catch(() => ''),
    )
  ) {
    await (await import('./load-bundle')).loadBundle(new Folder(vfs, destination), blob, staging);
    return { repositories: [toText(destination)] };
  }
  await (blob ? staging.addArchive(blob) : staging.addFolder());

  const placement = planPlacement([...staging.entries.keys()]);
  checkTree(staging.entries);
  for (const [path, entry] of staging.entries) {
    const below = placement.place(path);
    if (below === undefined) continue;
    if (entry.kind === 'directory') vfs.mkdir(joinPath(destination, below));
    else vfs.add(joinPath(destination, below), entry);
  }
  const roots = placement.roots.map((root) => joinPath(destination, root));
  for (const root of requireOneUsable(vfs, roots)) {
    try {
      if (!staging.hasModes) restoreModes(await openForQueries(vfs, root));
    } catch (error) {
      // A damaged repository still loads, with the modes that it came with.
      if (!(error instanceof HgError) || error.code === 'STORAGE') throw error;
    }
    if (source.kind === 'folder') recordOrigin(new Folder(vfs, root));
  }
  return { repositories: roots.map(toText) };
}
