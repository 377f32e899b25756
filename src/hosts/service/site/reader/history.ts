import { getOrAdd, RecentCache } from '../../../../foundation/base/collections';
import { NULL_REV, type Rev, type Text } from '../../../../foundation/base/types';
import type { Dag } from '../../../../repository/graph/graph';
import type { ChangesetBrief, Damage } from '../../queries/query-types';
import type { Outline, StoredBrief } from '../format';

const MOST_KEPT_LINES = 8;

function namesByRev(names: [Text, Rev][]): Map<Rev, Text[]> {
  const byRev = new Map<Rev, Text[]>();
  for (const [name, rev] of names) getOrAdd(byRev, rev, () => []).push(name);
  return byRev;
}

/** A site's graph and names. */
export class History implements Dag {
  readonly length: number;
  readonly unlisted: ReadonlySet<Rev>;
  /** To spread into a list of changesets. */
  readonly damage: Damage;
  private readonly named: ReadonlyMap<Text, Rev>;
  private readonly tags: ReadonlyMap<Rev, Text[]>;
  private readonly bookmarks: ReadonlyMap<Rev, Text[]>;
  private readonly lines = new RecentCache<Rev, Uint8Array>(MOST_KEPT_LINES);

  constructor(private readonly outline: Outline) {
    const { parents, branches, tags, bookmarks, unlisted, error } = outline;
    this.length = parents.length / 2;
    this.unlisted = new Set(unlisted);
    this.damage = error ? { error } : {};
    // A bookmark hides a tag of its name, and a tag a branch.
    this.named = new Map([...branches, ...tags, ...bookmarks]);
    this.tags = namesByRev(tags);
    this.bookmarks = namesByRev(bookmarks);
  }

  revNamed(name: Text): Rev | undefined {
    return this.named.get(name);
  }

  firstParent(rev: Rev): Rev {
    const distance = this.outline.parents[2 * rev];
    return distance ? rev - distance : NULL_REV;
  }

  parents(rev: Rev): Rev[] {
    const first = this.outline.parents[2 * rev];
    const second = this.outline.parents[2 * rev + 1];
    if (!first) return [];
    return second ? [rev - first, rev - second] : [rev - first];
  }

  children(rev: Rev): Rev[] {
    const found: Rev[] = [];
    for (let later = rev + 1; later < this.length; later++) if (this.parents(later).includes(rev)) found.push(later);
    return found;
  }

  /** The entry of a timeline that holds at a changeset: the last that was made on its line of first parents. */
  latestAt<Entry extends [Rev, ...unknown[]]>(rev: Rev, timeline: Entry[] = []): Entry | undefined {
    const isOnLine = this.lines.getOrAdd(rev, () => {
      const marks = new Uint8Array(rev + 1);
      for (let on = rev; on !== NULL_REV; on = this.firstParent(on)) marks[on] = 1;
      return marks;
    });
    return timeline.findLast(([made]) => isOnLine[made]);
  }

  label(rev: Rev, { node, user, date, description, branch, closesBranch, error }: StoredBrief): ChangesetBrief {
    const tags = this.tags.get(rev)?.toSorted() ?? [];
    const bookmarks = this.bookmarks.get(rev)?.toSorted() ?? [];
    return { rev, node, user, date, description, branch, closesBranch, tags, bookmarks, ...(error && { error }) };
  }
}
