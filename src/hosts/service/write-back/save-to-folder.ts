import { fromText } from '../../../foundation/base/bytes';
import { HgError, messageOf } from '../../../foundation/base/errors';
import type { ByteString } from '../../../foundation/base/types';
import { Folder } from '../../../foundation/vfs/folder';
import type { Database } from '../../../foundation/vfs/packs/database';
import type { Caller, SaveResult } from '../protocol';
import { PickedFolder } from './picked-folder';
import { planWriteBack, writeBack } from './write-back';

export async function saveToFolder(
  database: Database,
  path: ByteString,
  handle: FileSystemDirectoryHandle,
  caller: Caller,
): Promise<SaveResult> {
  const root = new Folder(database.vfs, path);
  const target = new PickedFolder(handle);
  try {
    const plan = await planWriteBack(root, target);
    // Cancelling cannot undo what reaches the disk.
    await Promise.resolve(caller.beforeCommit());
    return await writeBack(root, target, plan, caller).finally(() => database.commit());
  } catch (error) {
    if (!(error instanceof DOMException)) throw error;
    const cause = `${target.name} cannot be written: ${fromText(messageOf(error))}`;
    if (error.name === 'NotAllowedError') throw new HgError('EACCES', cause, "pick it with the mode 'readwrite'");
    throw new HgError(error.name === 'QuotaExceededError' ? 'ENOSPC' : 'EIO', cause);
  }
}
