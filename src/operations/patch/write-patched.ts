import { toBytes } from '../../foundation/base/bytes';
import type { RepoPath } from '../../foundation/base/types';
import { exactFiles } from '../../foundation/match/matcher';
import { dirstateOf } from '../../repository/dirstate/dirstate';
import type { Repository } from '../../repository/repository';
import { addAndRemove } from '../../repository/workdir/add-remove';
import { setCopySource, track, untrack } from '../../repository/workdir/tracking';
import { WorkingFiles } from '../../repository/workdir/working-files';
import type { PatchResult } from './apply-patch';

function recordChanges(repo: Repository, files: PatchResult['files'], similarity: number): void {
  const dirstate = dirstateOf(repo);
  for (const [path, file] of files) {
    if (file) continue;
    if (dirstate.entries.has(path)) untrack(repo, path);
    else repo.ui.warn(`${path} not tracked!\n`);
  }
  for (const [path, file] of files) {
    if (file?.copiedFrom === undefined) continue;
    track(repo, path);
    setCopySource(repo, path, file.copiedFrom);
  }
  const isKnown = (path: RepoPath) => files.get(path) || dirstate.entries.has(path);
  const paths = [...files.keys()].filter(isKnown);
  if (paths.length) addAndRemove(repo, exactFiles(paths), { similarity, show: (path) => path });
}

/** Puts a patch's result into the working directory, with its rejects beside the files. */
export function writePatched(repo: Repository, { files, rejects }: PatchResult, similarity = 0): void {
  const working = new WorkingFiles(repo);
  for (const [path, file] of files) if (!file) working.remove(path);
  for (const [path, file] of files) if (file) working.write(path, file.data, file.flags);
  for (const [path, rejected] of rejects) working.write(`${path}.rej`, toBytes(rejected), '');
  recordChanges(repo, files, similarity);
}
