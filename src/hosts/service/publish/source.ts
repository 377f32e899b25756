import { toReadableText, toText } from '../../../foundation/base/bytes';
import { RecentCache } from '../../../foundation/base/collections';
import { EPOCH } from '../../../foundation/base/date-format';
import { HgError } from '../../../foundation/base/errors';
import { type ByteString, type NodeId, NULL_REV, type Rev, shortNode } from '../../../foundation/base/types';
import { ancestors, endingAt } from '../../../repository/graph/graph';
import { damageTo, isDamage } from '../../../repository/integrity/damage';
import type { Repository } from '../../../repository/repository';
import { type ChangesetRecord, DEFAULT_BRANCH, extraField } from '../../../repository/store/changelog';
import type { Revlog } from '../../../repository/store/revlog';
import { firstLine } from '../queries/brief';
import { unreadablePart } from '../site/faults';
import type { StoredBrief } from '../site/format';
import { storedParents } from './store-writer';

const MOST_KEPT_BRIEFS = 32_000;

/** Phases and hiding pass from parent to child, so damage to any of these could publish what must stay private. */
function requireKnownSecrets(repo: Repository, publishedCount: number): void {
  const { changelog } = repo;
  const lostParent = (rev: Rev) => {
    const [p1, p2] = storedParents(changelog, rev);
    return p1 !== changelog.index.p1(rev) || p2 !== changelog.index.p2(rev);
  };
  const orphan = publishedCount < repo.length ? [...repo.revs()].find(lostParent) : undefined;
  const orphanCause = orphan === undefined ? undefined : `a parent of changeset ${orphan} is lost`;
  const cause = damageTo(repo, 'phases') ?? damageTo(repo, 'markers') ?? orphanCause;
  if (cause)
    throw new HgError('CORRUPT', `cannot tell which changesets are secret or hidden: ${cause}`, "run 'hg verify'");
}

/** The repository that is published. The site numbers its changesets anew, with no gap where one was left out. */
export class Source {
  /** The repository's revisions, by the site's. */
  readonly revs: Rev[];
  private readonly siteRevs: Int32Array;
  private readonly briefs = new RecentCache<Rev, StoredBrief & { rev: Rev }>(MOST_KEPT_BRIEFS);
  /** The first cause for each part that cannot be read. These may name local folders, so the site never has them. */
  readonly damage = new Map<ByteString, ByteString>();

  /** `repo` is opened as for a peer, and tolerates damage. */
  constructor(readonly repo: Repository) {
    this.revs = [...repo.revs()];
    requireKnownSecrets(repo, this.revs.length);
    this.siteRevs = new Int32Array(repo.length).fill(NULL_REV);
    for (const [siteRev, rev] of this.revs.entries()) this.siteRevs[rev] = siteRev;
  }

  /** The null revision for a changeset that is left out. */
  siteRev(rev: Rev): Rev {
    return this.siteRevs[rev] ?? NULL_REV;
  }

  /** Undefined if `read` meets damage. */
  readable<Value>(part: ByteString, read: () => Value): Value | undefined {
    try {
      return read();
    } catch (error) {
      if (!isDamage(error)) throw error;
      if (!this.damage.has(part)) this.damage.set(part, error.message);
      return undefined;
    }
  }

  record(siteRev: Rev): ChangesetRecord | undefined {
    return this.readable('changelog', () => this.repo.changelog.record(this.revs[siteRev]!));
  }

  /** With the whole description. */
  describe(siteRev: Rev): StoredBrief {
    const node = this.repo.node(this.revs[siteRev]!);
    const record = this.record(siteRev);
    if (!record) {
      const error = toText(unreadablePart(`changeset ${shortNode(node)}`));
      return { node, user: '', date: EPOCH, description: '', branch: '', closesBranch: false, error };
    }
    return {
      node,
      user: toReadableText(record.user),
      date: record.date,
      description: toReadableText(record.description),
      branch: toReadableText(extraField(record, 'branch') ?? DEFAULT_BRANCH),
      closesBranch: extraField(record, 'close') !== undefined,
    };
  }

  /** With only the first line. A file's history needs these in no order, where reading a changeset is slow. */
  brief(rev: Rev): StoredBrief & { rev: Rev } {
    return this.briefs.getOrAdd(rev, () => {
      const changeset = this.describe(rev);
      return { rev, ...changeset, description: firstLine(changeset.description) };
    });
  }

  /**
   * A revision and those of its ancestors that are not known yet, oldest first. Converted repositories have such
   * ancestors, which no changeset uses. A revision that its revlog lacks has no parents.
   */
  lineage(
    part: ByteString,
    open: () => Revlog,
    node: NodeId,
    isKnown: (node: NodeId) => boolean,
  ): { node: NodeId; parents: NodeId[] }[] {
    if (isKnown(node)) return [];
    const found = this.readable(part, () => {
      const revlog = open();
      const nodeOf = (rev: Rev) => revlog.index.node(rev);
      const isEnd = (rev: Rev) => isKnown(nodeOf(rev));
      const revs = [...ancestors(endingAt(revlog, isEnd), [revlog.rev(node)])].filter((rev) => !isEnd(rev));
      return revs.reverse().map((rev) => ({ node: nodeOf(rev), parents: storedParents(revlog, rev).map(nodeOf) }));
    });
    return found ?? [{ node, parents: [] }];
  }
}
