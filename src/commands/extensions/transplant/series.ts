/** Takes over the chosen changesets in order: as they are where they fit, and else as copies. */
import { HgError } from '../../../foundation/base/errors';
import { type ByteString, type NodeId, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { openPeer } from '../../../operations/exchange/peers/open-peer';
import { bookmarksOfPeer } from '../../../operations/exchange/peers/peer';
import { pull } from '../../../operations/exchange/pull';
import { mergeInto } from '../../../operations/update/update';
import type { Context } from '../../../repository/changesets/context';
import type { Repository } from '../../../repository/repository';
import { transact } from '../../../repository/transactions/transaction';
import { applyChangeset, type ApplyOptions, PatchFailure } from './apply';
import { formatSeries, SERIES } from './journal';
import { isPresent } from './records';
import { type Choice, lookUp, type Source } from './source';

type SeriesOptions = ApplyOptions & { parent?: ByteString };

class Series {
  /** Those that have been neither copied nor tried. */
  private readonly left: Set<Rev>;
  /** What is compared with: the working directory's parent at the start, or the last changeset taken as it is. */
  private base: NodeId;
  /** Children of `base` need no copy. These are such, not yet checked out. */
  private readonly ahead: NodeId[] = [];

  constructor(
    private readonly repo: Repository,
    private readonly source: Source,
    private readonly choice: Choice,
    private readonly options: SeriesOptions,
  ) {
    this.left = new Set(choice.revs);
    this.base = repo.context(WORKING_REV).p1.node;
  }

  private async pull(heads: NodeId[]): Promise<void> {
    const { repo } = this;
    const peer = this.source.peer ?? (await openPeer(repo.ui, repo.root.path, repo));
    // Bookmarks come along only from a repository whose files can be read.
    await pull(repo, peer, { heads, remoteBookmarks: peer.readable ? await bookmarksOfPeer(peer) : new Map() });
  }

  async catchUp(needsPull: boolean): Promise<void> {
    const { repo } = this;
    const heads = this.ahead.splice(0);
    if (!heads.length) return;
    if (needsPull) await this.pull(heads);
    await mergeInto(repo, repo.findRev(heads.at(-1)!)!, {});
  }

  /** The parent that a merge is compared with. Undefined if none is given, and it is skipped. */
  private parentOfMerge({ repo: view, rev, parents, shortName }: Context): Context | undefined {
    if (!this.options.parent) {
      this.repo.ui.note(`skipping merge changeset ${rev}:${shortName}\n`);
      return undefined;
    }
    const given = view.context(lookUp(view, this.options.parent));
    if (parents.some((parent) => parent.rev === given.rev)) return given;
    throw new HgError('ABORT', `${given.shortName} is not a parent of ${shortName}`);
  }

  private async copy(original: Context): Promise<void> {
    const { repo } = this;
    const isMerge = this.choice.merges.has(original.rev);
    if (isMerge && repo.findRev(original.node) === undefined) await this.pull([original.node]);
    const base = original.parents.length > 1 ? this.parentOfMerge(original) : original.p1;
    this.left.delete(original.rev);
    if (base || isMerge) await applyChangeset(repo, original, base, isMerge, this.options);
  }

  async run(): Promise<void> {
    const { repo, source, options } = this;
    const mayKeepOriginals = !options.filter && !options.log;
    for (const original of this.choice.revs.map((rev) => source.view.context(rev))) {
      if (isPresent(repo, this.base, original.node)) {
        repo.ui.warn(`skipping already applied revision ${original.rev}:${original.shortName}\n`);
      } else if (mayKeepOriginals && original.p1.node === this.base) {
        this.base = original.node;
        this.ahead.push(original.node);
      } else {
        await this.catchUp(!!source.peer);
        await this.copy(original);
      }
    }
  }

  /** For `--continue`. */
  save(): void {
    const nodesOf = (revs: Iterable<Rev>) => Array.from(revs, (rev) => this.source.view.node(rev));
    if (this.left.size)
      this.repo.hg.write(SERIES, formatSeries({ nodes: nodesOf(this.left), merges: nodesOf(this.choice.merges) }));
  }
}

export async function transplantSeries(
  repo: Repository,
  source: Source,
  choice: Choice,
  options: SeriesOptions,
): Promise<void> {
  const series = new Series(repo, source, choice, options);
  try {
    // A failed patch must not roll back the copies before it, so its error is thrown after the transaction.
    const failure = await transact(repo, 'transplant', () =>
      series.run().catch((error: unknown) => {
        if (error instanceof PatchFailure) return error;
        throw error;
      }),
    );
    if (failure) throw failure;
    await series.catchUp(true);
  } finally {
    series.save();
  }
}
