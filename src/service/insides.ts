/** What lies behind the history: stored revisions, and the versions of an unfinished merge. */
import { toByteString, toReadableText, toText } from '../base/bytes';
import { byKey } from '../base/collections';
import { NULL_REV, type Rev } from '../base/types';
import { MergeState, recordedVersions } from '../merge/merge-state';
import type { Repository } from '../repo/repository';
import type { Revlog } from '../store/revlog';
import type { Conflict, StoredRevision } from './query-types';

export function describeRevision(revlog: Revlog, rev: Rev, maxBytes?: number): StoredRevision {
  const { index } = revlog;
  const text = revlog.readRaw(rev);
  const chain: StoredRevision['chain'] = [];
  for (let link = rev; link !== NULL_REV; link = revlog.deltaBase(link) ?? NULL_REV)
    chain.unshift({ rev: link, storedSize: index.storedLength(link) });
  const [first = NULL_REV, second = NULL_REV] = revlog.parents(rev);
  return {
    revlog: toText(revlog.name),
    rev,
    node: index.node(rev),
    hashedParents: [index.node(first), index.node(second)].sort() as [string, string],
    text: toReadableText(toByteString(text.subarray(0, maxBytes))),
    size: text.length,
    chain,
  };
}

export function conflicts(repo: Repository): Conflict[] {
  const state = MergeState.read(repo);
  const [localLabel = 'local', otherLabel = 'other'] = state.labels.map(toText);
  return [...state.conflicts].sort(byKey).map(([path, record]) => {
    const { local, other, base } = record.pathConflict ? {} : recordedVersions(repo, record);
    return {
      path: toText(path),
      isResolved: record.isResolved,
      labels: { local: localLabel, other: otherLabel },
      // A view would be sent with the whole buffer behind it.
      local: local?.slice(),
      other: other?.slice(),
      base: base?.slice(),
    };
  });
}
