/** Fits an update or a merge to a sparse checkout. */
import { NULL_REV, type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { ALL_FILES, type Matcher } from '../../../foundation/match/matcher';
import { hasChanges } from '../../../operations/update/update';
import type { AdjustablePlan, MergeFacts, MergeShare, PlannedAction } from '../../../repository/add-ons';
import type { Changeset } from '../../../repository/changesets/context';
import type { Status } from '../../../repository/changesets/status';
import { dirstateOf } from '../../../repository/dirstate/dirstate';
import type { SparseCheckout } from './checkout';
import { bringIn, isInTheWay, takeOut } from './files';

type Actions = AdjustablePlan['actions'];

const changesFile = ({ type }: PlannedAction) => !type.startsWith('keep');

const isUnderOtherName = (action: PlannedAction) =>
  action.from !== undefined ||
  (action.type === 'merge' && 'otherPath' in action && action.localPath !== action.otherPath);

/** The files stay until the working directory is clean again. `paths` may name one twice, which `hg` counts twice. */
function includeForNow(checkout: SparseCheckout, paths: RepoPath[]): void {
  if (!paths.length) return;
  const { repo } = checkout;
  const { p1 } = repo.context(WORKING_REV);
  repo.ui.status(`temporarily included ${paths.length} file(s) in the sparse checkout for merging\n`);
  checkout.setTemporaryFiles([...checkout.temporaryFiles(), ...paths]);
  const absent = [...new Set(paths)].filter((path) => p1.has(path) && !dirstateOf(repo).entries.has(path));
  bringIn(repo, absent);
}

export function dropTemporaryFiles(checkout: SparseCheckout): void {
  const { repo } = checkout;
  const paths = checkout.temporaryFiles();
  if (!paths.length) return;
  const working = repo.context(WORKING_REV);
  if (hasChanges(working.statusSince(working.p1, ALL_FILES, {}))) return;
  const chosen = checkout.chosenAt(checkout.parents);
  const leaving = paths.filter((path) => !chosen.matches(path) && dirstateOf(repo).entries.has(path));
  takeOut(repo, leaving);
  checkout.setTemporaryFiles([]);
  repo.ui.status(`cleaned up ${paths.length} temporarily added file(s) from the sparse checkout\n`);
}

/** The working files that an action reads, besides its own. */
function inputsOf({ type, localPath, from }: PlannedAction): RepoPath[] {
  if (type === 'merge') return [localPath!];
  return type === 'move-local' ? [from!] : [];
}

/** A commit records what the working directory has, so each file that a merge changes must be there. */
function fitMerge(checkout: SparseCheckout, actions: Actions): void {
  const chosen = checkout.withTemporary(checkout.chosenAt([checkout.repo.context(WORKING_REV).p1.rev]));
  const needed = [...actions].flatMap(([path, action]) => (changesFile(action) ? [path, ...inputsOf(action)] : []));
  const outside = needed.filter((path) => !chosen.matches(path));
  includeForNow(checkout, outside);
}

/** The target's profiles decide. A file with uncommitted changes stays, though they leave it out. */
function fitUpdate(checkout: SparseCheckout, actions: Actions, target: Changeset, kept: Set<RepoPath>): void {
  const { entries } = dirstateOf(checkout.repo);
  const chosen = checkout.withTemporary(checkout.chosenAt([target.rev]));
  const needed: RepoPath[] = [];
  for (const path of new Set([...actions.keys(), ...entries.keys()])) {
    const action = actions.get(path);
    const isMerged = !!action && (action.base !== undefined || action.from !== undefined);
    if (isMerged) needed.push(path, ...inputsOf(action));
    else if (chosen.matches(path) || action?.type === 'forget') continue;
    else if (kept.has(path)) needed.push(path);
    else if (entries.has(path)) actions.set(path, { type: 'remove' });
    else actions.delete(path);
  }
  const outside = needed.filter((path) => !chosen.matches(path));
  includeForNow(checkout, outside);
}

/** Plans for the files that are not here, and that a changed profile now chooses. */
function followProfiles(checkout: SparseCheckout, actions: Actions, target: Changeset, before: Matcher): void {
  const { entries } = dirstateOf(checkout.repo);
  const after = checkout.withTemporary(checkout.chosenAt([target.rev]));
  for (const path of target.paths().filter((one) => !entries.has(one))) {
    const action = actions.get(path);
    if (action?.base !== undefined || action?.from !== undefined) continue;
    const arrives = after.matches(path) && (!before.matches(path) || action?.type === 'set-flags');
    if (arrives) actions.set(path, { type: 'get', flags: target.flags(path) });
  }
}

export function joinMerge(
  checkout: SparseCheckout,
  other: Changeset,
  { modified, added, removed }: Status,
  { isBranchMerge, isForced }: MergeFacts,
): MergeShare | undefined {
  if (!checkout.isSparse && !checkout.temporaryFiles().length) return undefined;
  let recordsCopies = false;
  return {
    adjust({ actions }) {
      recordsCopies = [...actions.values()].some(isUnderOtherName);
      if (isBranchMerge) fitMerge(checkout, actions);
      else {
        const { parents } = checkout;
        const before = checkout.withTemporary(checkout.chosenAt(parents.length ? parents : [NULL_REV]));
        fitUpdate(checkout, actions, other, new Set(isForced ? [] : [...modified, ...added, ...removed]));
        followProfiles(checkout, actions, other, before);
      }
      // `hg` reads the profiles once more here, which shows in its warnings.
      checkout.activeRules();
      // The check for untracked files passed over those that the parent has outside the checkout.
      const { p1 } = checkout.repo.context(WORKING_REV);
      for (const [path, action] of actions)
        if (action.type === 'get' && p1.has(path) && isInTheWay(other, path)) action.backsUp = true;
    },
    afterRecording() {
      if (!isBranchMerge) dropTemporaryFiles(checkout);
      // `hg` checks a copy against the profiles of both parents, which shows in its warnings.
      else if (recordsCopies) checkout.chosenAt(checkout.parents);
    },
  };
}
