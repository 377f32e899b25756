import { Database } from '../vfs/packs/database';
import type { PackVfs } from '../vfs/packs/pack-vfs';
import type { PackStorage } from '../vfs/packs/storage';
import type { Sharing } from './protocol';

/** One worker's use of a database, which other tabs may share. */
export class Session {
  private readonly database: Database;
  private catchingUp: Promise<unknown> = Promise.resolve();
  private isWriting = false;
  private channel: BroadcastChannel | undefined;

  /** `sharing` is missing for storage that nobody shares. */
  constructor(
    storage: PackStorage,
    private readonly sharing?: Sharing,
  ) {
    this.database = new Database(storage);
  }

  private catchUp(): Promise<unknown> {
    const step = () => (this.isWriting ? undefined : this.database.catchUp());
    return (this.catchingUp = this.catchingUp.then(step, step));
  }

  /** Takes no lock. During this worker's own write it sees that write's files, which is what a callback expects. */
  async read<Result>(work: (vfs: PackVfs) => Result | Promise<Result>): Promise<Result> {
    await this.catchUp();
    return work(this.database.vfs);
  }

  private locked<Result>(work: () => Promise<Result>): Promise<Result> {
    // Web Locks exist only on secure origins. Without them, storage itself refuses the later of two writers.
    return this.sharing && 'locks' in navigator ? navigator.locks.request(this.sharing.name, work) : work();
  }

  /** Stores all of the work's changes or, if it throws, none. The page makes one such call at a time. */
  write<Result>(work: (database: Database) => Result | Promise<Result>, beforeCommit?: () => unknown): Promise<Result> {
    return this.locked(async () => {
      await this.catchUp();
      this.isWriting = true;
      try {
        const result = await work(this.database);
        const { hasChanges } = this.database;
        if (hasChanges) await beforeCommit?.();
        await this.database.commit();
        if (hasChanges && this.sharing)
          (this.channel ??= new BroadcastChannel(this.sharing.name)).postMessage(this.sharing.instance);
        return result;
      } catch (error) {
        await this.database
          .discard()
          .then(() => this.database.commit())
          .catch(() => undefined);
        throw error;
      } finally {
        this.isWriting = false;
      }
    });
  }
}
