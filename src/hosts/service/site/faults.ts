/** What a site says of the parts that could not be read when it was published. */
import { HgError } from '../../../foundation/base/errors';
import type { ByteString, RepoPath } from '../../../foundation/base/types';
import type { Fault } from './format';

export const unreadablePart = (part: ByteString): ByteString =>
  `${part} is unreadable: it was damaged or missing when the site was published`;

export function faultError(path: RepoPath, fault: Fault): HgError {
  return fault === 'censored'
    ? new HgError('CENSORED', `this version of ${path} is censored`)
    : new HgError('CORRUPT', unreadablePart(`this version of ${path}`));
}
