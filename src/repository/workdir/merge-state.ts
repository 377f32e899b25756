/**
 * `.hg/merge/state2` is records of a letter, a big-endian length and fields joined by NUL: `L` and `O` the two sides, `F` a
 * file, `C` a change against a deletion, `P` a path conflict, `f` notes on a file, and `l` the labels. Letters that old
 * versions do not know are wrapped in a `t` record. `.hg/merge/state` repeats `L` and `F` for those versions. The local
 * content of each file is kept beside them, under the SHA-1 of its path.
 */
import { type Bytes, packUint, toByteString, viewOf } from '../../foundation/base/bytes';
import { byKey, getOrAdd } from '../../foundation/base/collections';
import { HgError } from '../../foundation/base/errors';
import { splitLines } from '../../foundation/base/strings';
import { type ByteString, type FileFlags, type NodeId, NULL_NODE, type RepoPath } from '../../foundation/base/types';
import { derived } from '../derived';
import { StoredFile } from '../files/file-version';
import type { Repository } from '../repository';
import { workingParents } from '../working-parents';

export interface ConflictRecord {
  isResolved: boolean;
  /** The name of the saved local content; the null node if the local side deleted the file. */
  localKey: ByteString;
  localPath: RepoPath;
  basePath: RepoPath;
  baseNode: NodeId;
  otherPath: RepoPath;
  /** The null node if the other side deleted the file. */
  otherNode: NodeId;
  flags: FileFlags;
  /** Set for a clash of a file with a folder, which only marking can resolve. */
  pathConflict?: ByteString[];
}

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

function readRecords(data: Bytes): [type: string, fields: ByteString[]][] {
  const records: [string, ByteString[]][] = [];
  for (let at = 0; at + 5 <= data.length;) {
    const end = at + 5 + viewOf(data).getUint32(at + 1);
    if (end > data.length) throw new HgError('CORRUPT', '.hg/merge/state2 is cut short');
    const text = (String.fromCharCode(data[at]!) + toByteString(data.subarray(at + 5, end))).replace(/^t/, '');
    records.push([text[0]!, text.slice(1).split('\0')]);
    at = end;
  }
  return records;
}

function formatRecord(type: string, fields: ByteString[]): ByteString {
  const [letter, body] = 'LOF'.includes(type) ? [type, fields.join('\0')] : ['t', type + fields.join('\0')];
  return letter + packUint(body.length) + body;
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
    const data = repo.hg.read('merge/state2');
    const records = data ? readRecords(data) : [];
    const [legacyLocal, ...legacyFiles] = splitLines(repo.hg.readString('merge/state'));
    if (!data && legacyLocal) {
      const other = repo.context(repo.unfiltered.findRev(workingParents(repo)[1]) ?? -1);
      const withNode = (fields: ByteString[]) =>
        fields.toSpliced(7, 0, other.has(fields[6]!) ? other.file(fields[6]!).node! : NULL_NODE);
      records.push(
        ['L', [legacyLocal]],
        ['O', [other.node]],
        ...legacyFiles.map((line): [string, ByteString[]] => ['F', withNode(line.split('\0'))]),
      );
    }
    const unknown = records.map(([type]) => type).filter((type) => /[^LOFCPa-z]/.test(type));
    if (unknown.length)
      throw new HgError(
        'ABORT',
        `unsupported merge state records: ${unknown.sort().join(', ')}`,
        'see https://mercurial-scm.org/wiki/MergeStateRecords for more information',
      );
    for (const [type, fields] of records) state.take(type, fields);
    return state;
  }

  /** Drops any earlier merge. */
  static start(repo: Repository, local: NodeId, other: NodeId, labels: ByteString[] = []): MergeState {
    MergeState.clear(repo);
    return Object.assign(new MergeState(repo), { local, other, labels });
  }

  static clear(repo: Repository): void {
    repo.hg.remove('merge');
  }

  private take(type: string, fields: ByteString[]): void {
    const [
      path = '',
      status = '',
      localKey = '',
      localPath = '',
      basePath = '',
      baseNode = '',
      otherPath = '',
      otherNode = '',
      flags = '',
    ] = fields;
    if (type === 'L') this.local = path;
    else if (type === 'O') this.other = path;
    else if (type === 'l') this.labels = fields.filter(Boolean);
    else if (type === 'f')
      for (let at = 1; at + 1 < fields.length; at += 2) this.note(path, fields[at]!, fields[at + 1]!);
    else if ('FCP'.includes(type)) {
      const record = {
        isResolved: status.endsWith('r'),
        localKey,
        localPath,
        basePath,
        baseNode,
        otherPath,
        otherNode,
        flags: flags as FileFlags,
      };
      this.conflicts.set(path, type === 'P' ? { ...record, pathConflict: fields.slice(2) } : record);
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
    const files = Array.from(this.conflicts, ([path, record]): [string, ByteString[]] => {
      const { isResolved, localKey, localPath, basePath, baseNode, otherPath, otherNode, flags, pathConflict } = record;
      const status = isResolved ? 'r' : 'u';
      if (pathConflict) return ['P', [path, `p${status}`, ...pathConflict]];
      return [
        localKey === NULL_NODE || otherNode === NULL_NODE ? 'C' : 'F',
        [path, status, localKey, localPath, basePath, baseNode, otherPath, otherNode, flags],
      ];
    });
    const notes = [...this.notes].sort(byKey).map(([path, values]) => formatRecord('f', [path, ...[...values].flat()]));
    const records = [
      formatRecord('L', [this.local!]),
      formatRecord('O', [this.other!]),
      ...files.map((file) => formatRecord(...file)),
      ...notes,
    ];
    const legacy = files.filter(([type]) => type === 'F').map(([, fields]) => fields.toSpliced(7, 1).join('\0'));
    this.repo.hg.write('merge/state', [this.local, ...legacy, ''].join('\n'));
    this.repo.hg.write('merge/state2', records.join('') + (this.labels.length ? formatRecord('l', this.labels) : ''));
  }
}

export function requireResolved(state: MergeState): void {
  if (state.unresolved.length) throw new HgError('STATE', "unresolved merge conflicts (see 'hg help resolve')");
}

/** The stored state, read once, for those who only look at it. */
export const mergeStateOf = derived((repo) => MergeState.read(repo));
