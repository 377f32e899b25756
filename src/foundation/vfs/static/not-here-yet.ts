/** The engine reads synchronously. Reads can still wait side by side, if each gives up at a miss and starts again later. */

/** Thrown by a read that must not block. What it lacks is on its way. */
export class NotHereYet extends Error {
  constructor(readonly arrival: Promise<unknown>) {
    super('this data has not arrived yet');
  }
}

export interface Impatient {
  /** While `read` runs, a miss throws `NotHereYet` in place of blocking. */
  withoutBlocking<Value>(read: () => Value): Value;
}

/** Runs `read` until it misses nothing, so it must do nothing lasting. */
export async function whenHere<Value>(source: Impatient, read: () => Value): Promise<Value> {
  for (;;) {
    try {
      return source.withoutBlocking(read);
    } catch (error) {
      if (!(error instanceof NotHereYet)) throw error;
      await error.arrival;
    }
  }
}
