/** `docs/api-calls.md` says what each code means. */
export type ErrorCode =
  | 'ABORT'
  | 'INPUT'
  | 'STATE'
  | 'CONFIG'
  | 'PARSE'
  | 'HOOK'
  | 'REMOTE'
  | 'SECURITY'
  | 'CANCELED'
  | 'INTERVENTION'
  | 'UNKNOWN_REVISION'
  | 'HIDDEN_REVISION'
  | 'AMBIGUOUS_REVISION'
  | 'NO_SUCH_FILE'
  | 'NO_REPOSITORY'
  | 'UNSUPPORTED'
  | 'CORRUPT'
  | 'CENSORED'
  | 'BAD_ARCHIVE'
  | 'LIMIT'
  | 'NETWORK'
  | 'STORAGE'
  | 'CLOSED'
  | 'INTERNAL'
  | FileErrorCode;

const FILE_ERRORS = {
  ENOENT: 'No such file or directory',
  EEXIST: 'File exists',
  ENOTDIR: 'Not a directory',
  EISDIR: 'Is a directory',
  ENOTEMPTY: 'Directory not empty',
  ELOOP: 'Too many levels of symbolic links',
  EINVAL: 'Invalid argument',
  EACCES: 'Permission denied',
  EPERM: 'Operation not permitted',
  EROFS: 'Read-only file system',
  ENOSPC: 'No space left on device',
  EDQUOT: 'Disk quota exceeded',
  EFBIG: 'File too large',
  EMFILE: 'Too many open files',
  EBUSY: 'Device or resource busy',
  EXDEV: 'Invalid cross-device link',
  ENOTSUP: 'Operation not supported',
  ENOSYS: 'Function not implemented',
  ENAMETOOLONG: 'File name too long',
  EIO: 'Input/output error',
};

export type FileErrorCode = keyof typeof FILE_ERRORS;

/** Every failure that hgwasm reports. `code` is stable, `message` names the cause, and `hint` suggests a next step. */
export class HgError extends Error {
  override name = 'HgError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly hint?: string,
  ) {
    super(message);
  }
}

export class FileError extends HgError {
  /** `path` is missing for a stream. */
  constructor(
    code: FileErrorCode,
    readonly path: string | undefined,
    readonly reason = FILE_ERRORS[code],
  ) {
    super(code, path === undefined ? reason : `${reason}: '${path}'`);
  }
}

/**
 * Thrown when a signal or a closed pipe ends the command. It is no `HgError`, so code that survives those
 * cannot catch it by mistake.
 */
export class Interrupted extends Error {}

export function isFileErrorCode(code: unknown): code is FileErrorCode {
  return typeof code === 'string' && code in FILE_ERRORS;
}

/** A mistake in a revset, template, fileset or date. `position` counts bytes from the start of the expression. */
export class ParseError extends HgError {
  constructor(
    message: string,
    readonly position?: number,
    hint?: string,
    /** `file:line`, for a mistake in a file. */
    readonly location?: string,
  ) {
    super('PARSE', message, hint);
  }
}

/** A mistake in a configuration file. `location` is `file:line`. */
export class ConfigError extends HgError {
  constructor(
    message: string,
    readonly location?: string,
    hint?: string,
  ) {
    super('CONFIG', message, hint);
  }
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is HgError {
  return error instanceof HgError && codes.includes(error.code);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The result of `work`, or undefined if it fails with one of `codes`. */
export function attempt<Result>(work: () => Result, ...codes: ErrorCode[]): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (hasCode(error, ...codes)) return undefined;
    throw error;
  }
}
