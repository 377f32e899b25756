/** Where extensions take part in a repository's work. */
import type { Bytes } from '../foundation/base/bytes';
import type { HgDate } from '../foundation/base/date-format';
import type { ByteString, FileFlags, NodeId, RepoPath, Rev } from '../foundation/base/types';
import type { Matcher } from '../foundation/match/matcher';
import { Slot } from '../foundation/ui/wiring';
import type { Changeset, Context } from './changesets/context';
import type { Status, StatusOptions } from './changesets/status';
import type { Layout } from './layout';
import type { Repository } from './repository';
import type { Filelog } from './store/filelog';

/** A state of another repository, which lies in `folder`. */
export interface Nested {
  folder: RepoPath;
  context: Context;
  matcher: Matcher;
}

/** An extension's part in one commit. */
export interface CommitShare {
  /** Lines for the editor. */
  notes: ByteString[];
  /** Runs once the description is known. Resolves to the phase. */
  prepare(facts: {
    description: ByteString;
    user?: ByteString;
    date?: HgDate;
    phase?: number;
  }): Promise<number | undefined>;
}

/** What an extension may know of an update or a merge. */
export interface MergeFacts {
  /** Whether the result has two parents. */
  isBranchMerge?: boolean;
  /** For an update, discard uncommitted changes. For a merge, allow them. */
  isForced?: boolean;
  /** What conflict markers and questions call the sides. */
  labels?: ByteString[];
}

/** What a merge or an update will do with one file. */
export interface PlannedAction {
  type: string;
  base?: Rev;
  localPath?: RepoPath;
  from?: RepoPath;
  flags?: FileFlags;
  backsUp?: boolean;
}

/** The part of a merge's plan that an extension may change. */
export interface AdjustablePlan {
  actions: Map<RepoPath, PlannedAction>;
  /** What the commit must know of a file. */
  notes: [path: RepoPath, key: string, value: string][];
}

/** An extension's part in one update or merge. */
export interface MergeShare {
  adjust?(plan: AdjustablePlan): Promise<void> | void;
  /** Runs once the update or merge has started, and before any file is written. */
  begin?(): Promise<void>;
  /** Runs before each file is merged, when those that need no merge are written. */
  beforeMerging?(path: RepoPath): Promise<void>;
  /** Runs after the files are written, and before the parents change. */
  finish?(): Promise<void>;
  /** Runs once the dirstate has the result. */
  afterRecording?(): void;
}

/** What an extension may know of a revert. */
export interface RevertFacts {
  keepsBackups: boolean;
  isDryRun?: boolean;
}

/** What an extension may know of the target of a push. */
export interface PeerFacts {
  readonly url: ByteString;
  /** Set if its files can be reached. */
  readonly readable?: Repository;
  lacks?(capability: string): boolean;
}

/** What an extension may know of a push. */
export interface PushFacts {
  /** All unless given. */
  heads?: Rev[];
  isForced?: boolean;
  allowsNewBranch?: boolean;
}

export interface AddOn {
  /** Converts content on its way into the working folder, and back. */
  toWorkingFolder?(path: RepoPath, data: Bytes): Bytes;
  toStore?(path: RepoPath, data: Bytes): Bytes;
  /** Filters that are built in, by the word that names them in `[encode]` and `[decode]`. */
  namedFilters?: Record<string, (data: Bytes) => Bytes>;
  /** A stored version as it enters the merge of a working file. */
  mergeInput?(context: Context, path: RepoPath, data: Bytes): Bytes;
  /** Runs for every new changeset, however it is made, and may refuse it. */
  beforeChangeset?(paths: readonly RepoPath[], read: (path: RepoPath) => { data: Bytes } | undefined): void;
  /** Runs once a push is allowed, with the changesets that it is about to send. */
  beforeSending?(peer: PeerFacts, revs: readonly Rev[]): void;
  /** A stored file's name and content, as `cat`, `archive` and the viewer give them out. */
  presentPath?(path: RepoPath): RepoPath;
  presentData?(context: Context, path: RepoPath, data: Bytes): Bytes;
  /** Changes what a user's patterns mean. */
  adjustMatcher?(context: Context, matcher: Matcher): Matcher;
  /** Leaves files out of every search of the working folder. */
  narrowWalk?(matcher: Matcher): Matcher;
  /** May refuse a file that is about to be tracked. */
  checkTracking?(path: RepoPath): void;
  /** Which changesets `log` shows, by the options that the extension added to it. */
  logFilter?(options: Readonly<Record<string, unknown>>): ((context: Context) => boolean) | undefined;
  /** Changes what `status` shows. */
  adjustStatus?(status: Status, base: Context, target: Context, matcher: Matcher, options: StatusOptions): Status;
  /** With `includesAll`, also those in which the matcher names no file. */
  nestedIn?(context: Context, matcher: Matcher, includesAll: boolean): Iterable<Nested>;
  /** A fileset as each nested repository answers it, for paths from this one's root. */
  nestedFilesets?(context: Context, compileIn: (place: Context) => Matcher): Matcher[];
  /** Why the working directory has something to commit, although its own files may not. */
  otherChanges?(): ByteString[];
  /** Those of the other changes that are not committed where they are. */
  uncommittedInside?(): ByteString[];
  /** After the first checkout of a clone, which no command of its own wraps. */
  afterCheckout?(): void;
  /** Once the new changeset is the working directory's parent. */
  afterCommit?(): void;
  /** After `copy` or `rename` has recorded one file. `wasDone` stands for `--after`. */
  afterCopy?(source: RepoPath, target: RepoPath, wasDone: boolean): void;
  /** Settles a file that cannot be merged by its lines. Resolves to nothing for one that can. */
  chooseSide?(
    path: RepoPath,
    versions: { local: Bytes; other: Bytes; base?: Bytes },
  ): Promise<'local' | 'other' | undefined>;
  /** Whether a file that the dirstate lacks is tracked in some other way. */
  isOwnFile?(path: RepoPath): boolean;
  /** For a repository from before phases, which has no record of them. */
  defaultPhaseRoots?(): [phase: number, NodeId][];
  /** More tags, whose names `isTaken` denies. It is asked anew for each. */
  tags?(isTaken: (name: ByteString) => boolean): Iterable<[ByteString, Rev]>;
  /** The name of the applied patch that a changeset stands for. */
  patchAt?(rev: Rev): ByteString | undefined;
  hasAppliedPatches?(): boolean;
  /** Runs before the sources are removed. Each has its copy, or none if it was skipped. */
  afterRebase?(copies: ReadonlyMap<Rev, Rev | undefined>): Promise<void>;
  /** Runs when the command `strip` has chosen its changesets, before it checks the working directory. */
  beforeStrip?(doomed: ReadonlySet<Rev>): void;
  /** Writes its line of `hg summary`. */
  summarize?(): void;
  /** May refuse the commit, before its files are looked at. */
  beforeCommit?(options: { isForced?: boolean }): void;
  /** May refuse the commit, or change which files it has. */
  joinCommit?(status: Status, options: { matcher?: Matcher; isForced?: boolean }): CommitShare | undefined;
  /** May refuse the update or merge, or change which files count as changed here. */
  joinMerge?(other: Changeset, status: Status, facts: MergeFacts): MergeShare | undefined;
  /** Runs before any file is reverted, and returns what is to follow the last. */
  joinRevert?(target: Changeset, matcher: Matcher, facts: RevertFacts): () => Promise<void> | void;
  /** Pushes the repositories within this one, before its own push is checked. */
  pushNested?(facts: PushFacts): Promise<void> | undefined;
  /** May refuse the push, or send more. */
  beforePush?(peer: PeerFacts, facts: PushFacts): Promise<void> | void;
  /** For `verify`: what is wrong with a file revision's content that is stored elsewhere. */
  findFault?(filelog: Filelog, rev: Rev): ByteString | undefined;
  /** The changegroup version to write in place of the one that was asked for. May refuse. */
  changegroupVersion?(wanted: string): string;
  /** Hooks that are built in, by the text that names them in `[hooks]`. One fails by throwing. */
  namedHooks?: Record<string, (type: string, args: Record<string, ByteString>) => void>;
}

/** By the names of their extensions. All views of a repository share them. */
const attached = new WeakMap<Layout, Map<string, AddOn>>();

export const ADD_ON_SOURCE = new Slot<(repo: Repository) => Promise<void>>(() => Promise.resolve());

/** Loads the extensions that the repository's settings or content call for. It may be repeated when those change. */
export async function prepareAddOns(repo: Repository): Promise<void> {
  await ADD_ON_SOURCE.of(repo.ui.host)(repo);
}

export function addOnsByName({ layout }: Repository): Map<string, AddOn> {
  if (!attached.has(layout)) attached.set(layout, new Map());
  return attached.get(layout)!;
}

export const addOnsOf = (repo: Repository): AddOn[] => [...addOnsByName(repo).values()];

export const otherChangesIn = (repo: Repository): ByteString[] =>
  addOnsOf(repo).flatMap((addOn) => addOn.otherChanges?.() ?? []);

export const presentPath = (repo: Repository, stored: RepoPath): RepoPath =>
  addOnsOf(repo).reduce((path, addOn) => addOn.presentPath?.(path) ?? path, stored);

export function present(context: Context, path: RepoPath, stored: Bytes): { path: RepoPath; data: Bytes } {
  return {
    path: presentPath(context.repo, path),
    data: addOnsOf(context.repo).reduce((data, addOn) => addOn.presentData?.(context, path, data) ?? data, stored),
  };
}

/** The context itself, then all that is nested in it, at any depth. */
export function* withNested(context: Context, matcher: Matcher, includesAll = false, folder = ''): Generator<Nested> {
  yield { folder, context, matcher };
  for (const addOn of addOnsOf(context.repo)) {
    for (const inner of addOn.nestedIn?.(context, matcher, includesAll) ?? [])
      yield* withNested(inner.context, inner.matcher, includesAll, `${folder}${inner.folder}/`);
  }
}
