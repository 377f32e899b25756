/** How the decoders of long streams report bad input. */
import { HgError } from '../base/errors';

export function truncatedStream(): HgError {
  return new HgError('BAD_ARCHIVE', 'the compressed data is truncated');
}

export function damagedStream(cause?: string): HgError {
  return new HgError('BAD_ARCHIVE', `the compressed data is damaged${cause ? ` (${cause})` : ''}`);
}
