/**
 * The arguments and results of the queries. `docs/api-queries.md` is their reference. In a path, each byte that is not
 * UTF-8 is a lone surrogate, both in results and in arguments.
 */
import type { Bytes } from '../../../foundation/base/bytes';
import type { Text } from '../../../foundation/base/types';

/** A revision number, or anything that `hg -r` takes. The default is `tip`. */
export type Revision = Text | number;

export interface Paging {
  /** How many items to skip. */
  offset?: number;
  /** How many to return at most. */
  limit?: number;
}

export interface Damage {
  /** Set if this may be incomplete or wrong because the repository is damaged. It says what could not be read. */
  error?: Text;
}

export interface Page<Item> extends Damage {
  items: Item[];
  /** The count of items in all pages. */
  total: number;
}

export interface LogQuery extends Paging {
  /** A revset. The default is every changeset, newest first. */
  revs?: Text;
  /** Replaces `revs`. It is a revset, a changeset's name, or words that must all occur in a changeset. */
  search?: Text;
  /** Also lay out the graph. The changesets then come newest first, whatever the revset's order. */
  graph?: boolean;
}

/** A line of the graph, from a lane in one row to a lane in the next. */
export interface GraphLine {
  from: number;
  to: number;
  /** A number that stays the same along one line of history. */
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
  user: Text;
  /** Seconds since 1970, and the author's offset in seconds west of UTC. */
  date: { time: number; offset: number };
  description: Text;
  branch: Text;
  closesBranch: boolean;
  phase: string;
  tags: Text[];
  bookmarks: Text[];
  /** The name of the applied `mq` patch that this changeset is. */
  patch?: Text;
  /** Why the changeset cannot be read. Its user, date, description and branch are then empty. */
  error?: Text;
  graph?: GraphRow;
}

/** What a row of a list shows. `description` is only the first line, and `node` may be only the first 12 digits. */
export type ChangesetBrief = Omit<ChangesetSummary, 'parents' | 'phase' | 'graph'>;

/** One step of a search that may take long. */
export interface SearchStep<Item> extends Damage {
  /** What this step found. */
  items: Item[];
  /** The `cursor` of the next step. It is missing after the last. */
  next?: number;
  /** How much has been searched, from 0 to 1. */
  progress: number;
}

export interface Stepping {
  /** The `next` of the step before. Without it the search starts. */
  cursor?: number;
}

export interface SearchQuery extends Stepping {
  /** A changeset's name, or words that must all occur in a changeset. */
  text: Text;
}

export interface ChangesetDetail extends ChangesetSummary {
  children: { rev: number; node: string }[];
  files: Text[];
  extra: Record<Text, Text>;
  /** The parts of the description that `[websub]` links. Each address is `http`, `https` or `mailto`. */
  links: { start: number; end: number; href: Text }[];
}

export interface TreeQuery extends Paging {
  rev?: Revision;
  /** A folder. The default is the root. */
  path?: Text;
}

export interface TreeEntry {
  name: Text;
  path: Text;
  type: 'directory' | 'file' | 'executable' | 'symlink';
  /** Set on a directory that is a subrepository. With `isPresent`, `hg.repo` opens it at its path. */
  subrepo?: { kind: string; source: Text; revision: string; isPresent: boolean };
}

export interface Decoding {
  /** The character set of text that is not UTF-8, such as `shift_jis`. The default is Latin-1. */
  encoding?: string;
}

export interface FileQuery extends Decoding {
  rev?: Revision;
  path: Text;
  /** Return only this much of the content. */
  maxBytes?: number;
  /** Leave `bytes` empty. */
  textOnly?: boolean;
}

export interface FileContent {
  path: Text;
  type: Exclude<TreeEntry['type'], 'directory'>;
  size: number;
  bytes: Bytes;
  /** Missing for a binary file. */
  text?: Text;
  /** Whether the text is not UTF-8, so that `encoding` decided it. */
  isLegacy: boolean;
}

export interface DiffQuery extends Paging, Decoding {
  /** Larger files come with `isLarge`, and without hunks. */
  maxBytes?: number;
  /** The newer side. */
  rev?: Revision;
  /** The older side. The default is the first parent. */
  base?: Revision;
  /** Only these files or folders. */
  paths?: Text[];
  /** Unchanged lines around each change; 3 unless given. */
  context?: number;
}

export interface DiffLine {
  type: 'context' | 'added' | 'removed';
  /** Without its newline. */
  text: Text;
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
  path: Text;
  status: 'added' | 'removed' | 'modified' | 'renamed' | 'copied';
  /** The source of a rename or copy. */
  oldPath?: Text;
  /** Missing on a side that lacks the file. */
  oldType?: FileContent['type'];
  newType?: FileContent['type'];
  isBinary: boolean;
  isLarge?: true;
  added: number;
  removed: number;
  hunks: DiffHunk[];
  /** Why the file's content cannot be read. */
  error?: Text;
}

export interface AnnotateQuery extends Omit<FileQuery, 'maxBytes' | 'textOnly'>, Paging {
  /** Give no lines for a binary file. */
  skipBinary?: boolean;
}

/** With `error`, the line may be older than its changeset, or that changeset's user and date are not known. */
export interface AnnotatedLine extends Damage {
  text: Text;
  /** The changeset that brought the line, and the file's path and the line's number there. */
  rev: number;
  node: string;
  user: Text;
  date: ChangesetSummary['date'];
  path: Text;
  line: number;
}

export interface FileLogEntry extends ChangesetSummary {
  /** The file's name in that changeset. */
  path: Text;
}

export type BriefFileLogEntry = ChangesetBrief & Pick<FileLogEntry, 'path'>;

export interface Ref {
  name: Text;
  rev: number;
  node: string;
}

export interface Refs extends Damage {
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

export interface StatusEntry extends Damage {
  path: Text;
  status: 'modified' | 'added' | 'removed' | 'deleted' | 'unknown' | 'ignored' | 'clean';
  /** The source of a copy. */
  source?: Text;
}

export interface Overview extends Damage {
  /** `web.name`, or a published site's title. Only a published site may lack it. */
  name?: Text;
  /** From `[web]`. */
  description: Text;
  contact: Text;
  changesetCount: number;
  /** Where a visitor should start: the bookmark `@`, or else the default branch. */
  main: { rev: number; node: string };
  /** Only on a published site: a hash that changes whenever its data does. */
  edition?: string;
  /** The path of the README in `main`. */
  readme?: Text;
}

export interface GrepQuery extends Paging, Decoding {
  rev?: Revision;
  /** What to search for. Case is ignored unless it has a capital letter. */
  text: Text;
  /** Take `text` as a Python regular expression. */
  isPattern?: boolean;
}

export interface GrepMatch {
  path: Text;
  line: number;
  /** The line around the match, in three parts. */
  parts: [before: Text, match: Text, after: Text];
}

export interface UnreadableFile {
  path: Text;
  error: Text;
}

export interface GrepPage extends Page<GrepMatch> {
  /** The damaged files that the search skipped, if there were any. */
  unreadable?: UnreadableFile[];
}

export type FileSearchQuery = Omit<GrepQuery, keyof Paging> & Stepping;
export type FileSearchStep = SearchStep<GrepMatch> & Pick<GrepPage, 'unreadable'>;

export interface Activity extends Damage {
  /** Each month from the first changeset to the last, as `2024-03`. */
  months: string[];
  /** The busiest first, each with a count of changesets for every month. */
  authors: { name: Text; total: number; counts: number[] }[];
}

export interface RevsetPredicate {
  name: Text;
  usage: string;
  summary: string;
}

export interface Conflict extends Damage {
  path: Text;
  isResolved: boolean;
  /** What the command calls the sides, such as `working copy` and `merge rev`. */
  labels: { local: Text; other: Text };
  /** The three versions. One is missing if that side lacks the file, or, with `error`, if it cannot be read. */
  local?: Bytes;
  other?: Bytes;
  base?: Bytes;
}

/** One revision, as a revlog stores it. With `error`, only `revlog` and `node` are known. */
export interface StoredRevision extends Damage {
  /** Such as `00changelog` or `data/README`. */
  revlog: Text;
  rev: number;
  node: string;
  /** Both parents, the null node included, in the order in which they are hashed. */
  hashedParents: [string, string];
  /** The raw text, cut off at `maxBytes`, and its whole size. */
  text: Text;
  size: number;
  /** The chunks that give the text: a full text, then deltas. */
  chain: { rev: number; storedSize: number }[];
}

export interface Internals {
  changeset: StoredRevision;
  manifest: StoredRevision;
  /** The revisions of the files that the changeset added or changed. */
  files: Page<StoredRevision>;
}

/**
 * Typed questions to one repository. Without `limit`, a page of `tree`, `annotate` or `status` holds all items, and
 * any other page holds 100.
 *
 * @example
 * const { items, total } = await hg.repo('/nginx').log({ revs: 'branch(default)', limit: 20 });
 */
export interface RepoQueries {
  log(query?: LogQuery): Promise<Page<ChangesetSummary>>;
  /** One step of what `log({ search })` finds for a name or words. */
  search(query: SearchQuery): Promise<SearchStep<ChangesetBrief>>;
  changeset(rev?: Revision): Promise<ChangesetDetail>;
  /** One folder's entries, folders first. */
  tree(query?: TreeQuery): Promise<Page<TreeEntry>>;
  file(query: FileQuery): Promise<FileContent>;
  diff(query?: DiffQuery): Promise<Page<FileDiff>>;
  annotate(query: AnnotateQuery): Promise<Page<AnnotatedLine>>;
  /** The changesets that changed a file, newest first, across renames. */
  fileLog(query: Pick<FileQuery, 'rev' | 'path'> & Paging): Promise<Page<FileLogEntry>>;
  /** As `fileLog`, with only what a row of a list shows. A published site answers it from far fewer bytes. */
  briefFileLog(query: Pick<FileQuery, 'rev' | 'path'> & Paging): Promise<Page<BriefFileLogEntry>>;
  refs(): Promise<Refs>;
  overview(): Promise<Overview>;
  /** Every file's path. */
  paths(query?: { rev?: Revision }): Promise<Text[]>;
  /** The search stops once the page is full, so `total` is then only a lower bound. */
  grep(query: GrepQuery): Promise<GrepPage>;
  /** One step of what `grep` finds. A step ends after a whole file, so it may hold very many matches. */
  searchFiles(query: FileSearchQuery): Promise<FileSearchStep>;
  activity(): Promise<Activity>;
  /** The files of the unfinished merge, if there is one. */
  conflicts(): Promise<Conflict[]>;
  /** How a changeset is stored. `offset` and `limit` apply to its files. */
  internals(query?: { rev?: Revision; maxBytes?: number } & Paging): Promise<Internals>;
  /** The functions that a revset can call. */
  predicates(): Promise<RevsetPredicate[]>;
  /** How the working directory differs from its parent. */
  status(query?: StatusQuery): Promise<Page<StatusEntry>>;
}
