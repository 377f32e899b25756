/** What a kernel returns, and the message that `hg` gives for the same failure. */
export const OK = 0;
export const HASH_MISMATCH = 1;
export const UNKNOWN_COMPRESSION = 3;

const zlibError = (reason: string, code = -3) =>
  `revlog decompress error: Error ${code} while decompressing data: ${reason}`;

/** In the order of `asm/status.ts`. */
const MESSAGES = [
  '',
  'integrity check failed',
  'patch cannot be decoded',
  'unknown compression type',
  'a revision is larger than 1 GB',
  zlibError('incomplete or truncated stream', -5),
  ...[
    'incorrect header check',
    'invalid block type',
    'invalid stored block lengths',
    'too many length or distance symbols',
    'invalid code lengths set',
    'invalid bit length repeat',
    'invalid code -- missing end-of-block',
    'invalid literal/lengths set',
    'invalid distances set',
    'invalid literal/length code',
    'invalid distance code',
    'invalid distance too far back',
    'incorrect data check',
  ].map((reason) => zlibError(reason)),
  'malformed data',
];

export function describeStatus(status: number): string {
  return MESSAGES[status]!;
}
