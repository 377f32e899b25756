/**
 * What a database holds. File content lives in packs, which never change. The file table is a list of changes: the
 * first gives every file, and each later one the files that one command touched. `docs/storage.md` has the format.
 */
import { HgError } from '../../base/errors';

/** The database was deleted or replaced, so all that was read from it is stale. */
export class StorageLost extends HgError {
  constructor() {
    super('STORAGE', "this site's storage was cleared while the page was open", 'load the repositories again');
  }
}

export type Pack = Blob | ArrayBuffer;

export interface TableChange {
  generation: number;
  /** Whether this replaces all earlier changes. */
  isCheckpoint: boolean;
  /** Byte strings joined by NUL: each path, followed by its target if it is a symlink. */
  names: string;
  /** For each path: kind, mode, time, count of extents, then pack, offset and length of each extent. */
  numbers: Float64Array<ArrayBuffer>;
}

export interface StoredUpdate {
  /** The changes after the generation that was asked for, oldest first. */
  changes: TableChange[];
  /** Every stored pack; missing if nothing changed. */
  packs?: Map<number, Pack>;
}

export interface StorageWrite {
  /** The generation that the writer has seen. The write is refused if that is not the last. */
  base: number;
  /** The packs of earlier writes that the change names. The write is refused if one is gone. */
  neededPacks: number[];
  change?: TableChange;
  addedPacks: Map<number, Pack>;
  droppedPacks: number[];
}

export interface PackStorage {
  readSince(generation: number): Promise<StoredUpdate>;
  /** All or nothing. Returns the added packs as stored, so that their copies in memory can go. */
  write(write: StorageWrite): Promise<Map<number, Pack>>;
}
