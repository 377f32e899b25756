import { toBytes } from '../../foundation/base/bytes';
import { type ByteString, type RepoPath, WORKING_REV } from '../../foundation/base/types';
import { exactFiles } from '../../foundation/match/matcher';
import { dirstateOf } from '../../repository/dirstate/dirstate';
import type { Repository } from '../../repository/repository';
import { addAndRemove } from '../../repository/workdir/add-remove';
import { fromCurrentFolder } from '../../repository/workdir/path-display';
import { recordCopy, setCopySource, untrack } from '../../repository/workdir/tracking';
import { WorkingFiles } from '../../repository/workdir/working-files';
import { attemptPatch, type PatchOptions, type PatchResult } from './apply-patch';
import { type Patched, runPatchProgram } from './patch-program';

function followFiles(repo: Repository, paths: RepoPath[], similarity: number): void {
  if (paths.length) addAndRemove(repo, exactFiles(paths), { similarity, show: (path) => path });
}

function recordChanges(repo: Repository, { files, replaced }: PatchResult, similarity: number): void {
  const dirstate = dirstateOf(repo);
  for (const [path, file] of files)
    if (file?.copiedFrom !== undefined) recordCopy(repo, file.copiedFrom, path, fromCurrentFolder(repo));
  // hg forgets such a file for a moment, and its source with it.
  for (const path of replaced) setCopySource(repo, path, undefined);
  for (const [path, file] of files) {
    if (file) continue;
    if (dirstate.entries.has(path)) untrack(repo, path);
    else repo.ui.warn(`${path} not tracked!\n`);
  }
  const isKnown = (path: RepoPath) => files.get(path) || dirstate.entries.has(path);
  followFiles(repo, [...files.keys()].filter(isKnown), similarity);
}

/** Puts a patch's result into the working directory, with its rejects beside the files. */
function writePatched(repo: Repository, result: PatchResult, similarity = 0): void {
  const { files, rejects, encoded } = result;
  const working = new WorkingFiles(repo);
  for (const [path, file] of files) if (!file) working.remove(path);
  for (const [path, file] of files) {
    if (file && encoded.has(path)) working.write(path, file.data, file.flags);
    else if (file) working.writeAsIs(path, file.data, file.flags);
  }
  for (const [path, rejected] of rejects) working.writeAsIs(`${path}.rej`, toBytes(rejected), '');
  recordChanges(repo, result, similarity);
}

/** Applies a patch as far as it goes: by the program of `ui.patch`, where one is set and can run. */
export function patchWorkingDirectory(
  repo: Repository,
  diff: ByteString,
  options: PatchOptions,
  similarity = 0,
): Patched {
  const { config, host } = repo.ui;
  const program = config.value('ui.patch');
  if (program && host.runShell) {
    const patched = runPatchProgram(repo, program, diff, options);
    repo.invalidateWorkingDirectory();
    followFiles(repo, patched.paths, similarity);
    return patched;
  }
  const result = attemptPatch(repo.context(WORKING_REV), diff, options);
  writePatched(repo, result, similarity);
  const { files, failure, hasFuzz } = result;
  return { paths: [...files.keys()], failure, isMisfit: failure?.code === 'STATE', hasFuzz };
}
