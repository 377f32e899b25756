/** Fetches changesets, phases, obsolescence markers and bookmarks from a peer. */
import { HgError } from '../../foundation/base/errors';
import { type ByteString, type NodeId, NULL_NODE } from '../../foundation/base/types';
import { confirm } from '../../foundation/ui/prompt';
import { topologicalHeads } from '../../repository/graph/topology';
import { advancePhase, moveBookmarks } from '../../repository/names/name-writes';
import { isEvolutionEnabled } from '../../repository/obsolescence/obsolescence';
import { Repository } from '../../repository/repository';
import { changing } from '../../repository/transactions/locks';
import { transact } from '../../repository/transactions/transaction';
import { type BookmarkPlan, type BookmarkRules, planBookmarks } from './bookmarks';
import type { Part } from './bundle/container';
import { applyCloneBundle } from './clone-bundles';
import { discover, hasNews, showNoChanges } from './discovery';
import { requireCommonVersion } from './make-changegroup';
import { asBookmarks, type Namespace, type Peer, type Wish } from './peers/peer';
import { phasesToAdopt } from './phases';
import { receive, Receiver, refusePull, transactionName } from './receiver';
import { applyStream } from './stream';

export interface PullOptions extends BookmarkRules {
  /** All of the peer's unless given. */
  heads?: NodeId[];
  isForced?: boolean;
  /** The peer's bookmarks, if they have been read already. */
  remoteBookmarks?: ReadonlyMap<ByteString, NodeId>;
  /** A clone takes them without a word. */
  isClone?: boolean;
  wantsStream?: boolean;
  asksFirst?: boolean;
}

async function confirmChanges(receiver: Receiver): Promise<void> {
  receiver.reportEffects(true);
  if (!(await confirm(receiver.repo.ui, 'accept incoming changes (yn)?', true)))
    throw new HgError('ABORT', 'user aborted');
}

/**
 * Fills an empty repository from a clone bundle or a stream, if the peer offers one. Resolves to whether that leaves no
 * changesets to ask for.
 */
async function startClone(repo: Repository, peer: Peer, wantsStream?: boolean): Promise<boolean> {
  await applyCloneBundle(repo, peer, wantsStream);
  if (repo.length || !(wantsStream ?? peer.prefersStream)) return false;
  if (!peer.stream) repo.ui.warn('warning: stream clone requested but server has them disabled\n');
  const stream = await peer.stream?.();
  if (!stream) return false;
  for (const part of stream) {
    if (part.name.startsWith('stream')) await applyStream(repo, part);
    if (part.name !== 'error:abort') continue;
    if (wantsStream) refusePull(repo.ui, part.params);
    // A stream that only the server wished for is no reason to fail.
    repo.ui.warn(`remote: ${part.params.message}\n`);
    return false;
  }
  return !peer.lacksBundle2;
}

/** Resolves to undefined if there is nothing to apply. */
async function askFor(peer: Peer, wish: Wish, isMissing: boolean): Promise<Iterable<Part> | undefined> {
  const wantsParts = isMissing || wish.markers;
  if (!wantsParts && !wish.listsBookmarks) return undefined;
  const parts = await peer.fetch(wantsParts ? wish : { ...wish, heads: [] });
  return Array.isArray(parts) && !parts.length ? undefined : parts;
}

interface Fetched {
  heads: NodeId[];
  /** Undefined if there is nothing to apply. */
  parts: Iterable<Part> | undefined;
  /** Whether changesets were asked for. */
  isMissing?: boolean;
  /** What is left to say once the transaction has begun. */
  notice?: string;
}

async function fetchMissing(repo: Repository, peer: Peer, options: PullOptions): Promise<Fetched> {
  const { ui, unfiltered } = repo;
  const found = await discover(repo, peer, options.isForced, options.heads);
  const heads = options.heads ?? found.remoteHeads;
  const isUnknown = (node: NodeId) => unfiltered.findRev(node) === undefined;
  const isMissing = hasNews(repo, found.remoteHeads) && (!heads.length || heads.some(isUnknown));
  // A head that is only hidden here need not come again.
  const common = [...found.common.map((rev) => repo.node(rev)), ...heads.filter((node) => !isUnknown(node))];
  const notice = isMissing && !options.heads && !common.length ? 'requesting all changes\n' : '';
  if (!isMissing) showNoChanges(repo);
  if (!peer.lacksBundle2) ui.status(notice);
  if (isMissing) requireCommonVersion(peer.readable, repo);
  const wish = {
    heads,
    common: common.length ? [...new Set(common)] : [NULL_NODE],
    markers: isEvolutionEnabled(ui.config, 'exchange'),
    listsBookmarks: !options.remoteBookmarks && !!peer.peek,
  };
  const parts = heads.length ? await askFor(peer, wish, isMissing) : undefined;
  return { heads, parts, isMissing, notice: peer.lacksBundle2 ? notice : undefined };
}

const allThere = (repo: Repository): Fetched => ({
  heads: topologicalHeads(repo).map((rev) => repo.node(rev)),
  parts: [],
});

const originOf = ({ url }: Peer) => ({ source: 'pull', url });

const keysOf = async (peer: Peer, namespace: Namespace) => peer.peek?.(namespace) ?? peer.keys(namespace);

async function takeChanges(repo: Repository, peer: Peer, options: PullOptions): Promise<number | undefined> {
  const { ui, unfiltered } = repo;
  // They are read before the changesets, so that none points beyond those.
  const remoteBookmarks = options.remoteBookmarks ?? asBookmarks(await keysOf(peer, 'bookmarks'));
  const isWhole = !repo.length && !options.heads && (await startClone(repo, peer, options.wantsStream));
  const { heads, parts, isMissing, notice } = isWhole ? allThere(repo) : await fetchMissing(repo, peer, options);
  const phases = await keysOf(peer, 'phases');

  const phaseMoves = () =>
    phasesToAdopt(
      unfiltered,
      heads.flatMap((node) => unfiltered.findRev(node) ?? []),
      phases,
    );
  const bookmarkPlan = () => planBookmarks(unfiltered, remoteBookmarks, peer.url, options);
  const tell = ({ messages }: BookmarkPlan) => {
    for (const [channel, text] of options.isClone ? [] : messages) ui[channel](text);
  };
  // An empty transaction would take away what rollback can undo.
  if (!parts && !options.asksFirst && !bookmarkPlan().moves.length && !phaseMoves().length) {
    tell(bookmarkPlan());
    return isMissing ? 0 : undefined;
  }

  const { addedHeads } = await receive(repo, originOf(peer), async (receiver) => {
    if (notice) ui.status(notice);
    await receiver.apply(parts ?? []);
    for (const [phase, revs] of phaseMoves()) advancePhase(unfiltered, receiver.transaction, revs, phase);
    const plan = bookmarkPlan();
    tell(plan);
    if (plan.moves.length) moveBookmarks(unfiltered, receiver.transaction, plan.moves);
    if (!options.asksFirst) return;
    receiver.reportTotals(true);
    receiver.transaction.checks.push(() => confirmChanges(receiver));
  });
  return addedHeads;
}

/** Resolves to the number of heads gained, or to undefined if no changesets were missing. */
export function pull(repo: Repository, peer: Peer, options: PullOptions): Promise<number | undefined> {
  const { ui } = repo;
  const asksFirst = options.asksFirst || (!ui.isPlain() && ui.config.value('pull.confirm'));
  // As in `hg`, a wrong value stops every pull.
  ui.config.value('ui.clonebundles');
  const work = () => takeChanges(repo, peer, { ...options, asksFirst });
  // A pull that may be turned down is a transaction from its start.
  return asksFirst ? transact(repo, transactionName(originOf(peer)), work) : changing(repo, work);
}
