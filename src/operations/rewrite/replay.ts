/** Making a changeset again in another place, as rebase, histedit and unshelve do. */
import { HgError } from '../../foundation/base/errors';
import { type ByteString, type Rev, WORKING_REV } from '../../foundation/base/types';
import type { Ui } from '../../foundation/ui/ui';
import { Context } from '../../repository/changesets/context';
import { findByPrefix } from '../../repository/names/names';
import { successorSets } from '../../repository/obsolescence/obsolescence';
import { Repository } from '../../repository/repository';
import type { MergeCounts } from '../update/apply';
import { applyChangesOf, carryCopies, mergeInto, UPDATE_LABELS } from '../update/update';

/** Merges a changeset's changes into the working directory, which gets `secondParent` too. Returns whether that went without conflicts. */
export async function replay(
  source: Context,
  labels: ByteString[],
  {
    base = source.p1.rev,
    copiesFrom = source.p1.rev,
    secondParent,
  }: { base?: Rev; copiesFrom?: Rev; secondParent?: Rev } = {},
): Promise<boolean> {
  const { unresolved } = await applyChangesOf(source.repo, source.rev, base, labels, secondParent);
  carryCopies(source.repo, source.rev, copiesFrom);
  return !unresolved;
}

/** An update that merges uncommitted changes into any target. */
export function updateKeepingChanges(repo: Repository, target: Rev): Promise<MergeCounts> {
  return mergeInto(repo, target, { check: 'none', labels: UPDATE_LABELS });
}

/** Does some work as if with one more `--quiet`, which cancels a `--verbose`. */
export async function lessLoudly<Result>(ui: Ui, work: () => Promise<Result>): Promise<Result> {
  if (!ui.isVerbose) return ui.quietly(work);
  ui.isVerbose = false;
  try {
    return await work();
  } finally {
    ui.isVerbose = true;
  }
}

export function isEmpty({ parents, changedFiles, branch, closesBranch, p1 }: Context): boolean {
  return parents.length === 1 && !changedFiles.length && branch === p1.branch && !closesBranch;
}

export function conflictError(command: string): HgError {
  return new HgError('INTERVENTION', `unresolved conflicts (see 'hg resolve', then 'hg ${command} --continue')`);
}

/** Replaces each hash in a description by its successor's. `successorOf` knows those of a rewrite under way. */
export function updateHashes(
  repo: Repository,
  description: ByteString,
  successorOf: (rev: Rev) => Rev | undefined,
): ByteString {
  return description.replace(/\b[\da-f]{6,40}\b/g, (prefix) => {
    const rev = findByPrefix(repo, prefix);
    if (typeof rev !== 'number' || rev === WORKING_REV) return prefix;
    const [only, rival] = successorSets(repo, repo.node(rev));
    const latest = only?.nodes.length === 1 && !rival ? repo.changelog.rev(only.nodes[0]!) : undefined;
    return latest === undefined ? prefix : repo.node(successorOf(latest) ?? latest).slice(0, prefix.length);
  });
}
