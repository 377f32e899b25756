/** A working directory that exists only in memory can hold no conflict, as nobody could resolve it there. */
import type { Layout } from '../../repository/layout';
import type { Repository } from '../../repository/repository';

export class ConflictInMemory extends Error {}

const inMemory = new WeakSet<Layout>();

export function markInMemory({ layout }: Repository): void {
  inMemory.add(layout);
}

/** Call this before a merge turns to a person or to another program. */
export function requireRealFiles({ layout }: Repository): void {
  if (inMemory.has(layout)) throw new ConflictInMemory();
}
