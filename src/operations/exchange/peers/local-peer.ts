import { attempt, HgError } from '../../../foundation/base/errors';
import { type ByteString, type NodeId, NULL_REV, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { ancestors, onlyIn } from '../../../repository/graph/graph';
import { topologicalHeads } from '../../../repository/graph/topology';
import { advancePhase, moveBookmarks, type Transaction } from '../../../repository/names/name-writes';
import { resolveSymbol } from '../../../repository/names/names';
import { PUBLIC } from '../../../repository/names/phases';
import { isEvolutionEnabled } from '../../../repository/obsolescence/obsolescence';
import { Repository } from '../../../repository/repository';
import { loadTreesFor } from '../../../repository/store/trees/load';
import { afterUnlocking } from '../../../repository/transactions/locks';
import { runRepositoryHooks } from '../../../repository/transactions/transaction';
import { announceContent, announceCount } from '../announce';
import type { Part } from '../bundle/container';
import { markersPart } from '../bundle/parts';
import { changegroupPart, newestVersion } from '../make-changegroup';
import { receive } from '../receiver';
import { hasMoved, keysOf, listKeys, setKey } from './keys';
import { branchHeadsOf } from './locations';
import {
  type Delivery,
  type KeyChange,
  type KeySetting,
  type Namespace,
  notServedError,
  type Peer,
  racedError,
  type Wish,
} from './peer';

export const knownRevs = (repo: Repository, nodes: NodeId[]): Rev[] =>
  nodes.flatMap((node) => repo.findRev(node) ?? []);

/** Makes the first piece of the payload at once. Damage in it then shows before the receiver has begun, as in `hg`. */
function started(part: Part): Part {
  const pieces = part.payload[Symbol.iterator]();
  const first = pieces.next();
  function* payload() {
    for (let next = first; !next.done; next = pieces.next()) yield next.value;
  }
  return { ...part, payload: payload() };
}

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

  /** Only a repository that is truly empty has the null revision as its head. */
  private get heads(): NodeId[] {
    const { repo } = this;
    return repo.length && repo.tip === NULL_REV ? [] : this.nodes(topologicalHeads(repo));
  }

  async survey(nodes: NodeId[]): Promise<[heads: NodeId[], known: boolean[]]> {
    return [this.heads, nodes.map((node) => this.repo.findRev(node) !== undefined)];
  }

  async lookup(name: ByteString): Promise<NodeId> {
    // Every hash starts with the empty name. `hg` reports that as an error of the store.
    if (!name) throw new HgError('CORRUPT', '00changelog@: ambiguous identifier');
    // The working directory's parent is found even if it is secret.
    const view = name === '.' ? this.repo.unfiltered : this.repo;
    const rev = attempt(() => resolveSymbol(view, name), 'HIDDEN_REVISION');
    if (rev === undefined) throw notServedError(name);
    if (rev === WORKING_REV) throw new HgError('UNKNOWN_REVISION', `unknown revision '${name}'`);
    return this.repo.node(rev);
  }

  async branchHeads(): Promise<Map<ByteString, NodeId[]>> {
    return branchHeadsOf(this.repo);
  }

  peek(namespace: Namespace): Map<ByteString, ByteString> {
    return keysOf(this.repo, namespace);
  }

  keys(namespace: ByteString): Promise<Map<ByteString, ByteString>> {
    return listKeys(this.repo, namespace);
  }

  setKey(setting: KeySetting): Promise<boolean> {
    return setKey(this.repo, setting);
  }

  async fetch({ heads, common, markers, listsBookmarks }: Wish): Promise<Iterable<Part>> {
    const { repo } = this;
    const tops = knownRevs(repo.unfiltered, heads);
    const bases = knownRevs(repo.unfiltered, common);
    const revs = onlyIn(repo, tops, bases);
    const withheld = revs.findLast((rev) => !repo.isVisible(rev));
    if (withheld !== undefined) throw new HgError('ABORT', `00changelog@${repo.node(withheld)}: filtered node`);
    await loadTreesFor(repo.store);
    const shipment = { source: 'pull', revs, version: newestVersion(repo), common: bases };
    await announceCount(repo, shipment);
    if (listsBookmarks) await this.keys('bookmarks');
    await announceContent(repo, shipment);
    const sharesMarkers = markers && isEvolutionEnabled(repo.ui.config, 'exchange');
    return [
      ...(revs.length ? [started(changegroupPart(repo, revs, '03', bases))] : []),
      ...(sharesMarkers ? markersPart(repo, ancestors(repo, tops)) : []),
    ];
  }

  /** Hooks see each move as a pushed key: all before the first is made, and again after the transaction. */
  private async moveBookmarks(transaction: Transaction, changes: KeyChange[]): Promise<void> {
    const repo = this.repo.unfiltered;
    const announced = repo.ui.config.value('server.bookmarks-pushkey-compat') ? changes : [];
    for (const change of announced) {
      const args = { ...transaction.hookArguments, pushkeycompat: 1, namespace: 'bookmarks', ...change };
      await runRepositoryHooks(repo, 'prepushkey', args);
      transaction.reports.push(() => afterUnlocking(repo, () => runRepositoryHooks(repo, 'pushkey', args)));
    }
    const moves = changes.map(({ key, new: node }) => [key, node ? repo.changelog.rev(node) : undefined] as const);
    if (moves.length) moveBookmarks(repo, transaction, moves);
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
    const parts = [...(changegroup ? [started(changegroup('03'))] : []), ...markers];
    await receive(repo, { source: 'push', url: this.url }, async (receiver) => {
      const { transaction } = receiver;
      if (expectedHeads && String(expectedHeads.toSorted()) !== String(this.heads.sort())) throw racedError();
      if (bookmarks.some((change) => hasMoved(repo, change))) throw racedError();
      for (const [name, value] of repo.ui.config.value('push.pushvars.server') ? Object.entries(variables) : [])
        transaction.hookArguments[`uservar_${name.toLowerCase()}`] = value;
      transaction.hookArguments.bundle2 = 1;
      await receiver.apply(parts);
      advancePhase(
        receiver.repo,
        transaction,
        published.map((node) => repo.changelog.rev(node)),
        PUBLIC,
      );
      await this.moveBookmarks(transaction, bookmarks);
    });
    return [];
  }
}
