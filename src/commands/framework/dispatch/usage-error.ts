import { HgError } from '../../../foundation/base/errors';
import type { ByteString } from '../../../foundation/base/types';

/** A command line that cannot be understood. `command` is missing if it is not known which was meant. */
export class UsageError extends HgError {
  constructor(
    message: ByteString,
    readonly command?: ByteString,
    hint?: ByteString,
  ) {
    super('INPUT', message, hint);
  }
}
