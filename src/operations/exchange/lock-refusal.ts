import { hasCode } from '../../foundation/base/errors';

/** Whether the user may not write to a repository, as opposed to another process holding its lock. */
export const isLockRefusal = (error: unknown): boolean =>
  hasCode(error, 'STATE') && error.message.startsWith('could not lock');
