/** The arguments and results of structured queries. A path's bytes that are not UTF-8 come as lone surrogates, and go back the same way. */
import type { Bytes } from '../base/bytes';

/** A revision number, or anything that `hg -r` takes. The default is `tip`. */
export type Revision = string | number;

export interface Paging {
  /** How many items to skip. */
  offset?: number;
  /** How many to return at most. */
  limit?: number;
}

export interface Page<Item> {
  items: Item[];
  /** The count of items in all pages. */
  total: number;
}

export interface LogQuery extends Paging {
  /** A revset. The default is every changeset, newest first. */
  revs?: string;
  /** Also lay out the graph. The changesets then come newest first, whatever the revset's order. */
  graph?: boolean;
}

/** A line of the graph, from a lane in one row to a lane in the next. */
export interface GraphLine {
  from: number;
  to: number;
  /** The same along one line of history. */
  color: number;
}

export interface GraphRow {
  lane: number;
  color: number;
  /** The lines that arrive from the row above, and those that leave for the row below. */
  above: GraphLine[];
  below: GraphLine[];
}

export interface ChangesetSummary {
  rev: number;
  node: string;
  parents: { rev: number; node: string }[];
  user: string;
  /** Seconds since 1970, and the author's offset in seconds west of UTC. */
  date: { time: number; offset: number };
  description: string;
  branch: string;
  closesBranch: boolean;
  phase: string;
  tags: string[];
  bookmarks: string[];
  /** Why the changeset cannot be read. Its user, date, description and branch are then empty. */
  error?: string;
  graph?: GraphRow;
}

export interface ChangesetDetail extends ChangesetSummary {
  children: { rev: number; node: string }[];
  files: string[];
  extra: Record<string, string>;
}

export interface TreeQuery extends Paging {
  rev?: Revision;
  /** A folder. The default is the root. */
  path?: string;
}

export interface TreeEntry {
  name: string;
  path: string;
  type: 'directory' | 'file' | 'executable' | 'symlink';
}

export interface FileQuery {
  rev?: Revision;
  path: string;
}

export interface FileContent {
  path: string;
  type: Exclude<TreeEntry['type'], 'directory'>;
  size: number;
  bytes: Bytes;
  /** UTF-8 where it is valid, else Latin-1. Missing for a binary file. */
  text?: string;
}

export interface DiffQuery extends Paging {
  /** The newer side. */
  rev?: Revision;
  /** The older side. The default is the first parent. */
  base?: Revision;
  /** Only these files or folders. */
  paths?: string[];
  /** Unchanged lines around each change; 3 unless given. */
  context?: number;
}

export interface DiffLine {
  type: 'context' | 'added' | 'removed';
  /** Without its newline. */
  text: string;
  oldNumber?: number;
  newNumber?: number;
  /** Set on a file's last line if it has no newline. */
  noNewline?: true;
}

export interface DiffHunk {
  oldStart: number;
  oldCount: number;
  newStart: number;
  newCount: number;
  lines: DiffLine[];
}

export interface FileDiff {
  path: string;
  status: 'added' | 'removed' | 'modified' | 'renamed' | 'copied';
  /** The source of a rename or copy. */
  oldPath?: string;
  /** Missing on a side that lacks the file. */
  oldType?: FileContent['type'];
  newType?: FileContent['type'];
  isBinary: boolean;
  added: number;
  removed: number;
  hunks: DiffHunk[];
  /** Why the file's content cannot be read. */
  error?: string;
}

export interface AnnotatedLine {
  text: string;
  /** The changeset that brought the line, and the file's path and the line's number there. */
  rev: number;
  node: string;
  user: string;
  date: ChangesetSummary['date'];
  path: string;
  line: number;
}

export interface FileLogEntry extends ChangesetSummary {
  /** The file's name in that changeset. */
  path: string;
}

export interface Ref {
  name: string;
  rev: number;
  node: string;
}

export interface Refs {
  branches: (Ref & { closed: boolean; heads: number[] })[];
  tags: (Ref & { local: boolean })[];
  bookmarks: (Ref & { active: boolean })[];
  /** The working directory's parents. */
  workingParents: { rev: number; node: string }[];
}

export interface StatusQuery extends Paging {
  clean?: boolean;
  ignored?: boolean;
}

export interface StatusEntry {
  path: string;
  status: 'modified' | 'added' | 'removed' | 'deleted' | 'unknown' | 'ignored' | 'clean';
  /** The source of a copy. */
  source?: string;
}

/**
 * Typed questions to one repository. A page holds 100 changesets or diffs, or all files or lines, unless `limit` is given.
 *
 * @example
 * const { items, total } = await hg.repo('/nginx').log({ revs: 'branch(default)', limit: 20 });
 */
export interface RepoQueries {
  log(query?: LogQuery): Promise<Page<ChangesetSummary>>;
  changeset(rev?: Revision): Promise<ChangesetDetail>;
  /** One folder's entries, folders first. */
  tree(query?: TreeQuery): Promise<Page<TreeEntry>>;
  file(query: FileQuery): Promise<FileContent>;
  diff(query?: DiffQuery): Promise<Page<FileDiff>>;
  annotate(query: FileQuery & Paging): Promise<Page<AnnotatedLine>>;
  /** The changesets that changed a file, newest first, across renames. */
  fileLog(query: FileQuery & Paging): Promise<Page<FileLogEntry>>;
  refs(): Promise<Refs>;
  /** How the working directory differs from its parent. */
  status(query?: StatusQuery): Promise<Page<StatusEntry>>;
}
