/** Fetches changesets, phases, obsolescence markers and bookmarks from a peer. */
import { HgError } from '../../foundation/base/errors';
import { type ByteString, type NodeId, NULL_NODE } from '../../foundation/base/types';
import { confirm } from '../../foundation/ui/prompt';
import { advancePhase } from '../../repository/names/name-writes';
import { isEvolutionEnabled } from '../../repository/obsolescence/obsolescence';
import { Repository } from '../../repository/repository';
import { changing } from '../../repository/transactions/locks';
import { bookmarkNodes, compareBookmarks, pullBookmarks } from './bookmarks';
import type { Part } from './bundle/container';
import { applyCloneBundle } from './clone-bundles';
import { discover, showNoChanges } from './discovery';
import { requireCommonVersion } from './make-changegroup';
import type { Peer } from './peers/peer';
import { phasesToAdopt, publishes, remoteDrafts } from './phases';
import { receive, Receiver } from './receiver';

export interface PullOptions {
  /** All of the peer's unless given. */
  heads?: NodeId[];
  isForced?: boolean;
  /** The peer's bookmarks, read before its changesets so that none points beyond them. */
  remoteBookmarks: ReadonlyMap<ByteString, NodeId>;
  explicitBookmarks?: ByteString[];
  bookmarksMode?: ByteString;
  wantsStream?: boolean;
  asksFirst?: boolean;
}

async function confirmChanges({ repo, oldLength }: Receiver): Promise<void> {
  if (repo.length === oldLength) return;
  repo.ui.status(`adding ${repo.length - oldLength} changesets\n`);
  if (!(await confirm(repo.ui, 'accept incoming changes (yn)?', true))) throw new HgError('CANCELED', 'user aborted');
}

/** Fills an empty repository from a clone bundle or a stream, if the peer offers one. */
async function startClone(repo: Repository, peer: Peer, wantsStream?: boolean): Promise<void> {
  await applyCloneBundle(repo, peer, wantsStream);
  const stream = wantsStream && !repo.length ? await peer.stream?.() : undefined;
  if (stream) await receive(repo, { source: 'clone', url: peer.url }, (receiver) => receiver.apply(stream));
}

/** `parts` is undefined if there was nothing to ask for. */
async function fetchMissing(
  repo: Repository,
  peer: Peer,
  options: PullOptions,
): Promise<{ heads: NodeId[]; parts: Iterable<Part> | undefined }> {
  const { ui, unfiltered } = repo;
  const { common, remoteHeads } = await discover(repo, peer, options.isForced, options.heads);
  const heads = options.heads ?? remoteHeads;
  const isUnknown = (node: NodeId) => unfiltered.findRev(node) === undefined;
  const isMissing = remoteHeads.some(isUnknown) && heads.some(isUnknown);
  if (!isMissing) showNoChanges(repo);
  else if (!options.heads && !common.length) ui.status('requesting all changes\n');
  if (isMissing) requireCommonVersion(peer.readable, repo);
  const markers = isEvolutionEnabled(ui.config, 'exchange');
  const shared = common.length ? common.map((rev) => repo.node(rev)) : [NULL_NODE];
  const parts = isMissing || markers ? await peer.fetch({ heads, common: shared, markers }) : undefined;
  return { heads, parts };
}

/** Resolves to the number of heads gained, or to undefined if no changesets came. */
export function pull(repo: Repository, peer: Peer, options: PullOptions): Promise<number | undefined> {
  const { unfiltered } = repo;
  const origin = { source: 'pull', url: peer.url };
  return changing(repo, async () => {
    if (!repo.length && !options.heads) await startClone(repo, peer, options.wantsStream);
    const { heads, parts } = await fetchMissing(repo, peer, options);
    const phases = await peer.keys('phases');

    const phaseMoves = () =>
      phasesToAdopt(
        unfiltered,
        heads.flatMap((node) => unfiltered.findRev(node) ?? []),
        publishes(phases) ? new Set() : remoteDrafts(repo, phases),
      );
    const { remoteBookmarks, explicitBookmarks = [], bookmarksMode } = options;
    const movesBookmarks = compareBookmarks(repo, remoteBookmarks, bookmarkNodes(repo)).some(
      ({ relation }) => relation !== 'same' && (relation !== 'deleted' || bookmarksMode === 'mirror'),
    );
    // An empty transaction would take away what rollback can undo.
    if (!parts && !movesBookmarks && !phaseMoves().length) return undefined;

    const { addedHeads } = await receive(repo, origin, async (receiver) => {
      await receiver.apply(parts ?? []);
      for (const [phase, revs] of phaseMoves()) advancePhase(unfiltered, receiver.transaction, revs, phase);
      pullBookmarks(unfiltered, receiver.transaction, remoteBookmarks, peer.url, explicitBookmarks, bookmarksMode);
      if (options.asksFirst) await confirmChanges(receiver);
    });
    return addedHeads;
  });
}
