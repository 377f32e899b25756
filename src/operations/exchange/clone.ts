import type { ByteString } from '../../foundation/base/types';
import { hasScheme } from '../../foundation/config/paths';
import { shielded } from '../../foundation/ui/host';
import { Ui } from '../../foundation/ui/ui';
import { nativePath } from '../../foundation/vfs/disk';
import { Folder } from '../../foundation/vfs/folder';
import { configFiles, readLayout } from '../../repository/layout';
import { bookmarksFolder } from '../../repository/names/bookmarks';
import { openRepository, uiForPeer } from '../../repository/open-repository';
import { Repository } from '../../repository/repository';
import { createRepositoryFiles, formatsOfNew } from '../../repository/store/format';
import { changing } from '../../repository/transactions/locks';
import { forgetUndo, transact } from '../../repository/transactions/transaction';
import { announceCopy, canCopy, copyStore, formatsOfCopy } from './copy-store';
import type { Peer } from './peers/peer';
import { pull, type PullOptions } from './pull';

export interface CloneOptions extends Pick<PullOptions, 'heads' | 'wantsStream'> {
  /** What becomes the default path. */
  origin: ByteString;
  /** Whether a repository in the same file system may simply be copied. */
  mayCopy: boolean;
  /** Runs once the history is there. If it fails, the repository stays. */
  finish?: (repo: Repository) => Promise<void>;
}

/** Hooks see a copy as a transaction, though there is nothing to roll back. */
async function settleCopy(repo: Repository, source: Repository): Promise<void> {
  const marks = bookmarksFolder(source).read('bookmarks');
  if (marks) bookmarksFolder(repo).write('bookmarks', marks);
  await transact(repo, 'localclone', ({ journal }) => {
    journal.resizes = repo.length > 0;
  });
  forgetUndo(repo);
  repo.invalidate();
  await announceCopy(source);
}

/** Makes a repository without a checkout. A failure leaves nothing behind. */
export async function clone(ui: Ui, peer: Peer, root: Folder, options: CloneOptions): Promise<Repository> {
  const hg = root.folder('.hg');
  const existed = root.has('');
  const source = options.mayCopy && !options.heads && canCopy(peer.readable, root) ? peer.readable : undefined;
  const origin = hasScheme(options.origin) ? options.origin : nativePath(root.vfs, options.origin);
  const formats = source ? formatsOfCopy(source, ui.config) : formatsOfNew(ui);
  let isWhole = false;
  try {
    createRepositoryFiles(hg, formats);
    hg.write('hgrc', `[paths]\ndefault = ${origin}\n`);
    if (source) await copyStore(source, hg, formats);
    const layout = readLayout(root.vfs, root.path);
    const repo = await openRepository(uiForPeer(ui, configFiles(layout)), layout, { storesCaches: true });
    if (!source) await pull(repo, peer, { ...options, isClone: true });
    await changing(repo, async () => {
      if (source) await settleCopy(repo, source);
      isWhole = true;
      await options.finish?.(repo);
    });
    return repo;
  } catch (error) {
    if (!isWhole) shielded(ui.host, () => (existed ? hg : root).remove(''));
    throw error;
  }
}
