import { goWithout } from '../../foundation/base/optional-work';
import type { Release, WriterLock } from '../../foundation/vfs/packs/writer-locks';

/** A free lock is granted within this time, so a longer wait means that another tab has it. */
const PATIENCE_MS = 100;

/** One worker's place in the queue of a database's writers. It serves one call at a time. */
export class Turns {
  /** A request cannot be taken back. If it is granted when nobody waits for it, the turn is passed on. */
  private request: Promise<Release> | undefined;
  private isWanted = false;

  constructor(private readonly lock: WriterLock) {}

  private async ask(): Promise<Release> {
    try {
      const release = await this.lock();
      if (!this.isWanted) release();
      return release;
    } finally {
      this.request = undefined;
    }
  }

  take(): Promise<Release> {
    this.isWanted = true;
    this.request ??= this.ask();
    return this.request;
  }

  /** Undefined if another tab is at work. */
  takeIfFree(): Promise<Release | undefined> {
    if (this.request) return Promise.resolve(undefined);
    const request = this.take();
    return new Promise((resolve, reject) => {
      const giveUp = () => {
        this.isWanted = false;
        request.catch(goWithout('a turn that no call waits for'));
        resolve(undefined);
      };
      const timer = setTimeout(giveUp, PATIENCE_MS);
      void request.then(resolve, reject).finally(() => clearTimeout(timer));
    });
  }
}
