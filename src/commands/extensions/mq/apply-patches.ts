/** Applies and commits a run of patches in one transaction. */
import { attempt } from '../../../foundation/base/errors';
import { type ByteString, type RepoPath, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { filesWhere, type Matcher } from '../../../foundation/match/matcher';
import { pinsOf } from '../../../repository/changesets/subrepo-pins';
import { dirstateOf } from '../../../repository/dirstate/dirstate';
import type { Repository } from '../../../repository/repository';
import { forgetUndo, transact } from '../../../repository/transactions/transaction';
import { setParents, setState } from '../../../repository/workdir/tracking';
import { applyPatchFile, commitOptionsOf, commitPatch, pathsChangedBy } from './applying';
import { backUp, type ChangePolicy, guardedPaths } from './local-changes';
import { PatchFile } from './patch-file';
import type { SeriesPatch } from './push-plan';
import type { Queue } from './queue';
import { mergePatchedPins } from './subrepos';

/** `rejected` leaves a patch on top that needs mending. One that is `unavailable`, or `blocked` by uncommitted changes, stays unapplied. */
export type PushOutcome = 'applied' | 'unavailable' | 'blocked' | 'rejected';

export interface ApplyOptions {
  policy: ChangePolicy;
  /** Collects the files that the patches change. */
  patched: Set<RepoPath>;
  /** Name each patch at the end of its changeset's description. */
  namesPatches?: boolean;
  /** A second parent for a patch that changes files. Fuzz then counts as a failure. */
  mergesWith?: Rev;
}

/** What a patch's changeset takes from the working directory. Other uncommitted changes stay out of it. */
function filesToCommit(repo: Repository, paths: RepoPath[]): Matcher {
  const working = repo.context(WORKING_REV);
  const chosen = new Set(paths);
  // A commit writes `.hgsubstate` anew, and follows only the subrepositories that are chosen.
  if (chosen.has('.hgsubstate') || chosen.has('.hgsub'))
    for (const path of [...pinsOf(working).keys(), ...pinsOf(working.p1).keys()]) chosen.add(path);
  // A sparse checkout sees a file outside of it only by name.
  const named = paths.filter((path) => repo.root.has(path) && dirstateOf(repo).isTracked(path));
  return { ...filesWhere((path) => chosen.has(path)), named };
}

function markMerged(repo: Repository, paths: RepoPath[], other: Rev): void {
  const { p1 } = repo.context(WORKING_REV);
  setParents(repo, p1.rev, other);
  for (const path of paths) {
    const isTracked = repo.root.has(path);
    setState(repo, path, { isTracked, inFirstParent: p1.has(path), isMerged: isTracked });
  }
}

class PatchRun {
  /** The files whose uncommitted changes must not be lost. */
  private guarded: RepoPath[];

  constructor(
    private readonly queue: Queue,
    private readonly options: ApplyOptions,
  ) {
    this.guarded = guardedPaths(queue.repo, options.policy);
  }

  /** Returns false if the patch must not touch the files. */
  private protectLocalChanges({ text }: PatchFile): boolean {
    const changed = this.guarded.length ? pathsChangedBy(text) : undefined;
    const endangered = this.guarded.filter((path) => changed!.has(path));
    if (this.options.policy === 'keep') return !endangered.length;
    backUp(this.queue.repo, endangered);
    // A second backup would replace the user's own content.
    this.guarded = this.guarded.filter((path) => !endangered.includes(path));
    return true;
  }

  private async applyOne(name: ByteString): Promise<PushOutcome> {
    const { repo, ui, applied } = this.queue;
    const { mergesWith, namesPatches } = this.options;
    ui.status(`applying ${name}\n`);
    const patch = attempt(() => new PatchFile(this.queue, name), 'ENOENT', 'EISDIR', 'ENOTDIR', 'EACCES');
    if (!patch) {
      ui.warn(`unable to read ${name}\n`);
      return 'unavailable';
    }
    if (patch.hasDiff && !this.protectLocalChanges(patch)) return 'blocked';
    const { paths, failure, hasFuzz } = applyPatchFile(repo, patch);
    await mergePatchedPins(repo, paths);
    for (const path of paths) this.options.patched.add(path);
    if (mergesWith !== undefined && paths.length) markMerged(repo, paths, mergesWith);
    const commit = { ...commitOptionsOf(patch, repo, namesPatches), matcher: filesToCommit(repo, paths) };
    applied.push({ node: repo.node(await commitPatch(repo, commit)), name });
    if (!failure && !(hasFuzz && mergesWith !== undefined)) return 'applied';
    ui.warn(
      failure ? 'patch failed, rejects left in working directory\n' : 'fuzz found when applying patch, stopping\n',
    );
    return 'rejected';
  }

  async applyAll(patches: SeriesPatch[]): Promise<PushOutcome> {
    const { queue } = this;
    for (const { name, blockingGuards } of patches) {
      if (blockingGuards.length) queue.ui.write(queue.skipNotice(name));
      const outcome = blockingGuards.length ? 'applied' : await this.applyOne(name);
      if (outcome !== 'applied') return outcome;
    }
    return 'applied';
  }
}

export async function applyPatches(queue: Queue, patches: SeriesPatch[], options: ApplyOptions): Promise<PushOutcome> {
  const { repo } = queue;
  const run = new PatchRun(queue, options);
  const outcome = await transact(repo, 'qpush', () => run.applyAll(patches));
  forgetUndo(repo);
  queue.save();
  return outcome;
}
