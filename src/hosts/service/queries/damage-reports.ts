/** Damage as the `error` fields of query results. */
import { toText } from '../../../foundation/base/bytes';
import type { ByteString } from '../../../foundation/base/types';
import { type DamagedPart, damageTo, isDamage } from '../../../repository/integrity/damage';
import { derived } from '../../../repository/derived';
import { lostHistory } from '../../../repository/integrity/lost-history';
import type { Repository } from '../../../repository/repository';
import type { Damage } from './query-types';

const CONSEQUENCES: Record<DamagedPart, string> = {
  tags: 'tags may be missing',
  branches: 'branches may be wrong',
  bookmarks: 'a bookmark is missing',
  phases: 'phases may be wrong',
  markers: 'obsolete changesets cannot be told from others',
  'working parents': "the working directory's parents are not known",
  search: 'some changesets could not be searched',
};

export const knownLoss = derived(lostHistory);

/** To spread into a result. It has no `error` at all unless there is a cause. */
export function reportOf(...causes: (ByteString | undefined)[]): Damage {
  const known = [...new Set(causes.filter(Boolean))];
  return known.length ? { error: toText(known.join('; ')) } : {};
}

/** The damage that reading has met so far in these parts. This reads nothing more. */
export function causesIn(repo: Repository, ...parts: DamagedPart[]): ByteString[] {
  return parts.flatMap((part) => {
    const cause = damageTo(repo, part);
    return cause ? [`${CONSEQUENCES[part]}: ${cause}`] : [];
  });
}

/** Reads the pieces of one result, and remembers why the first of them could not be read. */
export class PartialReading {
  cause: ByteString | undefined;

  /** Undefined if the piece is damaged. */
  read<Value>(piece: () => Value): Value | undefined {
    try {
      return piece();
    } catch (error) {
      if (!isDamage(error)) throw error;
      this.cause ??= error.message;
      return undefined;
    }
  }

  get report(): Damage {
    return reportOf(this.cause);
  }
}
