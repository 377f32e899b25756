/** Where extensions take part in a repository's work. Higher layers add members for their own operations. */
import type { Bytes } from '../foundation/base/bytes';
import type { ByteString, NodeId, RepoPath, Rev } from '../foundation/base/types';
import type { Matcher } from '../foundation/match/matcher';
import type { Context } from './changesets/context';
import type { Layout } from './layout';
import type { Repository } from './repository';
import type { Status, StatusOptions } from './changesets/status';

/** A state of another repository, which lies in `folder`. */
export interface Nested {
  folder: RepoPath;
  context: Context;
  matcher: Matcher;
}

export interface AddOn {
  /** Converts content on its way into the working folder, and back. */
  toWorkingFolder?(path: RepoPath, data: Bytes): Bytes;
  toStore?(path: RepoPath, data: Bytes): Bytes;
  /** A stored file's name and content, as `cat`, `archive` and the viewer give them out. */
  presentPath?(path: RepoPath): RepoPath;
  presentData?(context: Context, path: RepoPath, data: Bytes): Bytes;
  /** Changes what a user's patterns mean. */
  adjustMatcher?(context: Context, matcher: Matcher): Matcher;
  /** Changes what `status` shows. */
  adjustStatus?(status: Status, base: Context, target: Context, matcher: Matcher, options: StatusOptions): Status;
  /** With `includesAll`, also those in which the matcher names no file. */
  nestedIn?(context: Context, matcher: Matcher, includesAll: boolean): Iterable<Nested>;
  /** Why the working directory has something to commit, although its own files may not. */
  otherChanges?(): ByteString[];
  /** Those of the other changes that are not committed where they are. */
  uncommittedInside?(): ByteString[];
  /** After the first checkout of a clone, which no command of its own wraps. */
  afterCheckout?(): void;
  /** Whether a file that the dirstate lacks is tracked in some other way. */
  isOwnFile?(path: RepoPath): boolean;
  /** For a repository from before phases, which has no record of them. */
  defaultPhaseRoots?(): [phase: number, NodeId][];
  tags?(): Iterable<[ByteString, Rev]>;
  /** The name of the applied patch that a changeset stands for. */
  patchAt?(rev: Rev): ByteString | undefined;
  /** By what stands in `[hooks]`. One fails by throwing. */
  namedHooks?: Record<string, (type: string, args: Record<string, ByteString>) => void>;
}

/** By the names of their extensions. All views of a repository share them. */
const attached = new WeakMap<Layout, Map<string, AddOn>>();
let attachMissing: ((repo: Repository) => Promise<void>) | undefined;

export function useAddOnSource(source: typeof attachMissing): void {
  attachMissing = source;
}

/** Loads the extensions that the repository's settings or content call for. It may be repeated when those change. */
export async function prepareAddOns(repo: Repository): Promise<void> {
  await attachMissing?.(repo);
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
