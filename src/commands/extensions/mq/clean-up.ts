/** Putting the working folder back after a push that aborts. */
import { type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { filesWhere } from '../../../foundation/match/matcher';
import { revert } from '../../../operations/revert';
import { dirstateOf } from '../../../repository/dirstate/dirstate';
import type { Repository } from '../../../repository/repository';
import { WorkingFiles } from '../../../repository/workdir/working-files';
import { changedPaths, localChanges } from './local-changes';

/** `work` notes the files that it patches. If it fails, uncommitted changes that it did not touch stay. */
export async function withCleanUp<Result>(
  repo: Repository,
  mayHaveChanges: boolean,
  work: (patched: Set<RepoPath>) => Promise<Result>,
): Promise<Result> {
  const earlier = new Set(mayHaveChanges ? changedPaths(localChanges(repo)) : []);
  const patched = new Set<RepoPath>();
  try {
    return await work(patched);
  } catch (error) {
    repo.ui.warn('cleaning up working directory...\n');
    const matcher = filesWhere((path) => patched.has(path) || !earlier.has(path));
    await revert(repo.context(WORKING_REV).p1, matcher, { keepsBackups: false });
    const files = new WorkingFiles(repo);
    for (const path of patched) if (!dirstateOf(repo).entries.has(path)) files.remove(path);
    repo.ui.warn('done\n');
    throw error;
  }
}
