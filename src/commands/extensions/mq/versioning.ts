/** A queue's folder may be a repository of its own. */
import type { ByteString } from '../../../foundation/base/types';
import { loadCoreCommand } from '../../framework/command-table';
import { delegate } from '../../framework/delegate';
import { openOtherRepository } from '../../framework/dispatch/environment';
import { dirstateOf } from '../../../repository/dirstate/dirstate';
import { isAdded } from '../../../repository/dirstate/dirstate-entry';
import type { Repository } from '../../../repository/repository';
import { createRepositoryFiles, requirementsFor } from '../../../repository/store/format';
import { changing } from '../../../repository/transactions/locks';
import { fromCurrentFolder } from '../../../repository/workdir/path-display';
import { addFiles, recordCopy, track, untrack } from '../../../repository/workdir/tracking';
import { type Queue, refuse } from './queue';

export function queueRepository({ folder, ui }: Queue): Promise<Repository> | undefined {
  return folder.hasFolder('.hg') ? openOtherRepository(ui, folder.path) : undefined;
}

async function change(queue: Queue, work: (repo: Repository) => void): Promise<void> {
  const repo = await queueRepository(queue);
  if (repo) await changing(repo, () => work(repo));
}

export const trackPatches = (queue: Queue, names: ByteString[]) =>
  change(queue, (repo) => addFiles(repo, names, fromCurrentFolder(repo)));

/** Says nothing of those that are tracked already. */
export const trackNewPatches = (queue: Queue, names: ByteString[]) =>
  change(queue, (repo) => {
    const untracked = names.filter((name) => !dirstateOf(repo).isTracked(name));
    addFiles(repo, untracked, fromCurrentFolder(repo));
  });

export const forgetPatches = (queue: Queue, names: ByteString[]) =>
  change(queue, (repo) => {
    for (const name of names) {
      if (dirstateOf(repo).entries.has(name)) untrack(repo, name);
      else repo.ui.warn(`${fromCurrentFolder(repo)(name)} not tracked!\n`);
    }
  });

export const recordRename = (queue: Queue, from: ByteString, to: ByteString) =>
  change(queue, (repo) => {
    const entry = dirstateOf(repo).entries.get(from);
    if (!entry) return;
    if (isAdded(entry)) track(repo, to);
    else recordCopy(repo, from, to, (path) => path);
    untrack(repo, from);
  });

export async function createQueue(queue: Queue, isVersioned: boolean | undefined): Promise<void> {
  const { folder, ui } = queue;
  if (!isVersioned && folder.has('')) throw refuse('patch queue directory already exists');
  folder.vfs.mkdir(folder.path);
  if (!isVersioned) return;
  if (folder.has('.hg')) throw refuse(`repository ${folder.path} already exists`);
  createRepositoryFiles(folder.folder('.hg'), requirementsFor(ui.config));
  if (!folder.has('.hgignore')) folder.write('.hgignore', '^\\.hg\n^\\.mq\nsyntax: glob\nstatus\nguards\n');
  if (!folder.has('series')) folder.write('series', '');
  await trackPatches(queue, ['.hgignore', 'series']);
  await delegate((await queueRepository(queue))!, 'add', await loadCoreCommand(ui.host, 'add'), []);
}
