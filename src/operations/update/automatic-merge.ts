/** The result of merging two changesets with nobody to settle conflicts. Nothing is written, and no tool or hook runs. */
import { equalBytes, NO_BYTES, toBytes } from '../../foundation/base/bytes';
import { NULL_REV, type RepoPath } from '../../foundation/base/types';
import { isBinary } from '../../foundation/kernel/texts';
import { Changeset, type Context } from '../../repository/changesets/context';
import {
  EditedChangeset,
  type Edits,
  type FileContent,
  versionInMemory,
} from '../../repository/changesets/edited-changeset';
import type { Repository } from '../../repository/repository';
import { type FileSide, type Labeller, markerLabeller } from '../merge/file-conflict';
import { mergeFlags } from '../merge/resolve-file';
import { mergeTexts } from '../merge/three-way';
import { holdAuction } from './auction';
import { findMergeCopies } from './merge-copies';
import { type Action, formerName, type MergeAction, type Plan, planMerge } from './plan';
import { findBases, warnOfRenames } from './update';

function planFor(local: Changeset, other: Changeset): Plan {
  const bases = findBases(local.repo, local, other);
  const followsCopies = local.repo.ui.config.value('merge.followcopies') && bases[0]!.rev !== NULL_REV;
  const side = { context: local, manifest: local.manifest };
  const options = { isBranchMerge: true, acceptsOther: false, findCopies: followsCopies ? findMergeCopies : undefined };
  const propose = (base: Changeset) => {
    const plan = planMerge(side, other, base, options, bases.length > 1);
    // No untracked file can be in the way, and an auction knows only `get`.
    for (const [path, action] of plan.actions)
      if (action.type === 'create') plan.actions.set(path, { type: 'get', flags: action.flags });
    return plan;
  };
  return bases.length > 1 ? holdAuction(side, other, bases, propose) : propose(bases[0]!);
}

function sideOf(context: Changeset, path: RepoPath = ''): FileSide {
  return { path, context, data: context.findFile(path)?.data(), flags: context.flags(path) };
}

/** A change outlasts a deletion. Where lines cannot be merged, the local version stays. */
function mergedContent(
  path: RepoPath,
  [local, other, base]: [FileSide, FileSide, FileSide],
  label: Labeller,
): FileContent | undefined {
  if (!local.data || !other.data) {
    const { data, flags } = local.data ? local : other;
    return base.data && equalBytes(data!, base.data) ? undefined : { file: versionInMemory(path, data!), flags };
  }
  const flags = mergeFlags(local.context.repo, local.flags, other, base);
  const texts = { local: local.data, other: other.data, base: base.data ?? NO_BYTES };
  const hasLines = local.flags !== 'l' && other.flags !== 'l' && !Object.values(texts).some((data) => isBinary(data));
  const merged = hasLines && mergeTexts(texts, 'merge3', label({ local, other, base }, [], true));
  return { file: versionInMemory(path, merged ? toBytes(merged.text) : local.data), flags };
}

/** One side's version, whole. */
function takenContent(
  path: RepoPath,
  action: Extract<Action, { flags: unknown }>,
  local: Changeset,
  other: Changeset,
): FileContent {
  const side = action.type === 'set-flags' || action.type === 'move-local' ? local : other;
  return { file: side.file('from' in action ? action.from : path), flags: action.flags };
}

function editsOf({ actions }: Plan, local: Changeset, other: Changeset, label: Labeller): Edits {
  const edits: Edits = new Map();
  const merge = (path: RepoPath, { localPath, otherPath, basePath, base }: MergeAction) => {
    const original = sideOf(new Changeset(local.repo, base), basePath);
    return mergedContent(path, [sideOf(local, localPath), sideOf(other, otherPath), original], label);
  };
  for (const path of [...actions.values()].flatMap((action) => formerName(action) ?? [])) edits.set(path, undefined);
  for (const [path, action] of actions) {
    if ('flags' in action) edits.set(path, takenContent(path, action, local, other));
    else if ('base' in action) edits.set(path, merge(path, action));
    else if (action.type === 'remove') edits.set(path, undefined);
  }
  return edits;
}

/** Conflicts in texts get the markers of `:merge3`. */
export async function automaticMerger(repo: Repository): Promise<(local: Changeset, other: Changeset) => Context> {
  const { config, output } = repo.ui;
  const label = await markerLabeller(repo, config.value('ui.mergemarkers') !== 'basic');
  return (local, other) => {
    let plan!: Plan;
    // What planning says would end up inside a patch.
    output.capture(() => {
      plan = planFor(local, other);
    });
    warnOfRenames(repo.ui, 'renamed multiple times', plan.diverged);
    warnOfRenames(repo.ui, 'deleted and renamed', plan.renamedAndDeleted);
    return new EditedChangeset(local, editsOf(plan, local, other, label));
  };
}
