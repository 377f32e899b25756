import { attempt, HgError } from '../../../foundation/base/errors';
import { quote } from '../../../foundation/base/strings';
import type { ByteString, NodeId, Rev } from '../../../foundation/base/types';
import { ancestors, onlyIn, rootsOf } from '../../../repository/graph/graph';
import { topologicalHeads } from '../../../repository/graph/topology';
import { bookmarksOf } from '../../../repository/names/bookmarks';
import { branchesOf } from '../../../repository/names/branches';
import { advancePhase, moveBookmarks, type Transaction } from '../../../repository/names/name-writes';
import { resolveSymbol } from '../../../repository/names/names';
import { DRAFT, phaseOf, PUBLIC } from '../../../repository/names/phases';
import { isEvolutionEnabled } from '../../../repository/obsolescence/obsolescence';
import { Repository } from '../../../repository/repository';
import { loadTreesFor } from '../../../repository/store/trees/load';
import { afterUnlocking } from '../../../repository/transactions/locks';
import { runRepositoryHooks } from '../../../repository/transactions/transaction';
import type { Part } from '../bundle/container';
import { markersPart } from '../bundle/parts';
import { changegroupPart } from '../make-changegroup';
import { isPublishing, receive } from '../receiver';
import { type Delivery, type KeyChange, type Peer, racedError, type Wish } from './peer';

export const knownRevs = (repo: Repository, nodes: NodeId[]): Rev[] =>
  nodes.flatMap((node) => repo.findRev(node) ?? []);

/** A repository that can be read directly: in the same file system, over a bundle, or mirrored from a static host. */
export class LocalPeer implements Peer {
  readonly isWritable: boolean;
  readonly readable: Repository | undefined;

  constructor(
    protected readonly repo: Repository,
    readonly url: ByteString,
  ) {
    this.readable = repo;
    this.isWritable = !repo.options.whyReadOnly;
  }

  private nodes(revs: readonly Rev[]): NodeId[] {
    return revs.map((rev) => this.repo.node(rev));
  }

  async survey(nodes: NodeId[]): Promise<[heads: NodeId[], known: boolean[]]> {
    return [this.nodes(topologicalHeads(this.repo)), nodes.map((node) => this.repo.findRev(node) !== undefined)];
  }

  async lookup(name: ByteString): Promise<NodeId> {
    const rev = attempt(() => resolveSymbol(this.repo, name), 'HIDDEN_REVISION');
    if (rev === undefined)
      throw new HgError('UNKNOWN_REVISION', `filtered revision '${name}' (not in 'served' subset)`);
    return this.repo.node(rev);
  }

  async branchHeads(): Promise<Map<ByteString, NodeId[]>> {
    return new Map(Array.from(branchesOf(this.repo), ([name, { heads }]) => [name, this.nodes(heads)]));
  }

  /** Divergent copies, named `NAME@SUFFIX`, are not shared. */
  private bookmarkKeys(): Map<ByteString, ByteString> {
    const { repo } = this;
    const shared = [...bookmarksOf(repo)].filter(([name, rev]) => repo.isVisible(rev) && !/@./.test(name));
    return new Map(shared.map(([name, rev]) => [name, repo.node(rev)]));
  }

  private phaseKeys(): Map<ByteString, ByteString> {
    const { repo } = this;
    const drafts = [...repo.revs()].filter((rev) => phaseOf(repo, rev) === DRAFT);
    const keys = new Map<ByteString, ByteString>(
      this.nodes(rootsOf(repo, drafts)).map((node) => [node, String(DRAFT)]),
    );
    if (isPublishing(repo)) keys.set('publishing', 'True');
    return keys;
  }

  async keys(namespace: 'bookmarks' | 'phases'): Promise<Map<ByteString, ByteString>> {
    const { repo } = this;
    await runRepositoryHooks(repo, 'prelistkeys', { namespace });
    const keys = namespace === 'bookmarks' ? this.bookmarkKeys() : this.phaseKeys();
    const values = `{${Array.from(keys, (pair) => pair.map(quote).join(': ')).join(', ')}}`;
    await runRepositoryHooks(repo, 'listkeys', { namespace, values });
    return keys;
  }

  async fetch({ heads, common, markers }: Wish): Promise<Iterable<Part>> {
    const { repo } = this;
    const tops = knownRevs(repo.unfiltered, heads);
    const bases = knownRevs(repo.unfiltered, common);
    const revs = onlyIn(repo, tops, bases);
    await loadTreesFor(repo.store);
    await announceOutgoing(repo, revs, 'pull');
    const sharesMarkers = markers && isEvolutionEnabled(repo.ui.config, 'exchange');
    return [
      ...(revs.length ? [changegroupPart(repo, revs, '03', bases)] : []),
      ...(sharesMarkers ? markersPart(repo, ancestors(repo, tops)) : []),
    ];
  }

  private async moveBookmark(transaction: Transaction, change: KeyChange): Promise<void> {
    const repo = this.repo.unfiltered;
    const current = bookmarksOf(repo).get(change.key);
    if (![change.old, change.new].includes(current === undefined ? '' : repo.node(current))) throw racedError();
    const runsHooks = repo.ui.config.value('server.bookmarks-pushkey-compat');
    if (runsHooks)
      await runRepositoryHooks(repo, 'prepushkey', { ...transaction.hookArguments, namespace: 'bookmarks', ...change });
    moveBookmarks(repo, transaction, [[change.key, change.new ? repo.changelog.rev(change.new) : undefined]]);
    if (!runsHooks) return;
    transaction.reports.push(() =>
      afterUnlocking(repo, () => runRepositoryHooks(repo, 'pushkey', { namespace: 'bookmarks', ...change, ret: 1 })),
    );
  }

  async deliver({
    changegroup,
    expectedHeads,
    published,
    markers,
    bookmarks,
    variables,
  }: Delivery): Promise<ByteString[]> {
    const { repo } = this;
    await receive(repo, { source: 'push', url: this.url }, async (receiver) => {
      const { transaction } = receiver;
      if (expectedHeads && String(expectedHeads.toSorted()) !== String(this.nodes(topologicalHeads(repo)).sort()))
        throw racedError();
      for (const [name, value] of repo.ui.config.value('push.pushvars.server') ? Object.entries(variables) : [])
        transaction.hookArguments[`uservar_${name.toLowerCase()}`] = value;
      transaction.hookArguments.bundle2 = 1;
      await receiver.apply([...(changegroup ? [changegroup('03')] : []), ...markers]);
      advancePhase(
        receiver.repo,
        transaction,
        published.map((node) => repo.changelog.rev(node)),
        PUBLIC,
      );
      for (const change of bookmarks) await this.moveBookmark(transaction, change);
    });
    return [];
  }
}

/** Runs the `preoutgoing` and `outgoing` hooks, and reports the count between them. */
export async function announceOutgoing(repo: Repository, revs: readonly Rev[], source: string): Promise<void> {
  if (!revs.length) return;
  await runRepositoryHooks(repo, 'preoutgoing', { source });
  if (source === 'bundle') repo.ui.status(`${revs.length} changesets found\n`);
  else repo.ui.note(`${revs.length} changesets found\n`);
  await runRepositoryHooks(repo, 'outgoing', { source, node: repo.node(revs[0]!) });
}
