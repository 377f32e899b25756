import { FileError, isFileErrorCode } from '../../foundation/base/errors';
import type { ByteString } from '../../foundation/base/types';

export function codeOf(error: unknown): unknown {
  return error instanceof Error && 'code' in error ? error.code : undefined;
}

/** Turns a failure of the system into the engine's error. Any other error stays as it is. */
export function asFileError(error: unknown, path: ByteString | undefined): unknown {
  if (!(error instanceof Error) || !('syscall' in error)) return error;
  const code = codeOf(error);
  if (isFileErrorCode(code)) return new FileError(code, path);
  return new FileError('EIO', path, error.message.split(',')[0]);
}
