import { HgError } from '../foundation/base/errors';
import { type Rev, WORKING_REV } from '../foundation/base/types';

/** Refuses the working directory where only changesets make sense. */
export function requireCommitted(revs: readonly Rev[]): void {
  if (revs.includes(WORKING_REV)) throw new HgError('ABORT', 'working directory revision cannot be specified');
}
