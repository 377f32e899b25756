/** A published site's data lies in pieces, each named by the hash of its content. */
import { type Bytes, fromText } from '../../base/bytes';
import { HgError } from '../../base/errors';
import { sha1 } from '../../kernel/hashes';

export const HASH_DIGITS = 24;
export const PIECE_FOLDER = 'data/';

export const hashOfPiece = (data: Bytes): string => sha1(data).slice(0, HASH_DIGITS);
export const pathOfPiece = (hash: string): string => `${PIECE_FOLDER}${hash}.bin`;

/** The code is not `CORRUPT`, since readers go on past damage to a repository, and this fault is the host's. */
export function badPiece(url: string): HgError {
  const hint = 'the site may have been published again; reload the page';
  return new HgError('NETWORK', `${fromText(url)} is missing or damaged`, hint);
}
