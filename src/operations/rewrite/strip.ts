/** Removes changesets from the store. Revlogs can only be cut at their ends, so later changesets that stay are added again. */
import type { Bytes } from '../../foundation/base/bytes';
import { ascending, descending, range } from '../../foundation/base/collections';
import { type ByteString, type NodeId, NULL_REV, type Rev, shortNode } from '../../foundation/base/types';
import { sha1 } from '../../foundation/kernel/hashes';
import { ancestryTest, descendants, lowest, rootsOf } from '../../repository/graph/graph';
import { bookmarksOf } from '../../repository/names/bookmarks';
import { moveBookmarks, retractPhase, tidyPhases, type Transaction } from '../../repository/names/name-writes';
import { ARCHIVED } from '../../repository/names/phases';
import { ownMarkers } from '../../repository/obsolescence/marker-writes';
import { markersOf } from '../../repository/obsolescence/obsolescence';
import { Repository } from '../../repository/repository';
import { formatMarker } from '../../repository/store/obsstore';
import { Revlog } from '../../repository/store/revlog';
import { firstLinkedFrom, truncateRevlog, updatePersistentNodemap } from '../../repository/store/revlog-writer';
import { loadTreesFor, treesOf } from '../../repository/store/trees/load';
import { dropCaches, forgetUndo, revealChanges, transact } from '../../repository/transactions/transaction';
import { workingParentRevs } from '../../repository/working-parents';
import { readBundle } from '../exchange/bundle/container';
import { makeBundle } from '../exchange/make-bundle';
import { Receiver } from '../exchange/receiver';

const OBSSTORE_VERSION = '\x01';

export interface StripOptions {
  /** Ends the name of the backup bundle. Without it none is kept. */
  topic?: string;
}

async function bundleOf(
  repo: Repository,
  revs: readonly Rev[],
  compression: string,
  options: Record<string, string> = {},
): Promise<Bytes> {
  const spec = { version: 'v2', compression, options: new Map(Object.entries({ phases: 'yes', ...options })) };
  return makeBundle(repo, revs, spec, { source: 'strip' });
}

function backupName(repo: Repository, revs: readonly Rev[], namesake: NodeId, topic: string): ByteString {
  const nodes = revs.map((rev) => repo.node(rev));
  return `strip-backup/${shortNode(namesake)}-${sha1(nodes.sort().join('')).slice(0, 8)}-${topic}.hg`;
}

/** Saves changesets under `.hg/strip-backup`, and returns the file's name from `.hg`. `revs` ascend. */
export async function saveBackup(
  repo: Repository,
  revs: readonly Rev[],
  namesake: NodeId,
  topic: string,
  hashed = revs,
): Promise<ByteString> {
  const name = backupName(repo, hashed, namesake, topic);
  repo.hg.write(name, await bundleOf(repo, revs, 'bzip2', { obsolescence: 'yes', 'obsolescence-mandatory': 'no' }));
  return name;
}

/** The revlogs but the changelog that may have revisions of the changesets from `first` on. */
function revlogsFrom(repo: Repository, first: Rev): Revlog[] {
  const paths = new Set(range(first, repo.length).flatMap((rev) => repo.changelog.record(rev).files));
  const { store } = repo;
  return [
    store.manifestLog,
    ...(treesOf(store)?.folderLogs() ?? []),
    ...Array.from(paths, (path) => store.filelog(path)),
  ];
}

/** The first changeset to cut off. It is before `first` if a revlog has an earlier changeset's revision after its cut. */
function findCut(repo: Repository, first: Rev): Rev {
  let cut = first;
  for (const { index, length } of revlogsFrom(repo, first))
    for (let rev = firstLinkedFrom({ index, length }, first); rev < length; rev++) cut = Math.min(cut, index.link(rev));
  return cut < first ? findCut(repo, cut) : first;
}

function cutStore(repo: Repository, { journal }: Transaction, cut: Rev): void {
  const { store, layout } = repo;
  const revlogs = [store.changelog, ...revlogsFrom(repo, cut)];
  journal.unlist(revlogs.flatMap((revlog) => truncateRevlog(revlog, journal, cut)));
  // A nodemap is validated only by its tip, and the same tip may return after different revisions.
  for (const [name] of layout.store.vfs.list(layout.store.path))
    if (/^00(changelog|manifest)(\.n|-.*\.nd)$/.test(name)) layout.store.remove(name);
  dropCaches(repo);
}

/** The changesets that are cut off and added again. Caches and markers stay out of it. */
function bundleSurvivors(repo: Repository, revs: readonly Rev[]): Promise<Bytes> {
  return bundleOf(repo, revs, 'none', {
    'cg.version': '03',
    obsolescence: 'no',
    tagsfnodescache: 'no',
    revbranchcache: 'no',
  });
}

/** The bookmarks on the changesets, each with its node, and where they go. */
function strandedBookmarks(repo: Repository, doomed: ReadonlySet<Rev>) {
  const below = [...doomed].flatMap((rev) => repo.parents(rev)).filter((rev) => !doomed.has(rev));
  const stranded = [...bookmarksOf(repo)].filter(([, rev]) => doomed.has(rev));
  return {
    origins: new Map(stranded.map(([name, rev]) => [name, repo.node(rev)])),
    target: repo.node(below.sort(descending)[0] ?? workingParentRevs(repo)[0]),
  };
}

function rescueBookmarks(
  repo: Repository,
  transaction: Transaction,
  names: Iterable<ByteString>,
  target: NodeId,
): void {
  const rev = repo.findRev(target) ?? NULL_REV;
  moveBookmarks(
    repo,
    transaction,
    Array.from(names, (name) => [name, rev]),
  );
}

function dropMarkers(repo: Repository, { journal }: Transaction, doomed: ReadonlySet<Rev>): void {
  const markers = ownMarkers(
    repo,
    Array.from(doomed, (rev) => repo.node(rev)),
  );
  const kept = markersOf(repo).all.filter((marker) => !markers.has(marker));
  if (markers.size) journal.replace('', 'obsstore', `${OBSSTORE_VERSION}${kept.map(formatMarker).join('')}`);
}

async function addSurvivors(repo: Repository, transaction: Transaction, bundle: Bytes, url: ByteString): Promise<void> {
  const { ui } = repo;
  const { parts } = await readBundle([bundle], 'the changesets that stay');
  const receiver = new Receiver(repo, transaction, { source: 'strip', url });
  transaction.hookArguments.bundle2 = 1;
  await (ui.isVerbose ? receiver.apply(parts) : ui.quietly(() => receiver.apply(parts)));
  if (ui.isVerbose) transaction.reports.push(() => receiver.report());
}

/** The changesets with their descendants, after a backup if one is wanted. */
async function doom(repo: Repository, roots: readonly NodeId[], { topic }: StripOptions): Promise<Set<Rev>> {
  const revs = roots.map((node) => repo.changelog.rev(node));
  const doomed = revs.includes(NULL_REV) ? range(0, repo.length) : [...descendants(repo, revs)];
  if (topic && doomed.length)
    repo.ui.status(`saved backup bundle to ${repo.hg.join(await saveBackup(repo, doomed, roots.at(-1)!, topic))}\n`);
  return new Set(doomed);
}

/**
 * Removes the changesets and their descendants. The last of `roots` names the backup.
 * One transaction does all of it, so that a failure loses nothing. Hooks also see the other two that `hg` has.
 */
export async function strip(view: Repository, roots: readonly NodeId[], options: StripOptions): Promise<void> {
  const repo = view.unfiltered;
  await loadTreesFor(repo.store);
  const doomed = await doom(repo, roots, options);
  if (!doomed.size) return;
  const cut = findCut(repo, lowest(doomed));
  const survivors = range(cut, repo.length).filter((rev) => !doomed.has(rev));
  const saved = survivors.length ? await bundleSurvivors(repo, survivors) : undefined;
  const url = `bundle:${repo.hg.join(backupName(repo, survivors, roots.at(-1)!, 'temp'))}`;
  const { origins, target } = strandedBookmarks(repo, doomed);
  if (saved) {
    await transact(repo, 'strip', () => {});
    repo.ui.note('adding branch\n');
  }
  await transact(repo, 'strip', async (transaction) => {
    dropMarkers(repo, transaction, doomed);
    cutStore(repo, transaction, cut);
    // A cut takes effect at once. On a disk, what is added after it is held back again.
    if (repo.hg.vfs.disk) revealChanges(repo);
    if (saved) await addSurvivors(repo, transaction, saved, url);
    tidyPhases(repo, transaction);
    if (!saved) revealChanges(repo);
    // Hooks are told of these moves in the next transaction.
    if (origins.size)
      rescueBookmarks(repo, { ...transaction, bookmarkMoves: new Map(), hookArguments: {} }, origins.keys(), target);
  });
  [repo.changelog, repo.store.manifestLog].forEach(updatePersistentNodemap);
  try {
    await transact(repo, 'repair', (transaction) => {
      for (const [name, origin] of origins) transaction.bookmarkMoves.set(name, [origin, target]);
      rescueBookmarks(repo, transaction, origins.keys(), target);
    });
  } finally {
    forgetUndo(repo);
  }
}

/** Hides the changesets and their descendants in the archived phase. */
export async function archive(view: Repository, roots: readonly NodeId[], options: StripOptions): Promise<void> {
  const repo = view.unfiltered;
  const doomed = await doom(repo, roots, options);
  // As in `hg`, bookmarks above the roots stay, and keep their changesets in sight.
  const { origins, target } = strandedBookmarks(repo, new Set(rootsOf(repo, doomed)));
  await transact(repo, 'strip', (transaction) => {
    retractPhase(repo, transaction, [...doomed], ARCHIVED);
    rescueBookmarks(repo, transaction, origins.keys(), target);
  });
}

/** Whether a rewrite keeps what it removes. */
export function backupTopic({ ui }: Repository, topic: string): StripOptions {
  return ui.config.value('rewrite.backup-bundle') ? { topic } : {};
}

/** Like `strip`, but spares the changesets that have other descendants. */
export async function stripWhereSafe(view: Repository, nodes: readonly NodeId[], options: StripOptions): Promise<void> {
  const repo = view.unfiltered;
  const revs = new Set(nodes.map((node) => repo.changelog.rev(node)));
  const isNeeded = ancestryTest(
    repo,
    [...descendants(repo, revs)].filter((rev) => !revs.has(rev)),
  );
  const spared = [...revs].filter(isNeeded).map((rev) => shortNode(repo.node(rev)));
  if (spared.length)
    repo.ui.warn(`warning: orphaned descendants detected, not stripping ${spared.sort().join(', ')}\n`);
  const roots = rootsOf(repo, [...revs].filter((rev) => !isNeeded(rev)).sort(ascending));
  await strip(
    repo,
    roots.map((rev) => repo.node(rev)),
    options,
  );
}
