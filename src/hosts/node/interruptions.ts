/**
 * The engine never yields while it works, and Node hands signals only to a main thread that does. So the engine has a
 * thread of its own. The main thread notes a signal in shared memory, and the engine looks at each use of the disk.
 */
import { Interrupted } from '../../foundation/base/errors';

const SIGNAL = 0;
const HAS_WRITTEN = 1;
const EVENTS = 2;

/** What `hg` prints for each. */
export const SIGNAL_MESSAGES = {
  SIGINT: 'interrupted!\n',
  SIGTERM: 'killed!\n',
  SIGHUP: 'killed!\n',
  SIGBREAK: 'killed!\n',
};

export type Signal = keyof typeof SIGNAL_MESSAGES;

export const SIGNALS = Object.keys(SIGNAL_MESSAGES) as Signal[];

export class Interruptions {
  private readonly slots: Int32Array;
  private shieldDepth = 0;
  private outputFailure: Error | undefined;

  constructor(readonly memory = new SharedArrayBuffer(12)) {
    this.slots = new Int32Array(memory);
  }

  /** Whether the engine has yet to notice a signal. */
  get isPending(): boolean {
    return Atomics.load(this.slots, SIGNAL) !== 0;
  }

  /** Until then, the engine has nothing to undo. */
  get hasWritten(): boolean {
    return Atomics.load(this.slots, HAS_WRITTEN) !== 0;
  }

  noteWrite(): void {
    Atomics.store(this.slots, HAS_WRITTEN, 1);
  }

  noteSignal(signal: Signal): void {
    Atomics.store(this.slots, SIGNAL, SIGNALS.indexOf(signal) + 1);
    this.wake();
  }

  /** Output that cannot be delivered stops the command as a signal does, so that it cannot break off an undoing. */
  noteOutputFailure(failure: Error): void {
    this.outputFailure = failure;
  }

  wake(): void {
    Atomics.add(this.slots, EVENTS, 1);
    Atomics.notify(this.slots, EVENTS);
  }

  /** Throws once for each interruption. */
  check(): void {
    if (this.shieldDepth) return;
    const signal = SIGNALS[Atomics.exchange(this.slots, SIGNAL, 0) - 1];
    if (signal) throw new Interrupted(SIGNAL_MESSAGES[signal]);
    const failure = this.outputFailure;
    this.outputFailure = undefined;
    if (failure) throw failure;
  }

  shield<Result>(work: () => Result): Result {
    this.shieldDepth++;
    try {
      return work();
    } finally {
      this.shieldDepth--;
    }
  }

  /** Blocks until `poll` has a result. It is called after each `wake`, and at the interval. */
  waitFor<Result>(poll: () => Result | undefined, intervalMs = Infinity): Result {
    for (;;) {
      const events = Atomics.load(this.slots, EVENTS);
      this.check();
      const result = poll();
      if (result !== undefined) return result;
      Atomics.wait(this.slots, EVENTS, events, intervalMs);
    }
  }
}
