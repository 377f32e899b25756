/** What a published site of version 2 holds. `docs/storage.md` explains it. */
import type { ByteString, FileFlags, NodeId, RepoPath, Rev, Text } from '../../../foundation/base/types';
import type { AnyIndex } from '../../../foundation/vfs/static/site-index';
import type { Subrepos } from '../queries/folder-entries';
import type { ChangesetBrief, ChangesetDetail, Damage, Overview } from '../queries/query-types';

/** The hash of a piece. Long content lies in several pieces, and then this is their hashes, joined. */
export type PieceRef = string;

/** The pieces of a table, each with its first key. With `depth`, they are that many levels above the records. */
export interface TableRoot {
  depth: number;
  keys: ByteString[];
  pieces: PieceRef[];
}

export type TableName = 'log' | 'nodes' | 'search' | 'changes' | 'paths' | 'histories' | 'versions' | 'tip';

/** Each is read whole. */
export type FactName = 'outline' | 'refs' | 'activity' | 'predicates' | 'copies' | 'store';

export interface SiteIndex extends AnyIndex {
  overview: Overview;
  tables: Record<TableName, TableRoot>;
  facts: Record<FactName, PieceRef> & { readme?: PieceRef; subrepos?: PieceRef };
}

const KEY_RADIX = 36;
const KEY_DIGITS = 6;

/** These sort as their numbers do. */
export const numberKey = (number: number): ByteString => number.toString(KEY_RADIX).padStart(KEY_DIGITS, '0');
export const numberInKey = (key: ByteString): number => parseInt(key.slice(-KEY_DIGITS), KEY_RADIX);

export const segmentKey = (path: RepoPath, version: number): ByteString => `${path}\0${numberKey(version)}`;

/** The entries of a folder lie together, and before those of its subfolders. A folder's own key ends with a slash. */
export function entryKey(path: RepoPath, isFolder = false): ByteString {
  const slash = path.lastIndexOf('/');
  return `${slash < 0 ? '' : `${path.slice(0, slash)}/`}\0${path.slice(slash + 1)}${isFolder ? '/' : ''}`;
}

export const pathInEntryKey = (key: ByteString): RepoPath => key.replace('\0', '');

/** The shape of the whole history, and its names. */
export interface Outline extends Damage {
  /** Two numbers for each changeset: how far back each parent is, or 0. */
  parents: number[];
  bookmarks: [name: Text, rev: Rev][];
  tags: [name: Text, rev: Rev][];
  branches: [name: Text, tip: Rev][];
  /** The changesets whose files cannot be listed. */
  unlisted: Rev[];
}

/** A changeset without its number and names, which are known from elsewhere. */
export type StoredBrief = Omit<ChangesetBrief, 'rev' | 'tags' | 'bookmarks'>;

/** In `log`, by revision. It has the whole description. */
export interface LogRecord extends StoredBrief {
  parents: NodeId[];
  phase: string;
}

export const SHORT_NODE_SIZE = 6;

/**
 * `search` has runs of changesets, by their first revision. Each is a frame with this label, and one part with the
 * first bytes of each node. Like values lie together, as they compress better so.
 */
export interface SearchRun extends Damage {
  /** Each changeset's time less that of the one before. */
  timeSteps: number[];
  offsets: number[];
  users: Text[];
  branches: Text[];
  headlines: Text[];
  /** The description's other words, in lower case. */
  words: Text[];
  /** The changed files in lower case, as `packNames` gives them. */
  files: Text[];
  /** Positions in the run. */
  closing: number[];
}

/** A file's version is its position in the file's history. */
export type FileState = [path: RepoPath, version: number, flags: FileFlags];

/** The body is as a patch has it. */
export type StoredHunk = [oldStart: number, oldCount: number, newStart: number, newCount: number, body: ByteString];

/** What comparing two versions gave. A text has no `hunks` here if they are long. */
export interface Comparison {
  /** That of the larger side. */
  size: number;
  isBinary?: true;
  hunks?: StoredHunk[];
}

export interface ChangedFile {
  before?: FileState;
  after?: FileState;
  copy?: 'copy' | 'rename';
  comparison?: Comparison;
}

/** In `changes`, by revision. `error` says why copies may be missing. */
export interface ChangeRecord extends Pick<ChangesetDetail, 'files' | 'extra' | 'links'>, Damage {
  /** Since the first parent. It is missing where the files of either cannot be listed. */
  changed?: ChangedFile[];
}

export const ABSENT = -1;

/**
 * In `paths`, by `entryKey`: each changeset in which the entry differs from the first parent's, ascending. A folder
 * that exists has the version 0.
 */
export type Timeline = [rev: Rev, version: number, flags?: FileFlags][];

export type Fault = 'unreadable' | 'censored';

export interface VersionRecord {
  node: NodeId;
  /** Versions, or -1, in the order of the filelog. */
  parents: [number, number];
  source?: [path: RepoPath, node: NodeId];
  /** The changesets that brought it, ascending. */
  by: (StoredBrief & { rev: Rev })[];
  /** The lengths of its text and of its chunk. */
  size: number;
  stored: number;
  base?: number;
  isBinary?: true;
  fault?: Fault;
}

/** In `histories`, by path. */
export type FileHistory = VersionRecord[];

/**
 * `versions` has runs of a file's versions, by `segmentKey`. Each is a frame with this label and a chunk for each
 * version: its text, or a delta from the `base` in the same run. `skip` is the length of the text's metadata.
 */
export type SegmentLabel = (Pick<VersionRecord, 'base' | 'fault'> & { skip?: number })[];

/** `tip` has the content of each text file, by path. No text has a zero byte, so that marks one that cannot be read. */
export const FAULT_MARK = '\0';

/** The fact `subrepos`: each changeset in which they differ from the first parent's, ascending. */
export type SubrepoTimeline = [rev: Rev, subrepos: Subrepos, cause?: ByteString][];

export const STORE_PIECE_SIZE = 1 << 17;

/** The fact `store`: what the engine needs of `.hg`, besides the filelogs. */
export interface StoreFacts {
  /** By name in `.hg`: the content of a short file, or the size and the pieces of a long one. */
  files: Record<ByteString, ByteString | [size: number, pieces: PieceRef[]]>;
  /** The paths whose filelogs have hashed names, by those names. */
  hashedNames: Record<ByteString, RepoPath>;
}

export const STORE_REQUIREMENTS = ['dotencode', 'fncache', 'generaldelta', 'revlogv1', 'store'];
