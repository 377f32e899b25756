import { toBytes } from '../../foundation/base/bytes';
import type { Repository } from '../../repository/repository';
import { setCopySource, track, untrack } from '../../repository/workdir/tracking';
import { WorkingFiles } from '../../repository/workdir/working-files';
import type { PatchResult } from './apply-patch';

/** Puts a patch's result into the working directory, with its rejects beside the files. */
export function writePatched(repo: Repository, { files, rejects }: PatchResult): void {
  const working = new WorkingFiles(repo);
  for (const [path, file] of files) {
    if (file) continue;
    working.remove(path);
    untrack(repo, path);
  }
  for (const [path, file] of files) {
    if (!file) continue;
    working.write(path, file.data, file.flags);
    track(repo, path);
    if (file.copiedFrom !== undefined) setCopySource(repo, path, file.copiedFrom);
  }
  for (const [path, { text: rejected }] of rejects) working.write(`${path}.rej`, toBytes(rejected), '');
}
