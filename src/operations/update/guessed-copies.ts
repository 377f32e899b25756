/** With `experimental.copytrace=heuristics`, the local side's renames are looked for by name, and its history is not walked. */
import { groupBy } from '../../foundation/base/collections';
import { basename, dirname } from '../../foundation/base/paths';
import type { RepoPath } from '../../foundation/base/types';
import { Changeset, type Context } from '../../repository/changesets/context';
import { type Copies, pathCopies } from '../../repository/changesets/copies';
import { between, isAncestor } from '../../repository/graph/graph';
import { phaseOf, PUBLIC } from '../../repository/names/phases';
import { areRelated, findMergeCopies, type MergeCopies, type MergeSide, noMergeCopies } from './merge-copies';

const committedPart = (context: Context) => (context instanceof Changeset ? context : context.p1);

/** A short stretch of unpublished history is cheap to trace in full. */
function isShortDraft(base: Changeset, { repo, rev }: Changeset): boolean {
  const limit = repo.ui.config.value('experimental.copytrace.sourcecommitlimit');
  const isDraft = phaseOf(repo, base.rev) !== PUBLIC && phaseOf(repo, rev) !== PUBLIC;
  return isDraft && between(repo, [base.rev], [rev]).length < limit;
}

/** The files that changed from `base` to `head`. Undefined unless one line without merges leads there. */
function changedAlongLine(base: Changeset, head: Changeset): Set<RepoPath> | undefined {
  const { repo } = base;
  if (!isAncestor(repo, base.rev, head.rev)) return undefined;
  const line = between(repo, [base.rev], [head.rev]).filter((rev) => rev !== base.rev);
  if (line.some((rev) => repo.parents(rev).length > 1)) return undefined;
  return new Set(line.flatMap((rev) => repo.context(rev).changedFiles));
}

/** A rename is taken to keep either the file's folder or its own name. */
function guessRenames(local: Changeset, other: Changeset, base: Changeset, lost: RepoPath[]): Copies {
  const { ui } = base.repo;
  const limit = ui.config.value('experimental.copytrace.movecandidateslimit');
  const added = base.manifest.changesTo(local.manifest).flatMap(({ path, before }) => (before ? [] : [path]));
  const byName = groupBy(added, basename);
  const byFolder = groupBy(added, dirname);
  const renames: Copies = new Map();
  for (const source of lost) {
    const candidates = [...(byName.get(basename(source)) ?? []), ...(byFolder.get(dirname(source)) ?? [])];
    if (candidates.length > limit) {
      ui.status(`skipping copytracing for '${source}', more candidates than the limit: ${candidates.length}\n`);
      continue;
    }
    for (const path of candidates) if (areRelated(local.file(path), other.file(source))) renames.set(path, source);
  }
  return renames;
}

/** Finds no moved folders and no conflicts between renames. */
export function guessMergeCopies(localSide: MergeSide, otherSide: MergeSide, base: Changeset): MergeCopies {
  const local = committedPart(localSide.context);
  const other = committedPart(otherSide.context);
  const changed = isShortDraft(base, local) ? undefined : changedAlongLine(base, other);
  if (!changed) return findMergeCopies(localSide, otherSide, base);
  const found = noMergeCopies();
  const lost = [...changed].filter((path) => !local.has(path) && base.has(path) && other.has(path)).sort();
  found.local.copies = guessRenames(local, other, base, lost);
  found.other.copies = new Map([...pathCopies(base, other)].filter(([, source]) => local.has(source)));
  return found;
}
