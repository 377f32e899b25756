import { type DBSchema, type IDBPDatabase, openDB } from 'idb';
import { fromText } from '../../base/bytes';
import { HgError, messageOf } from '../../base/errors';
import { goWithout } from '../../base/optional-work';
import {
  type Pack,
  type PackStorage,
  StorageLost,
  type StorageWrite,
  type StoredUpdate,
  type TableChange,
} from './storage';

const LAYOUT_VERSION = 1;

interface Layout extends DBSchema {
  packs: { key: number; value: Pack };
  changes: { key: number; value: TableChange };
}

export function storageError(error: unknown): HgError {
  if (error instanceof HgError) return error;
  const name = error instanceof DOMException ? error.name : '';
  if (name === 'QuotaExceededError') {
    return new HgError(
      'STORAGE',
      'the browser has no room left for this site',
      'delete a repository or free disk space',
    );
  }
  if (name === 'VersionError') {
    return new HgError('STORAGE', 'the database was written by a newer hgwasm', 'reload the page or upgrade hgwasm');
  }
  return new HgError('STORAGE', `the browser's storage failed: ${fromText(messageOf(error))}`);
}

/** The browser forbids IndexedDB here, as some do in private windows and in frames. */
function isForbidden(error: unknown): boolean {
  return error instanceof DOMException && ['SecurityError', 'InvalidStateError'].includes(error.name);
}

/** Whether another tab wrote first. The writer's lock prevents that, but a page of release 0.1 may take no lock. */
function conflictOf(
  { base, neededPacks }: StorageWrite,
  generation: number,
  storedPacks: number[],
): HgError | undefined {
  const stored = new Set(storedPacks);
  if (base === generation && neededPacks.every((id) => stored.has(id))) return undefined;
  return new HgError(
    'STORAGE',
    'another tab changed the storage during this call, so nothing of the call was stored',
    'reload the other tabs of this site, and try again',
  );
}

export class IndexedDbStorage implements PackStorage {
  private acceptsBlobs = true;
  private database!: IDBPDatabase<Layout>;
  /** Set when the database was deleted or upgraded under this connection. */
  private isLost = false;

  private constructor(private readonly name: string) {}

  /** Undefined where there is no IndexedDB to be had. */
  static async open(name: string): Promise<IndexedDbStorage | undefined> {
    const storage = new IndexedDbStorage(name);
    try {
      return globalThis.indexedDB ? await storage.connect().then(() => storage) : undefined;
    } catch (error) {
      if (isForbidden(error)) return undefined;
      throw storageError(error);
    }
  }

  private async connect(): Promise<void> {
    const lose = () => {
      this.isLost = true;
      database.close();
    };
    const database = await openDB<Layout>(this.name, LAYOUT_VERSION, {
      upgrade(created) {
        created.createObjectStore('packs');
        created.createObjectStore('changes', { keyPath: 'generation' });
      },
      blocking: lose,
      terminated: lose,
    });
    if (!database.objectStoreNames.contains('packs')) {
      database.close();
      throw new Error(`the database '${this.name}' belongs to another program`);
    }
    this.database = database;
    this.isLost = false;
  }

  async readSince(generation: number): Promise<StoredUpdate> {
    try {
      if (this.isLost) await this.connect().then(() => Promise.reject(new StorageLost()));
      const transaction = this.database.transaction(['packs', 'changes']);
      const changes = await transaction.objectStore('changes').getAll(IDBKeyRange.lowerBound(generation, true));
      if (generation && !changes.length) return { changes };
      const store = transaction.objectStore('packs');
      const [ids, packs] = await Promise.all([store.getAllKeys(), store.getAll()]);
      return { changes, packs: new Map(ids.map((id, index) => [id, packs[index]!])) };
    } catch (error) {
      throw storageError(error);
    }
  }

  async write(write: StorageWrite): Promise<Map<number, Pack>> {
    try {
      await this.transact(write);
    } catch (error) {
      if (this.isLost) throw new StorageLost();
      // Safari's private windows refuse Blobs, under one of these names.
      const isRefusal = error instanceof DOMException && ['UnknownError', 'DataCloneError'].includes(error.name);
      if (!isRefusal || !this.acceptsBlobs || !write.addedPacks.size) throw storageError(error);
      this.acceptsBlobs = false;
      return this.write(write);
    }
    return new Map(await Promise.all(Array.from(write.addedPacks, ([id, pack]) => this.reread(id, pack))));
  }

  /** Gets a Blob back from the database. That one is backed by the disk, while the one that was written may hold memory. */
  private async reread(id: number, pack: Pack): Promise<[number, Pack]> {
    if (!(pack instanceof Blob)) return [id, pack];
    try {
      return [id, (await this.database.get('packs', id)) ?? pack];
    } catch (error) {
      goWithout('freeing the memory of a stored pack')(error);
      return [id, pack];
    }
  }

  private async transact(write: StorageWrite): Promise<void> {
    const { change, addedPacks, droppedPacks } = write;
    const values = await Promise.all(
      [...addedPacks.values()].map(async (pack) =>
        this.acceptsBlobs || !(pack instanceof Blob) ? pack : pack.arrayBuffer(),
      ),
    );
    const transaction = this.database.transaction(['packs', 'changes'], 'readwrite', { durability: 'strict' });
    const packs = transaction.objectStore('packs');
    const changes = transaction.objectStore('changes');
    let refusal: HgError | undefined;
    const steps: Promise<unknown>[] = [transaction.done];
    try {
      // Requests run in order, so these two see the database as it was before this write.
      const before = Promise.all([changes.openKeyCursor(null, 'prev'), packs.getAllKeys()]);
      steps.push(
        before.then(([last, ids]) => {
          refusal = conflictOf(write, last?.key ?? 0, ids);
          if (refusal) transaction.abort();
        }),
      );
      for (const [index, id] of [...addedPacks.keys()].entries()) steps.push(packs.put(values[index]!, id));
      for (const id of droppedPacks) steps.push(packs.delete(id));
      if (change) steps.push(changes.put(change));
      if (change?.isCheckpoint) steps.push(changes.delete(IDBKeyRange.upperBound(change.generation, true)));
    } catch (error) {
      transaction.abort();
      await Promise.allSettled(steps);
      throw error;
    }
    await Promise.all(steps).catch((error: unknown) => {
      throw refusal ?? error;
    });
  }
}
