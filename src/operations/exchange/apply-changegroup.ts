/** Adds a changegroup's revisions to the store, and checks that nothing that they refer to is missing. */
import { fromHex, toByteString } from '../../foundation/base/bytes';
import { getOrAdd, range } from '../../foundation/base/collections';
import { HgError } from '../../foundation/base/errors';
import { ByteCollector } from '../../foundation/base/reused-buffer';
import { quote } from '../../foundation/base/strings';
import { type NodeId, NULL_NODE, type RepoPath, type Rev } from '../../foundation/base/types';
import type { Transaction } from '../../repository/names/name-writes';
import { Repository } from '../../repository/repository';
import { parseChangeset } from '../../repository/store/changelog';
import { type Delta, DeltaReceiver, LINK } from '../../repository/store/delta-receiver';
import { HashQueue } from '../../repository/store/hash-queue';
import { Revlog } from '../../repository/store/revlog';
import { NODE_SIZE } from '../../repository/store/revlog-index';
import { Store } from '../../repository/store/store';
import { loadTreesFor, treesOf } from '../../repository/store/trees/load';
import type { Changegroup, Group } from './bundle/changegroup';

/** Empty, with a control character that the store cannot hold, or with a component that is empty, `.` or `..`. */
const ILLEGAL_PATH = /^$|[\0\n\r]|(^|\/)(\.\.?|)(\/|$)/;

export interface Arrival {
  /** Every changeset of the changegroup, new or not. */
  revs: Rev[];
  fileCount: number;
  revisionCount: number;
}

/** The file revisions that the manifests from `first` on bring. */
function filesNamedFrom(store: Store, first: Rev): Map<RepoPath, Set<NodeId>> {
  const files = new Map<RepoPath, Set<NodeId>>();
  const trees = treesOf(store);
  for (const rev of range(first, store.manifestLog.length))
    for (const { path, node } of trees?.newFiles(rev) ?? store.storedEntries(store.manifestLog, rev))
      getOrAdd(files, path, () => new Set()).add(node);
  return files;
}

export class NeedsTreeManifests extends HgError {
  constructor() {
    super(
      'UNSUPPORTED',
      'the changesets have tree manifests, and this repository does not',
      'make one that does with --config experimental.treemanifest=yes',
    );
  }
}

function logOfFolder(store: Store, folder: RepoPath): Revlog {
  if (!store.hasTreeManifests) throw new NeedsTreeManifests();
  if (!folder.endsWith('/') || ILLEGAL_PATH.test(folder.slice(0, -1)))
    throw new HgError('CORRUPT', `the changegroup has an illegal folder name: ${quote(folder)}`);
  return store.folderLog(folder);
}

/** No hash covers a group's name or the end of the groups, so each version that is referred to is looked for. */
function requireFiles(store: Store, files: Iterable<readonly [RepoPath, Iterable<NodeId>]>): void {
  for (const [path, versions] of files) {
    const absent = [...versions].find((node) => node !== NULL_NODE && store.filelog(path).findRev(node) === undefined);
    if (absent) throw new HgError('ABORT', `missing file data for ${path}:${absent} - run hg verify`);
  }
}

/** Other processes see the changesets only once all that they refer to is there. */
export async function addChangegroup(
  repo: Repository,
  { journal }: Transaction,
  changegroup: Changegroup,
  queue: HashQueue,
  expectedCount?: number,
): Promise<Arrival> {
  const { ui, store } = repo;
  const arrival: Arrival = { revs: [], fileCount: 0, revisionCount: 0 };
  const groups = changegroup[Symbol.iterator]();
  const nextGroup = () => groups.next().value as Group;
  await loadTreesFor(store);

  ui.status('adding changesets\n');
  // From here on a failure reports "transaction abort!", as in `hg`.
  journal.resizes = true;
  const neededManifests: NodeId[] = [];
  /** Each changed file that has had no group, with the last manifest that changed it. */
  const unseen = new Map<RepoPath, NodeId>();
  const changelog = new DeltaReceiver(store.changelog, journal, queue, new ByteCollector(), (text) => {
    const record = parseChangeset(toByteString(text));
    neededManifests.push(record.manifest);
    for (const path of record.files) unseen.set(path, record.manifest);
    store.changelog.noteBranch(store.changelog.length, record);
  });
  for (const delta of ui.track('changesets', 'chunks', nextGroup().deltas, expectedCount)) {
    arrival.revs.push(changelog.add(delta));
    if (queue.isFull) await queue.drain();
  }
  changelog.flush();

  const chunks = new ByteCollector();
  const addGroup = async (revlog: Revlog, deltas: Iterable<Delta>) => {
    const receiver = new DeltaReceiver(revlog, journal, queue, chunks);
    for (const delta of deltas) {
      receiver.add(delta, changelog.require(delta, LINK, 'no node'));
      if (queue.isFull) await queue.drain();
    }
    receiver.publish();
    return receiver;
  };
  ui.status('adding manifests\n');
  const firstManifest = store.manifestLog.length;
  const root = nextGroup();
  const manifests = await addGroup(
    store.manifestLog,
    ui.track('manifests', 'chunks', root.deltas, arrival.revs.length),
  );
  const nodes = fromHex(neededManifests.join(''));
  const lacking = neededManifests.find((_, at) => manifests.findRev(nodes, at * NODE_SIZE) === undefined);
  if (lacking) throw new HgError('CORRUPT', `00manifest@${lacking}: no node`);
  for (const { path, deltas } of root.folders ?? []) await addGroup(logOfFolder(store, path!), deltas);
  // Walking the new trees finds any folder that did not come.
  if (store.hasTreeManifests) filesNamedFrom(store, firstManifest);

  const awaited = ui.config.value('server.validate') ? filesNamedFrom(store, firstManifest) : undefined;
  ui.status('adding file changes\n');
  for (const { path, deltas } of ui.track('files', 'files', { [Symbol.iterator]: () => groups })) {
    if (ILLEGAL_PATH.test(path!))
      throw new HgError('CORRUPT', `the changegroup has an illegal file name: ${quote(path!)}`);
    unseen.delete(path!);
    const filelog = store.filelog(path!);
    const { length } = filelog;
    await addGroup(filelog, deltas);
    if (
      awaited?.has(path!) &&
      range(length, filelog.length).some((rev) => !awaited.get(path!)!.has(filelog.index.node(rev)))
    )
      throw new HgError('ABORT', 'received spurious file revlog entry');
    arrival.fileCount++;
    arrival.revisionCount += filelog.length - length;
  }
  await queue.drain();
  // A changed file that had no group must be removed or known.
  const named = Array.from(
    unseen,
    ([path, manifest]) => [path, [store.manifest(manifest).get(path)?.node ?? NULL_NODE]] as const,
  );
  requireFiles(store, awaited ?? named);
  changelog.publish();
  repo.invalidate();
  return arrival;
}
