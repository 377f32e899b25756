/** The copies and renames on both sides of a merge that decide which files are merged with which. */
import { getOrAdd } from '../../foundation/base/collections';
import { dirname } from '../../foundation/base/paths';
import { NULL_REV, type RepoPath } from '../../foundation/base/types';
import { presentPath } from '../../repository/add-ons';
import type { Changeset, Context } from '../../repository/changesets/context';
import { type Copies, pathCopies } from '../../repository/changesets/copies';
import { fileAncestors } from '../../repository/files/file-history';
import { type FileVersion, versionKey } from '../../repository/files/file-version';
import type { Manifest } from '../../repository/store/manifest';

export interface SideCopies {
  /** Copies on this side that the other side's changes must follow. */
  copies: Copies;
  /** Folders that this side moved whole, each with a slash at its end. */
  movedFolders: Map<RepoPath, RepoPath>;
  /** Files new on this side, with the names that they get because the other side moved their folder. */
  carried: Map<RepoPath, RepoPath>;
}

export interface MergeCopies {
  local: SideCopies;
  other: SideCopies;
  /** Files that the sides renamed differently, and files that one renamed and the other deleted. */
  diverged: Map<RepoPath, RepoPath[]>;
  renamedAndDeleted: Map<RepoPath, RepoPath[]>;
}

export interface MergeSide {
  context: Context;
  manifest: Manifest;
}

const noCopies = (): SideCopies => ({ copies: new Map(), movedFolders: new Map(), carried: new Map() });

export const noMergeCopies = (): MergeCopies => ({
  local: noCopies(),
  other: noCopies(),
  diverged: new Map(),
  renamedAndDeleted: new Map(),
});

function bySource(copies: Copies): Map<RepoPath, RepoPath[]> {
  const targets = new Map<RepoPath, RepoPath[]>();
  for (const [target, source] of copies) getOrAdd(targets, source, () => []).push(target);
  return targets;
}

/** Whether two versions have any history in common. */
export function areRelated(mine: FileVersion, original: FileVersion): boolean {
  const history = new Set([original, ...fileAncestors(original)].map(versionKey));
  if (history.has(versionKey(mine))) return true;
  for (const version of fileAncestors(mine)) if (history.has(versionKey(version))) return true;
  return false;
}

/** One side of the merge, with every copy that it made since the base. */
interface History extends MergeSide {
  sourceOf: Copies;
  targetsOf: Map<RepoPath, RepoPath[]>;
}

function historyOf(side: MergeSide, base: Changeset): History {
  // As in `hg`, a large file's rename is noted under its own name, and so is not followed by its stand-in.
  const shown = (path: RepoPath) => presentPath(base.repo, path);
  const sourceOf = new Map(
    Array.from(pathCopies(base, side.context), ([path, source]) => [shown(path), shown(source)]),
  );
  return { ...side, sourceOf, targetsOf: bySource(sourceOf) };
}

/** Whether a side still has the base's file, with changes that a copy on the opposite side must get. */
function hasEdited({ context, manifest }: MergeSide, base: Changeset, path: RepoPath): boolean {
  const own = manifest.get(path);
  const original = base.manifest.get(path);
  if (!own || !original) return false;
  return own.node === original.node ? own.flags !== original.flags : areRelated(context.file(path), base.file(path));
}

/** The copies of `side` that the opposite side made too, or whose source it edited without copying it. */
function copiesToFollow(side: History, opposite: History, base: Changeset): Copies {
  const copies: Copies = new Map();
  for (const [source, targets] of side.targetsOf) {
    const rivals = opposite.targetsOf.get(source);
    let followed: RepoPath[] = [];
    if (!rivals) followed = hasEdited(opposite, base, source) ? targets : [];
    else if (!side.manifest.get(source) === !opposite.manifest.get(source))
      followed = targets.filter((target) => rivals.includes(target));
    for (const target of followed) copies.set(target, source);
  }
  return copies;
}

/** Among the copied files that neither side has any more, those on whose new name the sides do not agree. */
function findRenameConflicts(local: History, other: History): Pick<MergeCopies, 'diverged' | 'renamedAndDeleted'> {
  const diverged = new Map<RepoPath, RepoPath[]>();
  const renamedAndDeleted = new Map<RepoPath, RepoPath[]>();
  for (const source of new Set([...local.targetsOf.keys(), ...other.targetsOf.keys()])) {
    if (local.manifest.get(source) || other.manifest.get(source)) continue;
    const mine = local.targetsOf.get(source) ?? [];
    const theirs = other.targetsOf.get(source) ?? [];
    const names = [...mine, ...theirs];
    if (!mine.length || !theirs.length) renamedAndDeleted.set(source, names);
    else if (!mine.some((target) => theirs.includes(target))) diverged.set(source, names.sort());
  }
  return { diverged, renamedAndDeleted };
}

/** A folder has moved if it is gone, and all its renamed files went to one place. The deepest come first. */
function findMovedFolders({ manifest, sourceOf }: History): Map<RepoPath, RepoPath> {
  const destinations = new Map<RepoPath, Set<RepoPath>>();
  for (const [target, source] of sourceOf)
    getOrAdd(destinations, dirname(source), () => new Set()).add(dirname(target));
  const moved = [...destinations].filter(([folder, to]) => to.size === 1 && !manifest.hasFolder(folder));
  return new Map(
    moved
      .sort(([left], [right]) => right.length - left.length)
      .map(([folder, [to]]) => [`${folder}/`, to ? `${to}/` : '']),
  );
}

/** The name that a file gets from a side that moved its folder. Undefined if that side did not. */
export function nameAfterMove({ movedFolders }: SideCopies, path: RepoPath): RepoPath | undefined {
  for (const [from, to] of movedFolders) if (path.startsWith(from)) return to + path.slice(from.length);
  return undefined;
}

/** The files that `adder` put into folders that `mover` moved, with their new names. */
function findCarried(adder: History, mover: History, moves: SideCopies, base: Changeset): Map<RepoPath, RepoPath> {
  const carried = new Map<RepoPath, RepoPath>();
  if (!moves.movedFolders.size) return carried;
  for (const { path, before } of base.manifest.changesTo(adder.manifest)) {
    if (before || mover.manifest.get(path) || mover.sourceOf.has(path)) continue;
    const name = nameAfterMove(moves, path);
    if (name !== undefined && !moves.copies.has(name)) carried.set(path, name);
  }
  return carried;
}

export type CopyFinder = typeof findMergeCopies;

export function findMergeCopies(localSide: MergeSide, otherSide: MergeSide, base: Changeset): MergeCopies {
  if (otherSide.context.rev === NULL_REV) return noMergeCopies();
  const mine = historyOf(localSide, base);
  const theirs = historyOf(otherSide, base);
  const describe = (side: History, opposite: History): SideCopies => ({
    copies: copiesToFollow(side, opposite, base),
    movedFolders: findMovedFolders(side),
    carried: new Map(),
  });
  const local = describe(mine, theirs);
  const other = describe(theirs, mine);
  other.carried = findCarried(theirs, mine, local, base);
  local.carried = findCarried(mine, theirs, other, base);
  return { local, other, ...findRenameConflicts(mine, theirs) };
}
