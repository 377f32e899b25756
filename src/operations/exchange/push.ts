import { HgError } from '../../foundation/base/errors';
import { type ByteString, NULL_NODE, type Rev } from '../../foundation/base/types';
import { confirm } from '../../foundation/ui/prompt';
import { addOnsOf, type PushFacts } from '../../repository/add-ons';
import { ancestors, ancestryTest, headsOf } from '../../repository/graph/graph';
import { topologicalHeads } from '../../repository/graph/topology';
import { bookmarksOf } from '../../repository/names/bookmarks';
import { advancePhase } from '../../repository/names/name-writes';
import { phaseOf, PUBLIC, SECRET } from '../../repository/names/phases';
import { isEvolutionEnabled } from '../../repository/obsolescence/obsolescence';
import { Repository } from '../../repository/repository';
import { transact } from '../../repository/transactions/transaction';
import { bookmarkNodes, type BookmarkPair, compareBookmarks } from './bookmarks';
import { markersPart } from './bundle/parts';
import { discover, outgoingRevs, showNoChanges } from './discovery';
import { changegroupPart } from './make-changegroup';
import { announceOutgoing } from './peers/local-peer';
import type { KeyChange, Peer } from './peers/peer';
import { phasesToAdopt, publishes, remoteDrafts } from './phases';
import { refuseNewHeads, refuseTroubled } from './push-checks';

export interface PushOptions extends PushFacts {
  /** These are created, moved or deleted there, whatever they were. */
  bookmarks: ByteString[];
  publishes?: boolean;
  variables: Record<string, ByteString>;
}

function bookmarkChanges(
  repo: Repository,
  pairs: BookmarkPair[],
  explicit: readonly ByteString[],
  isPushed: (rev: Rev) => boolean,
): KeyChange[] {
  return pairs.flatMap(({ name, relation, source, target }) => {
    const rev = bookmarksOf(repo).get(name);
    if (relation === 'same' || !(explicit.includes(name) || (relation === 'advanced' && isPushed(rev!)))) return [];
    if (rev !== undefined && phaseOf(repo, rev) >= SECRET)
      throw new HgError('ABORT', `cannot push bookmark ${name} as it points to a secret changeset`);
    return [{ key: name, old: target ?? '', new: source ?? '' }];
  });
}

/** Publishing by accident cannot be undone, so a setting can ask for a word first. */
async function checkAutoPublish({ ui }: Repository, count: number): Promise<void> {
  const policy = ui.config.value('experimental.auto-publish');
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

/** Resolves to the exit code: 1 if there were no changesets to send, and 2 if a bookmark failed. */
export async function push(repo: Repository, peer: Peer, options: PushOptions): Promise<number> {
  const { ui, unfiltered } = repo;
  const { heads, isForced, variables } = options;
  if (!peer.isWritable) throw new HgError('ABORT', 'destination does not support push');
  for (const addOn of addOnsOf(repo)) await addOn.beforePush?.(peer, options);
  const { common, remoteHeads } = await discover(repo, peer, isForced);
  const { revs, secretCount } = outgoingRevs(repo, common, heads);
  const phases = await peer.keys('phases');
  const isWanted = ancestryTest(repo, heads ?? topologicalHeads(repo));
  const shared = [...ancestors(repo, [...common, ...revs])].filter(isWanted);

  const pairs = compareBookmarks(repo, bookmarkNodes(repo), await peer.keys('bookmarks'));
  const bookmarks = bookmarkChanges(repo, pairs, options.bookmarks, isWanted);
  const absent = options.bookmarks.filter((name) => !pairs.some((pair) => pair.name === name)).sort();
  for (const name of absent) ui.warn(`bookmark ${name} does not exist on the local or remote repository!\n`);

  if (!revs.length) showNoChanges(repo, secretCount);
  else if (!isForced) {
    refuseTroubled(unfiltered, revs);
    const excused = pairs.filter(
      ({ name, relation }) => relation === 'advanced' || (relation === 'added' && options.bookmarks.includes(name)),
    );
    if (remoteHeads[0] !== NULL_NODE)
      refuseNewHeads(
        repo,
        revs,
        await peer.branchHeads(),
        new Set(excused.map(({ source }) => source!)),
        !!options.allowsNewBranch,
      );
  }

  const publishesAll = publishes(phases) || options.publishes;
  if (publishes(phases) && !options.publishes)
    await checkAutoPublish(repo, revs.filter((rev) => phaseOf(repo, rev) !== PUBLIC).length);
  const drafts = new Set([...remoteDrafts(repo, phases), ...(publishes(phases) ? [] : revs)]);
  const published = headsOf(
    repo,
    shared.filter((rev) => drafts.has(rev) && (publishesAll || phaseOf(repo, rev) === PUBLIC)),
  );
  const markers = isEvolutionEnabled(ui.config, 'exchange') ? markersPart(repo, shared) : [];
  await announceOutgoing(repo, revs, 'push');

  const refused =
    revs.length + published.length + markers.length + bookmarks.length
      ? await peer.deliver({
          changegroup: revs.length ? (version) => changegroupPart(repo, revs, version, common) : undefined,
          expectedHeads: revs.length && !isForced ? remoteHeads : undefined,
          published: published.map((rev) => repo.node(rev)),
          markers,
          bookmarks,
          variables,
        })
      : [];
  for (const change of bookmarks) {
    const action = `${change.old ? (change.new ? 'updating' : 'deleting remote') : 'exporting'} bookmark ${change.key}`;
    if (refused.includes(change.key)) ui.warn(`${action} failed\n`);
    else ui.status(`${action}\n`);
  }

  const moves = phasesToAdopt(unfiltered, shared, publishesAll ? new Set() : drafts);
  if (moves.length)
    await transact(repo, 'push-response', (transaction) =>
      moves.forEach(([phase, moved]) => advancePhase(unfiltered, transaction, moved, phase)),
    );
  return absent.length || refused.length ? 2 : revs.length ? 0 : 1;
}
