/** Finds which files of one changeset are copies of another's. Maps go from destination to source. */
import { byKey } from '../../foundation/base/collections';
import { NULL_REV, type RepoPath } from '../../foundation/base/types';
import { ALL_FILES, type Matcher } from '../../foundation/match/matcher';
import { Changeset, type Context } from './context';
import { fileAncestors } from '../files/file-history';
import type { PastVersion } from '../files/file-version';
import { commonAncestor } from '../graph/graph';

export type Copies = Map<RepoPath, RepoPath>;

/** Says of a file version whether a search for sources ends there. */
type SourceTest = (version: PastVersion) => boolean;

function isVersionIn(changeset: Changeset): SourceTest {
  return ({ path, node }) => changeset.manifest.get(path)?.node === node;
}

/** The files that `target` has and its ancestor lacks. */
function newFiles(ancestor: Changeset, target: Changeset): RepoPath[] {
  const [parent, secondParent] = target.parents;
  const isOneStep = parent!.rev === ancestor.rev && !secondParent;
  const listed = isOneStep ? new Set(target.changedFiles) : undefined;
  const added = ancestor.manifest.changesTo(target.manifest).filter(({ before }) => !before);
  return added.map(({ path }) => path).filter((path) => !listed || listed.has(path));
}

function findSource(file: PastVersion, isSource: SourceTest): RepoPath | undefined {
  for (const version of fileAncestors(file)) if (isSource(version)) return version.path;
  return undefined;
}

/** Adds copies that were made after those in `copies`. A copy of a copy gets the first source. */
function addLaterCopies(copies: Copies, later: Iterable<[RepoPath, RepoPath]>): void {
  const resolved = Array.from(later, ([path, source]) => ({ path, source: copies.get(source) ?? source }));
  for (const { path, source } of resolved) copies.set(path, source);
}

/** The sources of the files that are new since an ancestor. In the working directory, uncommitted copies count too. */
function copiesSince(ancestor: Changeset, target: Context, matcher: Matcher, isSource: SourceTest): Copies {
  const committed = target instanceof Changeset ? target : target.p1;
  const copies: Copies = new Map();
  for (const path of newFiles(ancestor, committed)) {
    if (!matcher.matches(path)) continue;
    const source = findSource(committed.file(path), isSource);
    if (source !== undefined) copies.set(path, source);
  }
  addLaterCopies(
    copies,
    [...target.pendingCopies()].filter(([path]) => matcher.matches(path)),
  );
  return copies;
}

/** Each file of the ancestor that was renamed since, with its name in `descendant` as its source. */
function renamesUndone(ancestor: Changeset, descendant: Context): Copies {
  const undone: Copies = new Map();
  // Of several renames of one file, the last in name order is the one undone.
  for (const [path, source] of [...copiesSince(ancestor, descendant, ALL_FILES, isVersionIn(ancestor))].sort(byKey))
    if (!descendant.has(source)) undone.set(source, path);
  return undone;
}

/** A route between two changesets goes down to their common ancestor and up again. Either leg may be empty. */
export function pathCopies(from: Context, to: Context, matcher: Matcher = ALL_FILES): Copies {
  if (from.rev === to.rev || from.rev === NULL_REV || to.rev === NULL_REV) return new Map();
  const committedRev = (context: Context) => (context.isWorking ? context.p1 : context).rev;
  const ancestor = new Changeset(from.repo, commonAncestor(from.repo, committedRev(from), committedRev(to)));
  const copies: Copies = ancestor.rev === from.rev ? new Map() : renamesUndone(ancestor, from);
  if (ancestor.rev !== to.rev) {
    // Both sides may have made the same version of a file. `hg` looks for that only in related histories.
    const holders = ancestor.rev !== NULL_REV && from instanceof Changeset ? [ancestor, from] : [ancestor];
    const isSource: SourceTest = (version) => holders.some((holder) => isVersionIn(holder)(version));
    addLaterCopies(copies, copiesSince(ancestor, to, matcher, isSource));
  }
  for (const [path, source] of copies) {
    const isRealCopy = path !== source && matcher.matches(path) && from.has(source) && to.has(path);
    if (!isRealCopy) copies.delete(path);
  }
  return copies;
}

/** The copies that a changeset records itself. */
export function recordedCopies(context: Context): Copies {
  const present = context.changedFiles.filter((path) => context.has(path));
  return new Map(
    present.flatMap((path) => {
      const source = context.file(path).copiedFrom();
      return source === undefined ? [] : [[path, source] as const];
    }),
  );
}
