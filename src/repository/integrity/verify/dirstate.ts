/** Checks that the dirstate and the manifest of its first parent agree on which files that parent has. */
import { type ByteString, WORKING_REV } from '../../../foundation/base/types';
import { dirstateOf } from '../../dirstate/dirstate';
import { isAdded } from '../../dirstate/dirstate-entry';
import type { Repository } from '../../repository';
import { workingParents } from '../../working-parents';

function* disagreements(repo: Repository): Generator<ByteString> {
  // Mercurial 6.3 passes a repository whose working folder has a parent that is gone.
  if (repo.changelog.findRev(workingParents(repo)[0]) === undefined) return;
  const { p1 } = repo.context(WORKING_REV);
  const { entries } = dirstateOf(repo);
  const inParent = new Set(p1.paths());
  for (const [path, entry] of entries) {
    // Version 1 of the format does not always say whether a file that a merge touched is in the first parent.
    if (entry.inFirstParent && !entry.isMerged && !inParent.has(path))
      yield `${path} marked as tracked in p1 (${p1.shortName}) but not in manifest1`;
    if (isAdded(entry) && inParent.has(path)) yield `${path} marked as added, but also in manifest1`;
  }
  // A sparse checkout tracks only some of the files.
  if (repo.layout.requirements.has('exp-sparse')) return;
  for (const path of inParent) {
    const entry = entries.get(path);
    if (!entry?.inFirstParent && !entry?.isMerged)
      yield `${path} in manifest1, but not marked as tracked in p1 (${p1.shortName})`;
  }
}

/** Returns whether they agree, and says nothing if so. */
export function checkDirstate({ ui, unfiltered }: Repository): boolean {
  const problems = [...disagreements(unfiltered)];
  if (!problems.length) return true;
  for (const problem of problems) ui.warn(`${problem}\n`);
  ui.warn(`${problems.length} integrity errors encountered!\n`);
  ui.warn(`dirstate inconsistent with current parent's manifest\n${problems.length} dirstate errors\n`);
  return false;
}
