/** `copy` and `rename` work on stand-ins. The large files follow here. */
import type { RepoPath } from '../../../foundation/base/types';
import type { Repository } from '../../../repository/repository';
import { flagsOf } from '../../../repository/workdir/working-directory';
import { WorkingFiles } from '../../../repository/workdir/working-files';
import { noteAgreement } from './checkout';
import { fileOf, isStandIn, writeStandIn } from './stand-ins';

export function afterCopy(repo: Repository, source: RepoPath, target: RepoPath, wasDone: boolean): void {
  const { root } = repo;
  if (!isStandIn(source)) return;
  const original = fileOf(source);
  if (wasDone) writeStandIn(repo, fileOf(target));
  else new WorkingFiles(repo).write(fileOf(target), root.read(original)!, flagsOf(root.stat(original)));
  noteAgreement(repo, fileOf(target));
}
