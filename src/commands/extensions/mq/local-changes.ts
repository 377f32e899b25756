/** What pushing and popping do about uncommitted changes. */
import { type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { ALL_FILES } from '../../../foundation/match/matcher';
import { requireNoOperation } from '../../../operations/unfinished';
import { hasChanges } from '../../../operations/update/update';
import { addOnsOf, otherChangesIn } from '../../../repository/add-ons';
import type { Status } from '../../../repository/changesets/status';
import type { Repository } from '../../../repository/repository';
import { pathShower } from '../../../repository/workdir/path-display';
import { backupName, backupPathOf, copyKeepingLinks } from '../../../repository/workdir/working-files';
import { extensionSetting } from '../settings';
import { refuse } from './queue';

export interface ChangeOptions {
  force?: boolean;
  noBackup?: boolean;
  keepChanges?: boolean;
  exact?: boolean;
}

/**
 * `refuse` allows no uncommitted change. The others leave alone a changed file that no patch touches. If one does,
 * `keep` aborts, `back up` saves a copy first, and `overwrite` goes on.
 */
export type ChangePolicy = 'refuse' | 'keep' | 'back up' | 'overwrite';

export function policyFrom({ ui }: Repository, { force, noBackup, keepChanges, exact }: ChangeOptions): ChangePolicy {
  const usuallyKeeps = extensionSetting(ui.config, 'mq.keepchanges');
  if (force && keepChanges) throw refuse('cannot use both --force and --keep-changes');
  if (force) return noBackup ? 'overwrite' : 'back up';
  return keepChanges || (!exact && usuallyKeeps) ? 'keep' : 'refuse';
}

export function localChanges(repo: Repository): Status {
  const working = repo.context(WORKING_REV);
  return working.statusSince(working.p1, ALL_FILES, {});
}

/** The files whose changes a policy protects. A removed file has nothing to back up. */
export function guardedPaths(repo: Repository, policy: ChangePolicy): RepoPath[] {
  if (policy === 'refuse' || policy === 'overwrite') return [];
  const status = localChanges(repo);
  return policy === 'keep' ? changedPaths(status) : [...status.modified, ...status.added];
}

export function changedPaths({ modified, added, removed, deleted }: Status): RepoPath[] {
  return [...modified, ...added, ...removed, ...deleted];
}

export function requireCommittedInside(repo: Repository): void {
  const [edited] = addOnsOf(repo).flatMap((addOn) => addOn.uncommittedInside?.() ?? []);
  if (edited) throw refuse(edited);
}

/** Even where uncommitted changes are allowed, nothing but a merge may be under way. */
export function requireNoOperationButMerge(repo: Repository): void {
  requireNoOperation(repo, ({ name }) => name === 'merge');
}

export function requireNoLocalChanges(repo: Repository, canRefresh = true): void {
  const advice = canRefresh ? ', qrefresh first' : '';
  requireNoOperation(repo);
  if (hasChanges(localChanges(repo))) throw refuse(`local changes found${advice}`);
  requireCommittedInside(repo);
  if (otherChangesIn(repo).length) throw refuse(`local changed subrepos found${advice}`);
}

/** Copies those of the files that exist to their `.orig` names. */
export function backUp(repo: Repository, paths: RepoPath[]): void {
  const show = pathShower(repo, true);
  for (const path of paths.toSorted().filter((one) => repo.root.has(one))) {
    const backup = backupPathOf(repo, path);
    repo.ui.note(`saving current version of ${path} as ${show(backupName(repo, backup))}\n`);
    copyKeepingLinks(repo.root.vfs, repo.root.join(path), backup);
  }
}
