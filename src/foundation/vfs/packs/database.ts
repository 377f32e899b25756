import { compact } from './compaction';
import { PackVfs } from './pack-vfs';
import { type PackStorage, StorageLost, type StoredUpdate, type TableChange } from './storage';

const MOST_CHANGES = 200;
/** What a change holds for a file with one extent. */
const NUMBERS_PER_PATH = 7;
/** A small table is not written whole until this many paths have changed. */
const TOLERATED_PATHS = 100;

/** Keeps a `PackVfs` in step with its storage. Whoever writes holds the database's lock from `catchUp` to `commit`. */
export class Database {
  readonly vfs = new PackVfs();
  private generation = 0;
  /** The changes since the last checkpoint, and their size. */
  private backlog = { count: 0, numbers: 0 };

  constructor(private readonly storage: PackStorage) {}

  get hasChanges(): boolean {
    return this.vfs.table.touchedCount > 0;
  }

  /** Takes in what other tabs stored. */
  async catchUp(): Promise<void> {
    const update = await this.storage.readSince(this.generation).catch((error: unknown) => {
      if (error instanceof StorageLost) this.forget();
      throw error;
    });
    this.takeIn(update);
  }

  private takeIn({ changes, packs }: StoredUpdate): void {
    if (packs) this.vfs.packs.reset(packs);
    for (const change of changes) {
      this.vfs.table.apply(change);
      this.advance(change);
    }
  }

  private advance({ generation, isCheckpoint, numbers }: TableChange): void {
    const { count, numbers: size } = this.backlog;
    this.backlog = isCheckpoint ? { count: 0, numbers: 0 } : { count: count + 1, numbers: size + numbers.length };
    this.generation = generation;
  }

  /** Moves full packs to storage early, to bound memory. Nothing refers to them until `commit`. */
  async spill(): Promise<void> {
    const addedPacks = this.vfs.packs.waiting(false);
    if (!addedPacks.size) return;
    const write = { base: this.generation, addedPacks, neededPacks: [], droppedPacks: [] };
    this.vfs.packs.markStored(await this.storage.write(write));
  }

  /** Stores every change at once, and drops the packs that nothing refers to, such as a cancelled command's. */
  async commit(): Promise<void> {
    const { packs, table } = this.vfs;
    if (this.hasChanges) compact(this.vfs);
    const unused = [...packs.sizes().keys()].filter((id) => !table.liveBytes.get(id));
    const droppedPacks = unused.filter((id) => packs.forget(id));
    if (!this.hasChanges && !droppedPacks.length) return;
    const addedPacks = packs.waiting(true);
    const neededPacks = [...table.touchedPacks()].filter((id) => !addedPacks.has(id));
    const change = this.hasChanges ? table.takeChange(this.generation + 1, this.needsCheckpoint()) : undefined;
    packs.markStored(
      await this.storage.write({ base: this.generation, change, addedPacks, neededPacks, droppedPacks }),
    );
    if (change) this.advance(change);
  }

  /** A checkpoint is due once the changes are many, or name more paths than half the table has. */
  private needsCheckpoint(): boolean {
    const { table } = this.vfs;
    const changedPaths = this.backlog.numbers / NUMBERS_PER_PATH + table.touchedCount;
    return this.backlog.count >= MOST_CHANGES || changedPaths > table.entries.size / 2 + TOLERATED_PATHS;
  }

  private forget(): void {
    this.vfs.table.clear();
    this.generation = 0;
    this.backlog = { count: 0, numbers: 0 };
  }

  /** Returns to what is stored. The table changes in one step, so that no reader finds it empty. */
  async discard(): Promise<void> {
    let stored: StoredUpdate = { changes: [] };
    try {
      stored = await this.storage.readSince(0);
    } finally {
      this.forget();
      this.takeIn(stored);
    }
  }
}
