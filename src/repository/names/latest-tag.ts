import { getOrAdd } from '../../foundation/base/collections';
import { type ByteString, NULL_REV, type Rev } from '../../foundation/base/types';
import { parseStringPattern } from '../../foundation/match/string-pattern';
import { derived } from '../derived';
import { ancestors, endingAt, onlyIn } from '../graph/graph';
import type { Repository } from '../repository';
import { tagsAt, tagsOf } from './tags';

export interface LatestTag {
  /** The tagged changeset and its tags, or the null revision and `null`. */
  rev: Rev;
  tags: ByteString[];
  /** The longest path to it. */
  distance: number;
}

const known = derived(() => new Map<ByteString, Map<Rev, LatestTag>>());

export function changesSince(repo: Repository, rev: Rev, tag: LatestTag): number {
  return onlyIn(repo, [rev], [tag.rev]).length;
}

/** At a merge the nearer tag wins: by changesets since it, then by date. */
function nearer(repo: Repository, rev: Rev, first: LatestTag, second: LatestTag | undefined): LatestTag {
  if (!second) return first;
  if (first.rev === second.rev) return second.distance > first.distance ? second : first;
  const lead = changesSince(repo, rev, first) - changesSince(repo, rev, second);
  if (lead) return lead > 0 ? second : first;
  const time = (tag: LatestTag) => repo.context(tag.rev).date.time;
  return time(second) > time(first) ? second : first;
}

/** The latest global tags among a changeset's ancestors. */
export function latestTag(repo: Repository, start: Rev, pattern = 're:'): LatestTag {
  const results = getOrAdd(
    known(repo),
    pattern,
    () => new Map([[NULL_REV, { rev: NULL_REV, tags: ['null'], distance: 0 }]]),
  );
  const parsed = parseStringPattern(pattern);
  const isWanted = (name: ByteString) => tagsOf(repo).get(name)!.type === 'global' && parsed.matches(name);

  // The walk does not go below a changeset that has a result, be it from an earlier call or set just now for its tags.
  const untagged: Rev[] = [];
  const unsettledPart = endingAt(repo, (rev) => results.has(rev));
  for (const rev of ancestors(unsettledPart, [start])) {
    if (results.has(rev)) continue;
    const tags = tagsAt(repo, rev).filter(isWanted);
    if (tags.length) results.set(rev, { rev, tags, distance: 0 });
    else untagged.push(rev);
  }
  for (const rev of untagged.reverse()) {
    const [first = results.get(NULL_REV)!, second] = repo.parents(rev).map((parent) => results.get(parent));
    const inherited = nearer(repo, rev, first, second);
    results.set(rev, { ...inherited, distance: inherited.distance + 1 });
  }
  return results.get(start)!;
}
