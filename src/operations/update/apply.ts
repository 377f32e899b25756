/** Carries out a plan in the working folder, and then in the dirstate. */
import { byKey } from '../../foundation/base/collections';
import { hasCode } from '../../foundation/base/errors';
import { parentFolders } from '../../foundation/base/paths';
import { type ByteString, NULL_NODE, type RepoPath, WORKING_REV } from '../../foundation/base/types';
import { sha1 } from '../../foundation/kernel/hashes';
import type { MergeShare } from '../../repository/add-ons';
import { Changeset, type Context } from '../../repository/changesets/context';
import { dirstateOf } from '../../repository/dirstate/dirstate';
import { isAdded } from '../../repository/dirstate/dirstate-entry';
import type { Repository } from '../../repository/repository';
import { parseConflict, RECORD_TYPE } from '../../repository/workdir/merge-records';
import type { MergeState } from '../../repository/workdir/merge-state';
import { setState } from '../../repository/workdir/tracking';
import { backupPathOf, WorkingFiles } from '../../repository/workdir/working-files';
import { type FollowUp, type Resolution, resolveFile } from '../merge/resolve-file';
import type { Action, MergeAction, Plan } from './plan';
import { removeFiles } from './remove-files';

export interface MergeCounts {
  updated: number;
  merged: number;
  removed: number;
  unresolved: number;
}

/** Grouped in the order of `types`, and sorted by path within each group. */
function ofType<Type extends Action['type']>(
  { actions }: Plan,
  ...types: Type[]
): [RepoPath, Action & { type: Type }][] {
  return types.flatMap((type) =>
    [...actions].filter((entry): entry is [RepoPath, Action & { type: Type }] => entry[1].type === type).sort(byKey),
  );
}

/** Saves the local version, so that the file can be merged again later. */
function recordConflict(state: MergeState, other: Changeset, path: RepoPath, action: MergeAction): void {
  const { repo } = other;
  const working = repo.context(WORKING_REV);
  const { localPath, otherPath, basePath } = action;
  const base = new Changeset(repo, action.base);
  const original = basePath === undefined ? undefined : base.manifest.get(basePath);
  const localKey = localPath === undefined ? NULL_NODE : sha1(localPath);
  if (localPath !== undefined) repo.hg.write(`merge/${localKey}`, working.file(localPath).data());
  state.conflicts.set(path, {
    isResolved: false,
    localKey,
    localPath: localPath ?? basePath!,
    basePath: original?.path ?? localPath!,
    baseNode: original?.node ?? NULL_NODE,
    otherPath: otherPath ?? basePath!,
    otherNode: otherPath === undefined ? NULL_NODE : other.file(otherPath).node,
    flags: localPath === undefined ? '' : working.flags(localPath),
  });
  state.note(path, 'ancestorlinknode', original ? base.node : NULL_NODE);
}

function recordPathConflicts({ ui }: Repository, plan: Plan, state: MergeState): void {
  for (const [path, { renamed, side }] of ofType(plan, 'path-conflict')) {
    const owner = side === 'local' ? 'local' : 'remote';
    ui.status(`${path}: path conflict - a file or link has the same name as a directory\n`);
    ui.status(`the ${owner} file has been renamed to ${renamed}\n`);
    ui.status(`resolve manually then use 'hg resolve --mark ${path}'\n`);
    state.conflicts.set(
      path,
      parseConflict({ type: RECORD_TYPE.pathConflict, fields: [path, 'pu', renamed, owner[0]!] }),
    );
  }
}

const localFilesAside = (plan: Plan) => ofType(plan, 'path-conflict').filter(([, { side }]) => side === 'local');

/** Takes away what is not tracked at the place of a new file. Without a check of paths, that is at most a file. */
function makeRoom(repo: Repository, path: RepoPath, backsUp: boolean | undefined): void {
  const { root, ui } = repo;
  const checksPaths = ui.config.value('experimental.merge.checkpathconflicts');
  const isFile = (folder: RepoPath) => root.has(folder) && root.stat(folder)!.kind !== 'directory';
  const obstacle = (checksPaths && parentFolders(path).findLast(isFile)) || path;
  const kind = root.stat(obstacle)?.kind;
  if (!kind) return;
  if (backsUp) root.vfs.rename(root.join(obstacle), backupPathOf(repo, obstacle));
  else if (kind === 'symlink') return;
  else if (checksPaths) root.remove(obstacle);
  else if (kind === 'directory') root.vfs.remove(root.join(path));
}

/** Carries out the actions that need no merging. */
function writeFiles(plan: Plan, files: WorkingFiles, working: Context, other: Changeset): MergeCounts {
  const { repo } = other;
  const { ui } = repo;
  const removals = ofType(plan, 'remove').map(([path]) => path);
  removeFiles(repo, files, removals);
  for (const [path, { renamed }] of localFilesAside(plan)) {
    ui.note(`moving ${path} to ${renamed}\n`);
    files.write(renamed, working.file(path).data(), working.flags(path));
    files.remove(path);
  }
  const gets = ofType(plan, 'get');
  for (const [path, { flags, backsUp }] of ui.track('updating', 'files', gets)) {
    ui.note(`getting ${path}\n`);
    makeRoom(repo, path, backsUp);
    files.write(path, other.file(path).borrowData(), flags);
  }
  const moves = ofType(plan, 'move-local', 'get-moved');
  for (const [path, { type, from, flags }] of moves) {
    const isLocal = type === 'move-local';
    ui.note(`${isLocal ? 'moving' : 'getting'} ${from} to ${path}\n`);
    files.write(path, (isLocal ? working : other).file(from).data(), flags);
    if (isLocal) files.remove(from);
  }
  const flagChanges = ofType(plan, 'set-flags');
  for (const [path, { flags }] of flagChanges) files.setFlags(path, flags, () => working.file(path).data());
  const updated = gets.length + moves.length + flagChanges.length;
  return { updated, merged: 0, removed: removals.length, unresolved: ofType(plan, 'path-conflict').length };
}

function counterFor({ outcome, followUp }: Resolution): keyof MergeCounts {
  if (outcome === 'identical') return 'updated';
  if (outcome === 'unresolved') return 'unresolved';
  return followUp === 'remove' ? 'removed' : 'merged';
}

/** Returns the counts, and what the dirstate must do about each change against a deletion. */
export async function applyPlan(
  plan: Plan,
  state: MergeState,
  other: Changeset,
  show: (path: RepoPath) => ByteString,
  shares: readonly MergeShare[],
): Promise<[MergeCounts, Map<RepoPath, FollowUp>]> {
  const { repo } = other;
  const working = repo.context(WORKING_REV);
  const files = new WorkingFiles(repo);
  const merges = ofType(plan, 'changed-deleted', 'deleted-changed', 'merge');
  for (const note of plan.notes) state.note(...note);
  recordPathConflicts(repo, plan, state);
  const counts = writeFiles(plan, files, working, other);

  for (const [path, action] of merges) recordConflict(state, other, path, action);
  // From here on the saved copies may be all that is left of uncommitted work.
  if (merges.length) state.save();
  for (const [path, { localPath, movesLocal }] of merges)
    if (movesLocal && localPath !== path) files.remove(localPath!);
  const followUps = new Map<RepoPath, FollowUp>();
  try {
    for (const [path] of merges) {
      for (const share of shares) await share.beforeMerging?.(path);
      state.note(path, 'merged', 'yes');
      const resolution = await resolveFile(repo, state, path, show);
      counts[counterFor(resolution)]++;
      if (resolution.followUp) followUps.set(path, resolution.followUp);
    }
  } catch (error) {
    // The user halted the merge. It ends like any other that has conflicts.
    if (!hasCode(error, 'INTERVENTION')) throw error;
    counts.unresolved = state.unresolved.length;
  } finally {
    if (state.conflicts.size || state.notes.size) state.save();
  }
  return [counts, followUps];
}

/** Tells the dirstate what became of a file that was taken, kept or dropped. */
export function recordFollowUp(repo: Repository, path: RepoPath, what: FollowUp, isBranchMerge: boolean): void {
  const entry = dirstateOf(repo).entries.get(path);
  const wasKnown = !!entry && !isAdded(entry);
  const states = {
    forget: {},
    remove: { inFirstParent: isBranchMerge },
    add: { isTracked: true },
    keep: { isTracked: true, inFirstParent: isBranchMerge },
    get: { isTracked: true, inFirstParent: wasKnown || !isBranchMerge, isMerged: isBranchMerge },
  };
  setState(repo, path, states[what]);
}

function recordMerge(repo: Repository, path: RepoPath, action: MergeAction, isBranchMerge: boolean): void {
  const { localPath, otherPath, movesLocal } = action;
  if (isBranchMerge) {
    const inFirstParent = localPath === path;
    const formerName = inFirstParent ? otherPath : localPath;
    const copySource = localPath === otherPath ? undefined : formerName;
    setState(repo, path, { isTracked: true, inFirstParent, isMerged: true, copySource });
  } else if (otherPath === path) setState(repo, path, { isTracked: true, inFirstParent: true });
  if (movesLocal) recordFollowUp(repo, localPath!, 'remove', isBranchMerge);
}

export function recordPlan(
  repo: Repository,
  plan: Plan,
  followUps: Map<RepoPath, FollowUp>,
  isBranchMerge: boolean,
): void {
  const dirstate = dirstateOf(repo);
  const now = repo.ui.host.now();
  const follow = (path: RepoPath, what: FollowUp) => recordFollowUp(repo, path, what, isBranchMerge);
  for (const [path, { type }] of ofType(plan, 'remove', 'forget')) follow(path, type);
  for (const [path, { renamed }] of localFilesAside(plan)) {
    const copySource = dirstate.entries.get(path)?.copySource ?? path;
    setState(repo, renamed, { isTracked: true, copySource });
    setState(repo, path, { inFirstParent: copySource === path });
  }
  for (const [path, what] of followUps) follow(path, what);
  for (const [path] of ofType(plan, 'set-flags')) setState(repo, path, { isTracked: true, inFirstParent: true });
  for (const [path] of ofType(plan, 'get')) {
    const stat = isBranchMerge ? undefined : repo.root.stat(path);
    if (stat) dirstate.markClean(path, stat, now);
    else follow(path, 'get');
  }
  for (const [path, action] of ofType(plan, 'merge')) recordMerge(repo, path, action, isBranchMerge);
  for (const [path, { type, from }] of ofType(plan, 'move-local', 'get-moved')) {
    setState(
      repo,
      path,
      isBranchMerge ? { isTracked: true, copySource: from } : { isTracked: true, inFirstParent: true },
    );
    if (type === 'move-local') follow(from, 'remove');
  }
}
