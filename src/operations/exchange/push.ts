/** Sends changesets, phases, obsolescence markers and bookmarks to a peer. */
import { HgError } from '../../foundation/base/errors';
import { type ByteString, NULL_NODE, NULL_REV, type Rev } from '../../foundation/base/types';
import { confirm } from '../../foundation/ui/prompt';
import { addOnsOf, type PushFacts } from '../../repository/add-ons';
import { ancestors, ancestryTest, headsOf } from '../../repository/graph/graph';
import { topologicalHeads } from '../../repository/graph/topology';
import { bookmarksOf } from '../../repository/names/bookmarks';
import { advancePhase } from '../../repository/names/name-writes';
import { DRAFT, phaseOf, PUBLIC, SECRET } from '../../repository/names/phases';
import { isEvolutionEnabled, markersOf } from '../../repository/obsolescence/obsolescence';
import { Repository } from '../../repository/repository';
import { loadTreesFor } from '../../repository/store/trees/load';
import { isLockRefusal } from './lock-refusal';
import { transact } from '../../repository/transactions/transaction';
import { announceContent, announceCount, type Shipment } from './announce';
import { bookmarkNodes, type BookmarkPair, compareBookmarks, isDivergent } from './bookmarks';
import { markersPart } from './bundle/parts';
import { discover, outgoingRevs, showNoChanges } from './discovery';
import { changegroupPart, newestVersion, requireCommonVersion } from './make-changegroup';
import { bookmarksOfPeer, ChangesetsRefused, type Delivery, type KeyChange, type Peer } from './peers/peer';
import { phasesToAdopt, publishes, remoteDrafts } from './phases';
import { type Push, refuseNewBranches, refuseNewHeads, refuseTroubled } from './push-checks';
import { transactionName } from './receiver';

export interface PushOptions extends PushFacts {
  /** These bookmarks are set or deleted on the peer, even if that is no forward move. */
  bookmarks: ByteString[];
  publishes?: boolean;
  /** One that was given without a value is refused. */
  variables: Record<string, ByteString | undefined>;
}

function requireValue([name, value]: [string, ByteString | undefined]): [string, ByteString] {
  if (value === undefined)
    throw new HgError('ABORT', `unable to parse variable '${name}', should follow 'KEY=VALUE' or 'KEY=' format`);
  return [name, value];
}

function bookmarkChanges(
  repo: Repository,
  pairs: BookmarkPair[],
  explicit: readonly ByteString[],
  isPushed: (rev: Rev) => boolean,
): KeyChange[] {
  return pairs.flatMap(({ name, relation, source, target }) => {
    const rev = bookmarksOf(repo).get(name);
    if (relation === 'added' && isDivergent(name)) return [];
    if (relation === 'same' || !(explicit.includes(name) || (relation === 'advanced' && isPushed(rev!)))) return [];
    return [{ key: name, old: target ?? '', new: source ?? '' }];
  });
}

/** Returns whether any of the named bookmarks cannot be pushed. */
function warnOfLeftOut({ ui }: Repository, pairs: BookmarkPair[], explicit: readonly ByteString[]): boolean {
  const divergent = pairs.filter(
    ({ name, relation }) => relation === 'added' && isDivergent(name) && explicit.includes(name),
  );
  for (const { name } of divergent) ui.warn(`cannot push divergent bookmark ${name}!\n`);
  const [absent] = explicit.filter((name) => !pairs.some((pair) => pair.name === name)).sort();
  if (absent !== undefined) ui.warn(`bookmark ${absent} does not exist on the local or remote repository!\n`);
  return divergent.length > 0 || absent !== undefined;
}

function refuseSecretBookmarks(repo: Repository, changes: KeyChange[]): void {
  const secret = changes.find(({ new: node }) => node && phaseOf(repo, repo.changelog.rev(node)) >= SECRET);
  if (secret) throw new HgError('ABORT', `cannot push bookmark ${secret.key} as it points to a secret changeset`);
}

/** Publishing cannot be undone, so `experimental.auto-publish` can warn, ask or refuse first. */
async function checkAutoPublish(repo: Repository, peer: Peer, options: PushOptions): Promise<void> {
  const { ui } = repo;
  const policy = ui.config.value('experimental.auto-publish');
  if (options.publishes || !['warn', 'confirm', 'abort'].includes(policy)) return;
  if (!publishes(await peer.keys('phases'))) return;
  const pushed = [...ancestors(repo, options.heads ?? topologicalHeads(repo))];
  const count = pushed.filter((rev) => phaseOf(repo, rev) === DRAFT).length;
  if (!count) return;
  if (policy === 'warn') ui.warn(`${count} changesets about to be published\n`);
  if (policy === 'abort')
    throw new HgError(
      'ABORT',
      `push would publish ${count} changesets`,
      "use --publish or adjust 'experimental.auto-publish' config",
    );
  if (policy === 'confirm' && !(await confirm(ui, `push and publish ${count} changesets (yn)?`, true)))
    throw new HgError('CANCELED', 'user quit');
}

async function refuseSurprises(
  repo: Repository,
  peer: Peer,
  pushed: Push,
  isPeerEmpty: boolean,
  options: PushOptions,
): Promise<void> {
  refuseTroubled(repo.unfiltered, pushed);
  if (isPeerEmpty) return;
  const remote = await peer.branchHeads();
  if (!options.allowsNewBranch) refuseNewBranches(repo, pushed.revs, remote);
  const pairs = compareBookmarks(repo, bookmarkNodes(repo), await bookmarksOfPeer(peer));
  const pushedBookmarks = pairs.filter(
    ({ name, relation }) => relation === 'advanced' || (relation === 'added' && options.bookmarks.includes(name)),
  );
  const bookmarked = new Set(pushedBookmarks.map(({ source }) => source!));
  refuseNewHeads(repo, pushed, remote, bookmarked);
}

/** The peer is asked only if there are markers to send. */
async function takesMarkers(repo: Repository, peer: Peer): Promise<boolean> {
  if (!isEvolutionEnabled(repo.ui.config, 'exchange') || !markersOf(repo).all.length) return false;
  return (await peer.keys('namespaces')).has('obsolete');
}

/** Among the changesets that both will have, the heads that the peer must publish. */
function headsToPublish(
  repo: Repository,
  phases: ReadonlyMap<ByteString, ByteString>,
  revs: readonly Rev[],
  shared: readonly Rev[],
  options: PushOptions,
): Rev[] {
  const isPeerPublishing = publishes(phases);
  // Pushing a parent must not publish what a subrepository's peer keeps as drafts.
  if (repo.options.nesting && isPeerPublishing && !revs.length) return [];
  const publishesAll = isPeerPublishing || options.publishes;
  const drafts = new Set([...remoteDrafts(repo, phases), ...(isPeerPublishing ? [] : revs)]);
  const due = shared.filter((rev) => drafts.has(rev) && (publishesAll || phaseOf(repo, rev) === PUBLIC));
  return headsOf(repo, due);
}

function verbFor(change: KeyChange): string {
  if (!change.old) return 'exporting';
  return change.new ? 'updating' : 'deleting remote';
}

function reportBookmarks({ ui }: Repository, changes: KeyChange[], refused: ByteString[]): void {
  for (const change of changes) {
    const action = `${verbFor(change)} bookmark ${change.key}`;
    if (refused.includes(change.key)) ui.warn(`${action} failed\n`);
    else ui.status(`${action}\n`);
  }
}

/** As in `hg`, this is a transaction even if no phase moves. */
async function adoptPhases(repo: Repository, peer: Peer, shared: readonly Rev[]): Promise<void> {
  const phases = await peer.keys('phases');
  if (repo.options.whyReadOnly) return;
  const origin = { source: 'push-response', url: peer.url };
  await transact(repo, transactionName(origin), (transaction) => {
    Object.assign(transaction.hookArguments, origin);
    for (const [phase, revs] of phasesToAdopt(repo.unfiltered, shared, phases))
      advancePhase(repo.unfiltered, transaction, revs, phase);
  });
}

/** A user who may only read a repository can still push from it. */
function warnOfUnlocked({ ui }: Repository, error: unknown): void {
  if (!isLockRefusal(error)) throw error;
  ui.status('cannot lock source repo, skipping local public phase update\n');
}

async function countOut(repo: Repository, peer: Peer, shipment: Shipment): Promise<void> {
  if (!shipment.revs.length) return;
  for (const addOn of addOnsOf(repo)) addOn.beforeSending?.(peer, shipment.revs);
  requireCommonVersion(repo, peer.readable);
  await loadTreesFor(repo.store);
  await announceCount(repo, shipment);
}

/** Resolves to the names of the bookmarks that were refused. */
async function deliverIfAny(peer: Peer, delivery: Delivery): Promise<ByteString[]> {
  const { changegroup, published, markers, bookmarks, variables } = delivery;
  const hasMore = [published, markers, bookmarks, Object.keys(variables)].some(({ length }) => length);
  return changegroup || hasMore ? peer.deliver(delivery) : [];
}

/** Resolves to undefined if the peer has turned the changesets down, but lets the push go on. */
function unlessRefused(error: unknown): undefined {
  if (!(error instanceof ChangesetsRefused)) throw error;
}

/** Brings the phases in line of what the peer had before. */
async function settleRefused(
  repo: Repository,
  peer: Peer,
  { revs, shared }: Push,
  options: PushOptions,
): Promise<void> {
  const unsent = new Set(revs);
  const had = shared.filter((rev) => !unsent.has(rev));
  const published = headsToPublish(repo, await peer.keys('phases'), [], had, options).map((rev) => repo.node(rev));
  await deliverIfAny(peer, { published, markers: [], bookmarks: [], variables: {} });
  await adoptPhases(repo, peer, had).catch((error: unknown) => warnOfUnlocked(repo, error));
}

/** Pushes nested repositories, and lets settings and add-ons refuse. */
async function prepare(repo: Repository, peer: Peer, options: PushOptions): Promise<void> {
  for (const addOn of addOnsOf(repo)) await addOn.pushNested?.(options);
  if (!peer.isWritable) throw new HgError('ABORT', 'destination does not support push');
  await checkAutoPublish(repo, peer, options);
  for (const addOn of addOnsOf(repo)) await addOn.beforePush?.(peer, options);
}

/** Resolves to the exit code: 1 if there were no changesets to send, and 2 if a named bookmark cannot be sent. */
export async function push(repo: Repository, peer: Peer, options: PushOptions): Promise<number> {
  const { heads, isForced } = options;
  await prepare(repo, peer, options);
  const { common, remoteHeads } = await discover(repo, peer, isForced, undefined, heads);
  const { revs, secretCount } = outgoingRevs(repo, common, heads);
  const phases = await peer.keys('phases');
  const sendsMarkers = await takesMarkers(repo, peer);
  const isWanted = ancestryTest(repo, heads ?? topologicalHeads(repo));
  const shared = [...ancestors(repo, [...common, ...revs])].filter(isWanted);

  const pairs = compareBookmarks(repo, bookmarkNodes(repo), await bookmarksOfPeer(peer));
  // Where no changeset is named, as when a bookmark is deleted, the others move along as far as the peer can follow.
  const mayAdvance = heads?.every((rev) => rev === NULL_REV) ? ancestryTest(repo, common) : isWanted;
  const bookmarks = bookmarkChanges(repo, pairs, options.bookmarks, mayAdvance);
  const isAnyLeftOut = warnOfLeftOut(repo, pairs, options.bookmarks);

  // Only a bundle of version 2 has a place for variables.
  const variables = peer.lacksBundle2 ? {} : Object.fromEntries(Object.entries(options.variables).map(requireValue));
  if (!revs.length) showNoChanges(repo, secretCount);
  else if (!isForced) await refuseSurprises(repo, peer, { revs, shared, heads }, remoteHeads[0] === NULL_NODE, options);

  const published = headsToPublish(repo, phases, revs, shared, options);
  const markers = sendsMarkers ? markersPart(repo, shared) : [];
  const shipment = { source: 'push', revs, version: newestVersion(repo), common };
  await countOut(repo, peer, shipment);
  refuseSecretBookmarks(repo, bookmarks);
  await announceContent(repo, shipment);

  const refused = await deliverIfAny(peer, {
    changegroup: revs.length ? (version) => changegroupPart(repo, revs, version, common) : undefined,
    expectedHeads: revs.length && !isForced ? remoteHeads : undefined,
    published: published.map((rev) => repo.node(rev)),
    markers,
    bookmarks,
    variables,
  }).catch(unlessRefused);
  if (!refused) {
    await settleRefused(repo, peer, { revs, shared }, options);
    return 1;
  }
  reportBookmarks(repo, bookmarks, refused);
  await adoptPhases(repo, peer, shared).catch((error: unknown) => warnOfUnlocked(repo, error));
  if (isAnyLeftOut) return 2;
  return revs.length ? 0 : 1;
}
