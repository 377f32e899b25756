import { goWithout } from '../../foundation/base/optional-work';
import { Database } from '../../foundation/vfs/packs/database';
import type { PackVfs } from '../../foundation/vfs/packs/pack-vfs';
import type { PackStorage } from '../../foundation/vfs/packs/storage';
import { writerLock } from '../../foundation/vfs/packs/writer-locks';
import type { Sharing } from './protocol';
import { Turns } from './turns';

export interface WriteOptions<Result> {
  beforeCommit?: () => unknown;
  /** Tried in place of waiting for another tab. It changes nothing, and gives no result if the call must wait after all. */
  withoutTurn?: (vfs: PackVfs) => Promise<{ result: Result } | undefined>;
}

const UNSHARED = () => Promise.resolve(() => {});

/** One worker's use of a database, which other tabs may share. */
export class Session {
  private readonly database: Database;
  private readonly turns: Turns;
  private catchingUp: Promise<unknown> = Promise.resolve();
  /** While a command runs, the files must not change under it. */
  private isBusy = false;
  private channel: BroadcastChannel | undefined;

  /** `sharing` is missing for storage that nobody shares. */
  constructor(
    storage: PackStorage,
    private readonly sharing?: Sharing,
  ) {
    this.database = new Database(storage);
    this.turns = new Turns(sharing ? writerLock(sharing.name) : UNSHARED);
  }

  private catchUp(becomesBusy = false): Promise<unknown> {
    const step = async () => {
      if (!this.isBusy) await this.database.catchUp();
      this.isBusy ||= becomesBusy;
    };
    this.catchingUp = this.catchingUp.then(step, step);
    return this.catchingUp;
  }

  /** Takes no lock. During this worker's own write it sees that write's files, which is what a callback expects. */
  async read<Result>(work: (vfs: PackVfs) => Result | Promise<Result>): Promise<Result> {
    await this.catchUp();
    return work(this.database.vfs);
  }

  private async undisturbed<Result>(work: () => Promise<Result>): Promise<Result> {
    await this.catchUp(true);
    try {
      return await work();
    } finally {
      this.isBusy = false;
    }
  }

  /** Stores all of the work's changes or, if it throws, none. The page makes one such call at a time. */
  async write<Result>(
    work: (database: Database) => Result | Promise<Result>,
    { beforeCommit, withoutTurn }: WriteOptions<Result> = {},
  ): Promise<Result> {
    let release = withoutTurn && (await this.turns.takeIfFree());
    if (withoutTurn && !release) {
      const done = await this.undisturbed(() => withoutTurn(this.database.vfs));
      if (done) return done.result;
    }
    release ??= await this.turns.take();
    try {
      return await this.undisturbed(() => this.store(work, beforeCommit));
    } finally {
      release();
    }
  }

  private async store<Result>(
    work: (database: Database) => Result | Promise<Result>,
    beforeCommit?: () => unknown,
  ): Promise<Result> {
    const { database } = this;
    try {
      const result = await work(database);
      const { hasChanges } = database;
      if (hasChanges) await beforeCommit?.();
      await database.commit();
      if (hasChanges) this.announce();
      return result;
    } catch (error) {
      // The next call reads the table anew and sweeps, if this fails too.
      await database
        .discard()
        .then(() => database.commit())
        .catch(goWithout('tidying up after a failed call'));
      throw error;
    }
  }

  private announce(): void {
    if (!this.sharing) return;
    this.channel ??= new BroadcastChannel(this.sharing.name);
    this.channel.postMessage(this.sharing.instance);
  }
}
