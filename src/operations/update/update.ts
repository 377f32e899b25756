/** Moves the working directory to a changeset, or merges one into it. */
import { equalBytes } from '../../foundation/base/bytes';
import { byKey } from '../../foundation/base/collections';
import { HgError } from '../../foundation/base/errors';
import { parseBoolean } from '../../foundation/base/strings';
import { type ByteString, NULL_REV, type RepoPath, type Rev, WORKING_REV } from '../../foundation/base/types';
import { ALL_FILES } from '../../foundation/match/matcher';
import { checkPathText } from '../../foundation/match/repo-path';
import { Ui } from '../../foundation/ui/ui';
import { addOnsOf, type MergeFacts, prepareAddOns } from '../../repository/add-ons';
import { Changeset, type Context } from '../../repository/changesets/context';
import { pathCopies } from '../../repository/changesets/copies';
import type { Status } from '../../repository/changesets/status';
import { commonAncestorHeads, isAncestor } from '../../repository/graph/graph';
import { preferredAncestor } from '../../repository/graph/merge-base';
import { isForwardMove } from '../../repository/names/name-writes';
import type { Repository } from '../../repository/repository';
import { changing } from '../../repository/transactions/locks';
import { runRepositoryHooks } from '../../repository/transactions/transaction';
import { MergeState } from '../../repository/workdir/merge-state';
import { pathShower } from '../../repository/workdir/path-display';
import { setCopySource, setParents, setWorkingBranch } from '../../repository/workdir/tracking';
import type { FollowUp } from '../merge/resolve-file';
import { applyPlan, type MergeCounts, recordPlan } from './apply';
import { holdAuction } from './auction';
import { refuseCaseCollisions } from './case-collisions';
import { type CopyFinder, findMergeCopies, type MergeSide } from './merge-copies';
import { type Action, type Plan, planMerge, workingSide } from './plan';
import { protectUntracked } from './untracked';

export interface MergeOptions extends MergeFacts {
  /** The base, if not the common ancestor. */
  base?: Rev;
  /** Allow merging a descendant, and let it win a change against a deletion. */
  acceptsOther?: boolean;
  mergesUntracked?: boolean;
  /** What an update does about uncommitted changes: merge them along a line of history, anywhere, or only without conflicts. */
  check?: 'linear' | 'none' | 'noconflict';
}

/** Uncommitted changes keep an update from starting. */
export class UpdateRefusal extends HgError {}

export const UPDATE_LABELS = ['working copy', 'destination', 'working copy parent'];
const DISCARD_HINT = 'commit or update --clean to discard changes';

export const hasChanges = ({ modified, added, removed, deleted }: Status) =>
  modified.length + added.length + removed.length + deleted.length > 0;

export function hasUncommittedChanges(repo: Repository): boolean {
  const working = repo.context(WORKING_REV);
  return hasChanges(working.statusSince(working.p1, ALL_FILES, {}));
}

export function findBases(repo: Repository, local: Changeset, other: Changeset): Changeset[] {
  const { ui } = repo;
  const heads = commonAncestorHeads(repo, local.rev, other.rev)
    .map((rev) => new Changeset(repo, rev))
    .sort((left, right) => (left.node < right.node ? -1 : 1));
  const preferred = ui.config.value('merge.preferancestor');
  if (heads.length < 2 || preferred.join() === '*') return heads.length ? heads : [new Changeset(repo, NULL_REV)];
  const base = new Changeset(repo, preferredAncestor(repo, local.rev, other.rev));
  const alternatives = heads
    .filter(({ rev }) => rev !== base.rev)
    .map(({ shortName }) => `      alternatively, use --config merge.preferancestor=${shortName}\n`);
  ui.status(
    `note: using ${base.shortName} as ancestor of ${local.shortName} and ${other.shortName}\n${alternatives.join('')}`,
  );
  return [base];
}

function basesOfMerge(working: Context, other: Changeset, options: MergeOptions): Changeset[] {
  const { repo, p1 } = working;
  const bases = options.base === undefined ? findBases(repo, p1, other) : [new Changeset(repo, options.base)];
  const isOnlyBase = ({ rev }: Context) => bases.length === 1 && bases[0]!.rev === rev;
  if (isOnlyBase(other)) throw new HgError('ABORT', 'merging with a working directory ancestor has no effect');
  if (isOnlyBase(p1) && !options.acceptsOther && working.branch === other.branch)
    throw new HgError('ABORT', 'nothing to merge', "use 'hg update' or check 'hg heads'");
  return bases;
}

/** Drops files that neither side has, and settles a change against a deletion where the content did not change. */
function settleTrivial(
  { actions }: Plan,
  working: Context,
  other: Changeset,
  base: Changeset | undefined,
  status: Status,
  isBranchMerge: boolean,
): void {
  for (const path of [...status.deleted, ...(isBranchMerge ? [] : status.removed)]) {
    if (!other.has(path)) actions.set(path, { type: isBranchMerge ? 'remove' : 'forget' });
  }
  const isAsInBase = (side: Context, path: RepoPath) =>
    !!base?.has(path) && equalBytes(side.file(path).data(), base.file(path).data());
  // A sparse checkout lacks some of its parent's files.
  const localSide = (path: RepoPath) => (working.has(path) ? working : working.p1);
  for (const [path, { type }] of actions) {
    if (type === 'changed-deleted' && isAsInBase(localSide(path), path)) actions.set(path, { type: 'remove' });
    if (type === 'deleted-changed' && isAsInBase(other, path)) actions.delete(path);
  }
}

const mayConflict = (action: Action) =>
  ['merge', 'changed-deleted', 'deleted-changed', 'move-local', 'get-moved', 'path-conflict'].includes(action.type);

export function warnOfRenames(ui: Ui, problem: string, renames: Map<RepoPath, RepoPath[]>): void {
  for (const [path, targets] of [...renames].sort(byKey)) {
    ui.warn(`note: possible conflict - ${path} was ${problem} to:\n`);
    for (const target of targets.sort()) ui.warn(` ${target}\n`);
  }
}

const tracesCopies = ({ config }: Ui) => parseBoolean(config.value('experimental.copytrace')) !== false;

/** The parts of planning that experimental settings add or replace. */
interface PlanningAids {
  checkPaths?: (plan: Plan, local: MergeSide, other: Changeset) => void;
  findCopies?: CopyFinder;
}

async function loadPlanningAids({ config }: Ui): Promise<PlanningAids> {
  const aids: PlanningAids = {};
  if (config.value('experimental.merge.checkpathconflicts'))
    aids.checkPaths = (await import('./path-conflicts')).movePathConflictsAside;
  if (config.value('experimental.copytrace') === 'heuristics')
    aids.findCopies = (await import('./guessed-copies')).guessMergeCopies;
  return aids;
}

function makePlan(
  working: Context,
  other: Changeset,
  bases: Changeset[],
  status: Status,
  options: MergeOptions,
  { checkPaths, findCopies = findMergeCopies }: PlanningAids = {},
): Plan {
  const { ui } = other.repo;
  const { isBranchMerge = false, isForced = false, acceptsOther = false } = options;
  const followsCopies =
    tracesCopies(ui) &&
    ui.config.value('merge.followcopies') &&
    bases[0]?.rev !== NULL_REV &&
    (isBranchMerge || hasChanges(status));
  const local = workingSide(working, status);
  const planOptions = { isBranchMerge, acceptsOther, findCopies: followsCopies ? findCopies : undefined };
  const propose = (base?: Changeset) => {
    const plan = planMerge(local, other, base, planOptions, bases.length > 1);
    checkPaths?.(plan, local, other);
    protectUntracked(plan, working, other, { ...options, isBranchMerge, isForced });
    return plan;
  };
  const plan = bases.length > 1 ? holdAuction(local, other, bases, propose) : propose(bases[0]);
  settleTrivial(plan, working, other, bases[0], status, isBranchMerge);
  if (options.check === 'noconflict' && [...plan.actions.values()].some(mayConflict)) {
    throw new HgError('STATE', 'conflicting changes', DISCARD_HINT);
  }
  return plan;
}

/** Refuses a plan that cannot be carried out, and warns of the renames that it cannot follow. */
function checkPlan(plan: Plan, working: Context): void {
  const { repo } = working;
  for (const path of plan.actions.keys()) checkPathText(path);
  warnOfRenames(repo.ui, 'renamed multiple times', plan.diverged);
  warnOfRenames(repo.ui, 'deleted and renamed', plan.renamedAndDeleted);
  refuseCaseCollisions(repo, plan);
}

function refuseUnfinishedMerge({ repo, parents }: Context): void {
  if (parents.length > 1) throw new HgError('STATE', 'outstanding uncommitted merge');
  if (MergeState.read(repo).unresolved.length)
    throw new HgError('STATE', 'outstanding merge conflicts', "use 'hg resolve' to resolve");
}

function refuseUncommitted(working: Context, other: Changeset, status: Status, options: MergeOptions): void {
  const { repo, p1 } = working;
  if (options.isForced) return;
  if (options.isBranchMerge && hasChanges(status))
    throw new HgError('STATE', 'uncommitted changes', "use 'hg status' to list changes");
  // A new branch name is a change that an update would lose.
  if (options.check !== 'linear' || (!hasChanges(status) && working.branch === p1.branch)) return;
  const isLinear = isAncestor(repo, other.rev, p1.rev) || isForwardMove(repo, p1.rev, other.rev);
  if (!isLinear) throw new UpdateRefusal('ABORT', 'uncommitted changes', DISCARD_HINT);
}

/** What both sides are compared with: nothing for a clean update. */
function chooseBases(working: Context, other: Changeset, options: MergeOptions): Changeset[] {
  if (options.isBranchMerge) return basesOfMerge(working, other, options);
  return options.isForced ? [] : [working.p1];
}

const hookArguments = (p1: Changeset, other: Changeset, { isBranchMerge }: MergeOptions) =>
  isBranchMerge ? { parent1: p1.shortName, parent2: other.shortName } : { parent1: other.shortName, parent2: '' };

function recordOutcome(
  plan: Plan,
  followUps: Map<RepoPath, FollowUp>,
  p1: Changeset,
  other: Changeset,
  isBranchMerge: boolean,
): void {
  const { repo } = other;
  if (isBranchMerge) setParents(repo, p1.rev, other.rev);
  else setParents(repo, other.rev);
  recordPlan(repo, plan, followUps, isBranchMerge);
  if (!isBranchMerge) setWorkingBranch(repo, other.branch);
}

async function mergeLocked(repo: Repository, target: Rev, options: MergeOptions): Promise<MergeCounts> {
  const { isBranchMerge = false, isForced } = options;
  const working = repo.context(WORKING_REV);
  const other = new Changeset(repo, target);
  const { p1 } = working;
  const overwrites = isForced && !isBranchMerge;
  if (!overwrites) refuseUnfinishedMerge(working);
  const parents = hookArguments(p1, other, options);
  if (!isBranchMerge && !overwrites && p1.rev === target) {
    await runRepositoryHooks(repo, 'preupdate', parents);
    return { updated: 0, merged: 0, removed: 0, unresolved: 0 };
  }

  const bases = chooseBases(working, other, options);
  await prepareAddOns(repo);
  const status = working.statusSince(p1, ALL_FILES, {});
  const shares = addOnsOf(repo).flatMap((addOn) => addOn.joinMerge?.(other, status, options) ?? []);
  refuseUncommitted(working, other, status, options);
  const plan = makePlan(working, other, bases, status, options, await loadPlanningAids(repo.ui));
  for (const share of shares) await share.adjust?.(plan);
  checkPlan(plan, working);

  await runRepositoryHooks(repo, 'preupdate', parents);
  repo.hg.write('updatestate', other.node);
  // `hg` refuses a wrong value here, where it would share out the work.
  repo.ui.config.value('worker.enabled');
  for (const share of shares) await share.begin?.();
  const [counts, followUps] = await applyPlan(
    plan,
    MergeState.start(repo, p1.node, other.node, options.labels),
    other,
    pathShower(repo, false),
    shares,
  );
  for (const share of shares) await share.finish?.();
  recordOutcome(plan, followUps, p1, other, isBranchMerge);
  repo.hg.remove('updatestate');
  repo.invalidate();
  for (const share of shares) share.afterRecording?.();
  return counts;
}

/** The `update` hook runs at once, and so within any lock that the caller holds. */
export async function mergeInto(repo: Repository, target: Rev, options: MergeOptions): Promise<MergeCounts> {
  const counts = await changing(repo, () => mergeLocked(repo, target, options));
  const parents = hookArguments(repo.context(WORKING_REV).p1, new Changeset(repo, target), options);
  await runRepositoryHooks(repo, 'update', { ...parents, error: counts.unresolved });
  return counts;
}

/** Plans an update of a clean working directory, for the refusals that it would meet. Nothing changes. */
export function rehearseUpdate(repo: Repository, target: Rev): void {
  const working = repo.context(WORKING_REV);
  const other = new Changeset(repo, target);
  const status = working.statusSince(working.p1, ALL_FILES, {});
  makePlan(working, other, [working.p1], status, { check: 'none' });
}

/** Discards uncommitted changes, and any merge or graft that is under way. */
export async function cleanUpdate(repo: Repository, target: Rev): Promise<MergeCounts> {
  const counts = await mergeInto(repo, target, { isForced: true });
  repo.hg.remove('graftstate');
  return counts;
}

/** Brings the changes from `base` to `source` into the working directory, which keeps its one parent. */
export function applyChangesOf(
  repo: Repository,
  source: Rev,
  base: Rev,
  labels?: ByteString[],
  secondParent?: Rev,
): Promise<MergeCounts> {
  return changing(repo, async () => {
    const { p1 } = repo.context(WORKING_REV);
    const acceptsOther = (p1.rev === base && secondParent === undefined) || isAncestor(repo, p1.rev, source);
    const counts = await mergeInto(repo, source, { isBranchMerge: true, isForced: true, base, acceptsOther, labels });
    setParents(repo, p1.rev, secondParent);
    return counts;
  });
}

/** Marks in the working directory the copies that were made from `base` to `source`. */
export function carryCopies(repo: Repository, source: Rev, base: Rev): void {
  if (!tracesCopies(repo.ui)) return;
  const { p1 } = repo.context(WORKING_REV);
  for (const [path, origin] of pathCopies(repo.context(base), repo.context(source))) {
    if (p1.has(origin) && !p1.has(path) && repo.context(WORKING_REV).has(path)) setCopySource(repo, path, origin);
  }
}

/** Like `applyChangesOf`, and also records the copies that those changes made. */
export function graftChangesOf(repo: Repository, source: Rev, base: Rev, labels?: ByteString[]): Promise<MergeCounts> {
  return changing(repo, async () => {
    const counts = await applyChangesOf(repo, source, base, labels);
    carryCopies(repo, source, base);
    return counts;
  });
}

export function showCounts({ ui }: Repository, { updated, merged, removed, unresolved }: MergeCounts): void {
  ui.status(
    `${updated} files updated, ${merged} files merged, ${removed} files removed, ${unresolved} files unresolved\n`,
  );
}
