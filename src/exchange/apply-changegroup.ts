import { toByteString } from '../base/bytes';
import { HgError } from '../base/errors';
import { quote } from '../base/strings';
import type { NodeId, Rev } from '../base/types';
import type { Transaction } from '../repo/name-writes';
import { Repository } from '../repo/repository';
import { type Delta, DeltaReceiver } from '../store/delta-receiver';
import { Revlog } from '../store/revlog';
import type { Changegroup } from './bundle/changegroup';

export interface Arrival {
  /** Every changeset of the changegroup, new or not. */
  revs: Rev[];
  fileCount: number;
  revisionCount: number;
}

/** Other processes see the changesets only once all that they refer to is there. */
export function addChangegroup(
  repo: Repository,
  { journal }: Transaction,
  changegroup: Changegroup,
  expectedCount?: number,
): Arrival {
  const { ui, store } = repo;
  const arrival: Arrival = { revs: [], fileCount: 0, revisionCount: 0 };
  const groups = changegroup[Symbol.iterator]();
  const nextDeltas = () => (groups.next().value as { deltas: Iterable<Delta> }).deltas;

  ui.status('adding changesets\n');
  const neededManifests = new Set<NodeId>();
  const changelog = new DeltaReceiver(store.changelog, journal, (text) =>
    neededManifests.add(toByteString(text.subarray(0, 40))),
  );
  for (const delta of ui.track('changesets', 'chunks', nextDeltas(), expectedCount))
    arrival.revs.push(changelog.add(delta));
  changelog.flush();

  const addGroup = (revlog: Revlog, deltas: Iterable<Delta>) => {
    const receiver = new DeltaReceiver(revlog, journal);
    for (const delta of deltas) {
      const link = changelog.findRev(delta.link);
      if (link === undefined) throw new HgError('CORRUPT', `00changelog@${delta.link}: no node`);
      receiver.add(delta, link);
    }
    receiver.publish();
    return receiver;
  };
  ui.status('adding manifests\n');
  const manifests = addGroup(store.manifestLog, ui.track('manifests', 'chunks', nextDeltas(), arrival.revs.length));
  for (const node of neededManifests)
    if (manifests.findRev(node) === undefined) throw new HgError('CORRUPT', `00manifest@${node}: no node`);

  ui.status('adding file changes\n');
  for (const { path, deltas } of ui.track('files', 'files', { [Symbol.iterator]: () => groups })) {
    if (/^$|[\0\n\r]|(^|\/)(\.\.?|)(\/|$)/.test(path!))
      throw new HgError('CORRUPT', `the changegroup has an illegal file name: ${quote(path!)}`);
    const filelog = store.filelog(path!);
    const { length } = filelog;
    addGroup(filelog, deltas);
    arrival.fileCount++;
    arrival.revisionCount += filelog.length - length;
  }
  changelog.publish();
  repo.invalidate();
  return arrival;
}
