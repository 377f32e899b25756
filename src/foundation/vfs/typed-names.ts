import { FileError, isFileErrorCode } from '../base/errors';
import { joinPath, pathBelow } from '../base/paths';
import type { ByteString } from '../base/types';

/** Runs work on the file or folder at `path`. A failure there names it as `typed`, which is how the user knows it. */
export function withTypedName<Result>(path: ByteString, typed: ByteString, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof FileError) || !isFileErrorCode(error.code)) throw error;
    const below = pathBelow(path, error.path ?? '');
    throw below === undefined ? error : new FileError(error.code, joinPath(typed, below), error.reason);
  }
}
