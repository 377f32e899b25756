/** The queries about the working directory. */
import { type Bytes, toText } from '../../../foundation/base/bytes';
import { byKey } from '../../../foundation/base/collections';
import { type ByteString, type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { ALL_FILES } from '../../../foundation/match/matcher';
import { type ConflictRecord, MergeState, recordedVersion } from '../../../repository/workdir/merge-state';
import type { Repository } from '../../../repository/repository';
import { STATUS_KINDS } from '../../../repository/changesets/status';
import { causesIn, PartialReading, reportOf } from './damage-reports';
import { pageOf } from './paging';
import type { Conflict, Page, StatusEntry, StatusQuery } from './query-types';

export function workingStatus(repo: Repository, query: StatusQuery = {}): Page<StatusEntry> {
  const working = repo.context(WORKING_REV);
  const uncompared = new Map<RepoPath, ByteString>();
  const status = working.statusSince(working.p1, ALL_FILES, {
    unknown: true,
    ignored: query.ignored,
    clean: query.clean,
    onDamage: (path, cause) => uncompared.set(path, cause),
  });
  // Sizes and times settle most files without a look at the store, which may have lost their versions.
  const lossOf = (path: RepoPath) => {
    const reading = new PartialReading();
    for (const parent of working.parents) reading.read(() => parent.findFile(path)?.fileRev);
    return reading.cause;
  };
  const copies = working.pendingCopies();
  const rows = STATUS_KINDS.flatMap((kind) => status[kind].map((path) => ({ kind, path })));
  const page = pageOf(rows, query, Infinity, ({ kind, path }) => ({
    path: toText(path),
    status: kind,
    ...(copies.has(path) && { source: toText(copies.get(path)!) }),
    ...(kind !== 'unknown' && kind !== 'ignored' && reportOf(uncompared.get(path) ?? lossOf(path))),
  }));
  return { ...page, ...reportOf(...causesIn(repo, 'working parents')) };
}

function versionsOf(repo: Repository, record: ConflictRecord): Pick<Conflict, 'local' | 'other' | 'base' | 'error'> {
  if (record.pathConflict) return {};
  const reading = new PartialReading();
  // A view would be sent with the whole buffer behind it.
  const read = (side: 'local' | 'other' | 'base'): Bytes | undefined =>
    reading.read(() => recordedVersion(repo, record, side))?.slice();
  return { local: read('local'), other: read('other'), base: read('base'), ...reading.report };
}

export function conflicts(repo: Repository): Conflict[] {
  const state = MergeState.read(repo);
  const [localLabel = 'local', otherLabel = 'other'] = state.labels.map(toText);
  return [...state.conflicts]
    .sort(byKey)
    .map(([path, record]) => ({
      path: toText(path),
      isResolved: record.isResolved,
      labels: { local: localLabel, other: otherLabel },
      ...versionsOf(repo, record),
    }));
}
