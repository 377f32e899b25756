import type { Pack, PackStorage, StorageWrite, StoredUpdate, TableChange } from './storage';

/** Storage that lasts as long as its page. It lives outside the worker, so that cancelling a command loses nothing. */
export class MemoryStorage implements PackStorage {
  private changes: TableChange[] = [];
  private readonly packs = new Map<number, Pack>();

  readSince(generation: number): Promise<StoredUpdate> {
    const changes = this.changes.filter((change) => change.generation > generation);
    return Promise.resolve({ changes, packs: changes.length || !generation ? new Map(this.packs) : undefined });
  }

  write({ change, addedPacks, droppedPacks }: StorageWrite): Promise<Map<number, Pack>> {
    for (const [id, pack] of addedPacks) this.packs.set(id, pack);
    for (const id of droppedPacks) this.packs.delete(id);
    if (change?.isCheckpoint) this.changes = [];
    if (change) this.changes.push(change);
    return Promise.resolve(addedPacks);
  }
}
