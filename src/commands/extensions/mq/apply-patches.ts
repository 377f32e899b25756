/** Applies and commits a run of patches in one transaction. If that fails, the files that they changed are put back. */
import { attempt } from '../../../foundation/base/errors';
import { type ByteString, type RepoPath, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { filesWhere, type Matcher } from '../../../foundation/match/matcher';
import { pinsOf } from '../../../repository/changesets/subrepo-pins';
import { dirstateOf } from '../../../repository/dirstate/dirstate';
import type { Repository } from '../../../repository/repository';
import { forgetUndo, transact } from '../../../repository/transactions/transaction';
import { pathShower } from '../../../repository/workdir/path-display';
import { setParents, setState } from '../../../repository/workdir/tracking';
import { WorkingFiles } from '../../../repository/workdir/working-files';
import { applyPatchFile, commitOptionsOf, commitPatch, pathsChangedBy } from './applying';
import { backUp, changedPaths, type ChangePolicy, guardedPaths, localChanges } from './local-changes';
import { PatchFile } from './patch-file';
import type { SeriesPatch } from './push-plan';
import { type Queue, refuse } from './queue';

/** `rejected` leaves a patch on top that needs mending. `unavailable` leaves the patch unapplied. */
export type PushOutcome = 'applied' | 'unavailable' | 'rejected';

export interface ApplyOptions {
  policy: ChangePolicy;
  /** Name each patch at the end of its changeset's description. */
  namesPatches?: boolean;
  /** A second parent for a patch that changes files. */
  mergesWith?: Rev;
}

/** What a patch's changeset takes from the working directory. Other uncommitted changes stay out of it. */
function filesToCommit(repo: Repository, paths: RepoPath[]): Matcher {
  const working = repo.context(WORKING_REV);
  const chosen = new Set(paths);
  // A commit writes `.hgsubstate` anew, and follows only the subrepositories that are chosen.
  if (chosen.has('.hgsubstate') || chosen.has('.hgsub'))
    for (const path of [...pinsOf(working).keys(), ...pinsOf(working.p1).keys()]) chosen.add(path);
  return filesWhere((path) => chosen.has(path));
}

function markMerged(repo: Repository, paths: RepoPath[], other: Rev): void {
  const { p1 } = repo.context(WORKING_REV);
  setParents(repo, p1.rev, other);
  for (const path of paths) {
    const isTracked = repo.root.has(path);
    setState(repo, path, {
      ...dirstateOf(repo).entries.get(path),
      isTracked,
      inFirstParent: p1.has(path),
      isMerged: isTracked,
    });
  }
}

class PatchRun {
  private readonly patched = new Set<RepoPath>();
  /** The files whose uncommitted changes must not be lost. */
  private readonly guarded: RepoPath[];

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
    return true;
  }

  private async applyOne(name: ByteString): Promise<PushOutcome | 'blocked'> {
    const { repo, ui, applied } = this.queue;
    const { mergesWith, namesPatches } = this.options;
    ui.status(`applying ${name}\n`);
    const patch = attempt(() => new PatchFile(this.queue, name), 'ENOENT', 'EISDIR', 'ENOTDIR', 'EACCES');
    if (!patch) {
      ui.warn(`unable to read ${name}\n`);
      return 'unavailable';
    }
    if (patch.hasDiff && !this.protectLocalChanges(patch)) return 'blocked';
    const { paths, isWhole } = await applyPatchFile(repo, patch);
    for (const path of paths) this.patched.add(path);
    if (mergesWith !== undefined && paths.length) markMerged(repo, paths, mergesWith);
    const commit = { ...commitOptionsOf(patch, repo, namesPatches), matcher: filesToCommit(repo, paths) };
    applied.push({ node: repo.node(await commitPatch(repo, commit)), name });
    if (isWhole) return 'applied';
    ui.warn('patch failed, rejects left in working directory\n');
    return 'rejected';
  }

  async applyAll(patches: SeriesPatch[]): Promise<PushOutcome | 'blocked'> {
    const { queue } = this;
    for (const { name, blockingGuards } of patches) {
      if (blockingGuards.length) queue.ui.write(queue.skipNotice(name));
      const outcome = blockingGuards.length ? 'applied' : await this.applyOne(name);
      if (outcome !== 'applied') return outcome;
    }
    return 'applied';
  }

  /** Uncommitted changes to other files stay. */
  putFilesBack(): void {
    const { repo, ui } = this.queue;
    const { p1 } = repo.context(WORKING_REV);
    const files = new WorkingFiles(repo);
    const paths = [...this.patched].sort();
    const changed = new Set(changedPaths(localChanges(repo)));
    ui.warn('cleaning up working directory...\n');
    for (const path of paths.filter((one) => !p1.has(one))) {
      files.remove(path);
      setState(repo, path, {});
    }
    for (const path of paths.filter((one) => p1.has(one) && changed.has(one))) {
      ui.status(`reverting ${pathShower(repo, true)(path)}\n`);
      files.write(path, p1.file(path).data(), p1.flags(path));
      setState(repo, path, { isTracked: true, inFirstParent: true });
    }
    ui.warn('done\n');
  }
}

export async function applyPatches(queue: Queue, patches: SeriesPatch[], options: ApplyOptions): Promise<PushOutcome> {
  const { repo } = queue;
  const run = new PatchRun(queue, options);
  const outcome = await transact(repo, 'qpush', () => run.applyAll(patches)).catch((error: unknown) => {
    run.putFilesBack();
    throw error;
  });
  forgetUndo(repo);
  queue.save();
  if (outcome === 'blocked') throw refuse('conflicting local changes found', 'did you forget to qrefresh?');
  return outcome;
}
