/**
 * An unfinished merge: its two sides and its conflicts. `merge-records.ts` has the format. The local content of each
 * conflicting file is kept in `.hg/merge` too, under the SHA-1 of its path.
 */
import { type Bytes, NO_BYTES } from '../../foundation/base/bytes';
import { byKey, getOrAdd } from '../../foundation/base/collections';
import { HgError } from '../../foundation/base/errors';
import { splitLines } from '../../foundation/base/strings';
import { asNode, type ByteString, type NodeId, NULL_NODE, NULL_REV, type RepoPath } from '../../foundation/base/types';
import { derived } from '../derived';
import { StoredFile } from '../files/file-version';
import type { Repository } from '../repository';
import { workingParents } from '../working-parents';
import {
  type ConflictRecord,
  conflictToRecord,
  formatLegacyState,
  formatRecord,
  type MergeRecord,
  parseConflict,
  parseLegacyLine,
  parseRecords,
  RECORD_TYPE,
  requireKnownTypes,
} from './merge-records';

export type { ConflictRecord };

/** A version is missing where that side lacks the file. */
export function recordedVersion(
  repo: Repository,
  record: ConflictRecord,
  side: 'local' | 'other' | 'base',
): Bytes | undefined {
  if (side !== 'local') {
    const node = record[`${side}Node`];
    return node === NULL_NODE ? undefined : new StoredFile(repo, record[`${side}Path`], node).data();
  }
  if (record.localKey === NULL_NODE) return undefined;
  const name = `merge/${record.localKey.replace(/\W/g, '')}`;
  const saved = repo.hg.read(name);
  if (!saved) throw new HgError('CORRUPT', `No such file or directory: '${repo.hg.join(name)}'`);
  return saved;
}

export function recordedVersions(
  repo: Repository,
  record: ConflictRecord,
): { local?: Bytes; other?: Bytes; base?: Bytes } {
  return {
    local: recordedVersion(repo, record, 'local'),
    other: recordedVersion(repo, record, 'other'),
    base: recordedVersion(repo, record, 'base'),
  };
}

const readRecords = (repo: Repository) => parseRecords(repo.hg.read('merge/state2') ?? NO_BYTES);

/** The old format does not name the other side, which is then the working directory's second parent. */
function readLegacyRecords(repo: Repository): MergeRecord[] {
  const [local, ...files] = splitLines(repo.hg.readString('merge/state'));
  if (!local) return [];
  const other = repo.context(repo.unfiltered.findRev(workingParents(repo)[1]) ?? NULL_REV);
  const nodeInOther = (path: RepoPath) => (other.has(path) ? other.file(path).node! : NULL_NODE);
  return [
    { type: RECORD_TYPE.local, fields: [local] },
    { type: RECORD_TYPE.other, fields: [other.node] },
    ...files.map((line) => parseLegacyLine(line, nodeInOther)),
  ];
}

export class MergeState {
  local: NodeId | undefined;
  other: NodeId | undefined;
  labels: ByteString[] = [];
  readonly conflicts = new Map<RepoPath, ConflictRecord>();
  readonly notes = new Map<RepoPath, Map<string, ByteString>>();

  private constructor(private readonly repo: Repository) {}

  static read(repo: Repository): MergeState {
    const state = new MergeState(repo);
    const records = MergeState.storedFormat(repo) === 'both' ? readRecords(repo) : readLegacyRecords(repo);
    requireKnownTypes(records);
    for (const record of records) state.take(record);
    return state;
  }

  /** `stale` if an old version of Mercurial has changed its file since, which then counts. */
  static storedFormat(repo: Repository): 'none' | 'old' | 'stale' | 'both' {
    const legacy = splitLines(repo.hg.readString('merge/state'));
    const records = readRecords(repo);
    if (!records.length) return legacy.length ? 'old' : 'none';
    const local = records.find(({ type }) => type === RECORD_TYPE.local)?.fields[0] ?? '';
    const expected = new Set(splitLines(formatLegacyState(asNode(local), records)));
    return legacy.every((line) => expected.has(line)) ? 'both' : 'stale';
  }

  /** Drops any earlier merge. */
  static start(repo: Repository, local: NodeId, other: NodeId, labels: ByteString[] = []): MergeState {
    MergeState.clear(repo);
    return Object.assign(new MergeState(repo), { local, other, labels });
  }

  static clear(repo: Repository): void {
    repo.hg.remove('merge');
  }

  private take(record: MergeRecord): void {
    const { type, fields } = record;
    const subject = fields[0]!;
    switch (type) {
      case RECORD_TYPE.local:
        this.local = asNode(subject);
        break;
      case RECORD_TYPE.other:
        this.other = asNode(subject);
        break;
      case RECORD_TYPE.labels:
        this.labels = fields.filter(Boolean);
        break;
      case RECORD_TYPE.notes:
        // Keys and values alternate after the path.
        for (let at = 1; at + 1 < fields.length; at += 2) this.note(subject, fields[at]!, fields[at + 1]!);
        break;
      case RECORD_TYPE.file:
      case RECORD_TYPE.changeAgainstDeletion:
      case RECORD_TYPE.pathConflict:
        this.conflicts.set(subject, parseConflict(record));
    }
  }

  get isActive(): boolean {
    return this.local !== undefined;
  }

  get unresolved(): RepoPath[] {
    return [...this.conflicts]
      .filter(([, { isResolved }]) => !isResolved)
      .map(([path]) => path)
      .sort();
  }

  note(path: RepoPath, key: string, value: ByteString): void {
    getOrAdd(this.notes, path, () => new Map()).set(key, value);
  }

  save(): void {
    const records: MergeRecord[] = [
      { type: RECORD_TYPE.local, fields: [this.local!] },
      { type: RECORD_TYPE.other, fields: [this.other!] },
      ...Array.from(this.conflicts, ([path, conflict]) => conflictToRecord(path, conflict)),
    ];
    for (const [path, values] of [...this.notes].sort(byKey))
      records.push({ type: RECORD_TYPE.notes, fields: [path, ...[...values].flat()] });
    if (this.labels.length) records.push({ type: RECORD_TYPE.labels, fields: this.labels });
    this.repo.hg.write('merge/state', formatLegacyState(this.local!, records));
    this.repo.hg.write('merge/state2', records.map(formatRecord).join(''));
  }
}

export function requireResolved(state: MergeState): void {
  if (state.unresolved.length) throw new HgError('STATE', "unresolved merge conflicts (see 'hg help resolve')");
}

/** The stored state, read once and shared. To change it, use `MergeState.read`. */
export const mergeStateOf = derived((repo) => MergeState.read(repo));
