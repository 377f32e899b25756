import { compact } from './compaction';
import { PackVfs } from './pack-vfs';
import { type PackStorage, StorageLost, type TableChange } from './storage';

const MOST_CHANGES = 200;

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
    const { changes, packs } = await this.storage.readSince(this.generation).catch((error: unknown) => {
      if (error instanceof StorageLost) this.forget();
      throw error;
    });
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
    if (addedPacks.size) this.vfs.packs.markStored(await this.storage.write({ addedPacks, droppedPacks: [] }));
  }

  /** Stores every change at once, and drops the packs that nothing refers to, such as a cancelled command's. */
  async commit(): Promise<void> {
    const { packs, table } = this.vfs;
    if (this.hasChanges) compact(this.vfs);
    const unused = [...packs.sizes().keys()].filter((id) => !table.liveBytes.get(id));
    const droppedPacks = unused.filter((id) => packs.forget(id));
    if (!this.hasChanges && !droppedPacks.length) return;
    const isCheckpoint =
      this.backlog.count >= MOST_CHANGES ||
      this.backlog.numbers / 7 + table.touchedCount > table.entries.size / 2 + 100;
    const change = this.hasChanges ? table.takeChange(this.generation + 1, isCheckpoint) : undefined;
    packs.markStored(await this.storage.write({ change, addedPacks: packs.waiting(true), droppedPacks }));
    if (change) this.advance(change);
  }

  private forget(): void {
    this.vfs.table.clear();
    this.generation = 0;
    this.backlog = { count: 0, numbers: 0 };
  }

  /** Returns to what is stored. */
  async discard(): Promise<void> {
    this.forget();
    await this.catchUp();
  }
}
