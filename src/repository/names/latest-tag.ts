import { getOrAdd } from '../../foundation/base/collections';
import { type ByteString, NULL_REV, type Rev } from '../../foundation/base/types';
import { parseStringPattern } from '../../foundation/match/string-pattern';
import { derived } from '../derived';
import { onlyIn } from '../graph/graph';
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
  const time = (tag: LatestTag) => repo.context(tag.rev).date.time;
  return (changesSince(repo, rev, first) - changesSince(repo, rev, second) || time(second) - time(first)) > 0
    ? second
    : first;
}

/** The latest global tags among a changeset's ancestors. */
export function latestTag(repo: Repository, start: Rev, pattern = 're:'): LatestTag {
  const results = getOrAdd(
    known(repo),
    pattern,
    () => new Map([[NULL_REV, { rev: NULL_REV, tags: ['null'], distance: 0 }]]),
  );
  const parsed = parseStringPattern(pattern);
  for (const pending = [start]; pending.length;) {
    const rev = pending.pop()!;
    if (results.has(rev)) continue;
    const tags = tagsAt(repo, rev).filter((name) => tagsOf(repo).get(name)!.type === 'global' && parsed.matches(name));
    const parents = tags.length ? [] : repo.context(rev).parents.map((parent) => parent.rev);
    const missing = parents.filter((parent) => !results.has(parent));
    if (missing.length) pending.push(rev, ...missing);
    else if (tags.length) results.set(rev, { rev, tags, distance: 0 });
    else {
      const best = nearer(repo, rev, results.get(parents[0]!)!, results.get(parents[1]!));
      results.set(rev, { ...best, distance: best.distance + 1 });
    }
  }
  return results.get(start)!;
}
