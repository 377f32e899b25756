/** `copy` and `rename` work on stand-ins. The large files follow here. */
import type { RepoPath } from '../../../foundation/base/types';
import { dirstateOf } from '../../../repository/dirstate/dirstate';
import type { Repository } from '../../../repository/repository';
import { untrack } from '../../../repository/workdir/tracking';
import { flagsOf } from '../../../repository/workdir/working-directory';
import { WorkingFiles } from '../../../repository/workdir/working-files';
import { noteAgreement } from './checkout';
import { fileOf, FOLDER, isStandIn, writeStandIn } from './stand-ins';

export function afterCopy(repo: Repository, source: RepoPath, target: RepoPath, wasDone: boolean): void {
  const { root } = repo;
  // A file is tracked either as a large or as an ordinary one.
  const replaced = isStandIn(target) ? fileOf(target) : FOLDER + target;
  if (dirstateOf(repo).isTracked(replaced)) untrack(repo, replaced);
  if (!isStandIn(source)) return;
  const original = fileOf(source);
  if (wasDone) writeStandIn(repo, fileOf(target));
  else new WorkingFiles(repo).write(fileOf(target), root.read(original)!, flagsOf(root.stat(original)));
  noteAgreement(repo, fileOf(target));
}
