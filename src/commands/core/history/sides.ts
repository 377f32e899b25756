import { type ByteString, WORKING_REV } from '../../../foundation/base/types';
import { queryPair, querySingle } from '../../../languages/revset/query';
import type { Context } from '../../../repository/changesets/context';
import type { Repository } from '../../../repository/repository';

/** The two states that `diff` and `status` compare. */
export function chosenSides(
  repo: Repository,
  { rev, change, from, to }: { rev: ByteString[]; change?: ByteString; from?: ByteString; to?: ByteString },
): [older: Context, newer: Context] {
  if (from || to) return [querySingle(repo, from, WORKING_REV), querySingle(repo, to, WORKING_REV)];
  if (!change) return queryPair(repo, rev);
  const changed = querySingle(repo, change);
  return [changed.p1, changed];
}
