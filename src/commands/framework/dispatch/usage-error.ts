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

/** The command belongs to an extension that is not turned on. */
export class DisabledCommand extends UsageError {
  readonly explanation: ByteString;

  constructor(
    word: ByteString,
    readonly offered: string,
    readonly extension: string,
    summary: string,
  ) {
    super(`unknown command '${word}'`);
    this.explanation = [
      `'${offered}' is provided by the following extension:\n`,
      `    ${extension.padEnd(13)} ${summary}\n`,
      "(use 'hg help extensions' for information on enabling extensions)\n",
    ].join('\n');
  }
}
