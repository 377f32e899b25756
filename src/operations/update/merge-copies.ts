/** The copies and renames on both sides of a merge that decide which files are merged with which. */
import { getOrAdd } from '../../foundation/base/collections';
import { dirname } from '../../foundation/base/paths';
import { NULL_REV, type RepoPath } from '../../foundation/base/types';
import type { Changeset, Context } from '../../repository/changesets/context';
import { type Copies, pathCopies } from '../../repository/changesets/copies';
import { fileAncestors } from '../../repository/files/file-history';
import { versionKey } from '../../repository/files/file-version';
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

/** Whether a side's file has any history in common with the base's of that name. */
function isRelated(side: Context, base: Changeset, path: RepoPath): boolean {
  const [mine, original] = [side.file(path), base.file(path)];
  const history = new Set([original, ...fileAncestors(original)].map(versionKey));
  if (history.has(versionKey(mine))) return true;
  for (const version of fileAncestors(mine)) if (history.has(versionKey(version))) return true;
  return false;
}

/** A folder has moved if it is gone, and all its renamed files went to one place. */
function findMovedFolders({ manifest }: MergeSide, all: Copies): Map<RepoPath, RepoPath> {
  const destinations = new Map<RepoPath, Set<RepoPath>>();
  for (const [target, source] of all) getOrAdd(destinations, dirname(source), () => new Set()).add(dirname(target));
  const moved = [...destinations].filter(([folder, to]) => to.size === 1 && !manifest.hasFolder(folder));
  return new Map(
    moved
      .sort(([left], [right]) => right.length - left.length)
      .map(([folder, [to]]) => [`${folder}/`, to ? `${to}/` : '']),
  );
}

export function findMergeCopies(local: MergeSide, other: MergeSide, base: Changeset): MergeCopies {
  const found = noMergeCopies();
  if (other.context.rev === NULL_REV) return found;
  const [localAll, otherAll] = [pathCopies(base, local.context), pathCopies(base, other.context)];
  const [localTargets, otherTargets] = [bySource(localAll), bySource(otherAll)];
  const oneSided = (source: RepoPath, targets: RepoPath[], own: MergeSide, opposite: MergeSide, into: SideCopies) => {
    const [theirs, original] = [opposite.manifest.get(source), base.manifest.get(source)];
    if (!theirs && !own.manifest.get(source)) found.renamedAndDeleted.set(source, targets);
    if (
      !theirs ||
      !original ||
      (theirs.node === original.node ? theirs.flags === original.flags : !isRelated(opposite.context, base, source))
    )
      return;
    for (const target of targets) into.copies.set(target, source);
  };
  for (const source of new Set([...localTargets.keys(), ...otherTargets.keys()])) {
    const [mine, theirs] = [localTargets.get(source), otherTargets.get(source)];
    if (!theirs) oneSided(source, mine!, local, other, found.local);
    else if (!mine) oneSided(source, theirs, other, local, found.other);
    else if (!local.manifest.get(source) === !other.manifest.get(source)) {
      const shared = mine.filter((target) => theirs.includes(target));
      for (const target of shared) for (const side of [found.local, found.other]) side.copies.set(target, source);
      if (!shared.length && !local.manifest.get(source)) found.diverged.set(source, [...mine, ...theirs].sort());
    }
  }

  const carry = (mover: MergeSide, all: Copies, moverCopies: SideCopies, adder: MergeSide, adderCopies: SideCopies) => {
    moverCopies.movedFolders = findMovedFolders(mover, all);
    for (const { path, before } of moverCopies.movedFolders.size ? base.manifest.changesTo(adder.manifest) : []) {
      const [from, to] =
        before || mover.manifest.get(path) || all.has(path)
          ? []
          : ([...moverCopies.movedFolders].find(([folder]) => path.startsWith(folder)) ?? []);
      if (from && !moverCopies.copies.has(to + path.slice(from.length)))
        adderCopies.carried.set(path, to + path.slice(from.length));
    }
  };
  carry(local, localAll, found.local, other, found.other);
  carry(other, otherAll, found.other, local, found.local);
  return found;
}
