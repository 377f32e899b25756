/** A repository that is opened for viewing reads past damage. What it left out is noted here, so that results can say so. */
import { hasCode, type HgError } from '../../foundation/base/errors';
import type { ByteString } from '../../foundation/base/types';
import { derived } from '../derived';
import type { Repository } from '../repository';

export type DamagedPart = 'tags' | 'branches' | 'bookmarks' | 'phases' | 'markers' | 'working parents' | 'search';

const notes = derived(() => new Map<DamagedPart, ByteString>());

export function isDamage(error: unknown): error is HgError {
  return hasCode(error, 'CORRUPT', 'CENSORED');
}

/** Keeps the first cause for each part. */
export function noteDamage(repo: Repository, part: DamagedPart, cause: ByteString): void {
  const known = notes(repo.unfiltered);
  if (!known.has(part)) known.set(part, cause);
}

export function damageTo(repo: Repository, part: DamagedPart): ByteString | undefined {
  return notes(repo.unfiltered).get(part);
}

export function forgetDamage(repo: Repository, part: DamagedPart): void {
  notes(repo.unfiltered).delete(part);
}

/** Undefined where `read` meets damage that the repository tolerates. */
export function readPastDamage<Value>(repo: Repository, part: DamagedPart, read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (!repo.options.toleratesDamage || !hasCode(error, 'CORRUPT', 'CENSORED', 'UNSUPPORTED')) throw error;
    noteDamage(repo, part, error.message);
    return undefined;
  }
}
