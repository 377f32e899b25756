/** Commands see only the stand-ins. Afterwards, the large files follow those that changed. */
import { type ByteString, type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import type { Layout } from '../../../repository/layout';
import type { Repository } from '../../../repository/repository';
import { flagsOf } from '../../../repository/workdir/working-directory';
import { backupPathOf, WorkingFiles } from '../../../repository/workdir/working-files';
import { activityOf } from './activity';
import { FOLDER, hashIn, hashOfFile, largeFilesIn, type LargeVersion, versionsIn } from './stand-ins';
import { contentOf, fetchMissing, find } from './store';

/** What each stand-in said when the large files last needed no change. */
const agreed = new WeakMap<Layout, Map<RepoPath, ByteString>>();

function stateOf(repo: Repository, path: RepoPath): ByteString {
  return `${hashIn(repo.context(WORKING_REV), path)} ${flagsOf(repo.root.stat(FOLDER + path))}`;
}

/** For one large file, or for all. */
export function noteAgreement(repo: Repository, path?: RepoPath): void {
  if (path !== undefined) agreed.get(repo.layout)?.set(path, stateOf(repo, path));
  else
    agreed.set(repo.layout, new Map(largeFilesIn(repo.context(WORKING_REV)).map((one) => [one, stateOf(repo, one)])));
}

/** Whether the running command changed the stand-in, as a patch does, and the large file has not followed yet. */
export function isBehind(repo: Repository, path: RepoPath): boolean {
  const before = agreed.get(repo.layout);
  return !!before && before.get(path) !== stateOf(repo, path);
}

/** A backup of a stand-in would be of no use, so the large file gets it. */
function takeOverBackup(repo: Repository, path: RepoPath): void {
  const { root } = repo;
  if (!repo.ui.config.value('ui.origbackuppath') && !root.has(`${FOLDER}${path}.orig`)) return;
  const ofStandIn = backupPathOf(repo, FOLDER + path);
  if (!root.vfs.stat(ofStandIn) || root.stat(path)?.kind !== 'file') return;
  root.vfs.copy(root.join(path), backupPathOf(repo, path));
  root.vfs.remove(ofStandIn);
}

/** Returns whether the content was found. */
function checkOut(repo: Repository, files: WorkingFiles, { path, hash }: LargeVersion): boolean {
  const data = find(repo, hash) ? contentOf(repo, hash) : undefined;
  if (data) files.write(path, data, flagsOf(repo.root.stat(FOLDER + path)));
  else files.remove(path);
  return !!data;
}

/** Returns how many files changed. `known` are the paths at which a file is a large file, and no untracked one. */
function writeFiles(repo: Repository, versions: LargeVersion[], known: ReadonlyMap<RepoPath, unknown>): number {
  const { root } = repo;
  const files = new WorkingFiles(repo);
  const outdated = versions.filter(({ path, hash }) => hashOfFile(repo, path) !== hash);
  const withOtherMode = versions.filter(
    (one) =>
      !outdated.includes(one) &&
      root.stat(one.path)?.kind === 'file' &&
      flagsOf(root.stat(one.path)) !== flagsOf(root.stat(FOLDER + one.path)),
  );
  for (const { path } of outdated)
    if (!known.has(path) && root.stat(path)?.kind === 'file')
      root.vfs.rename(root.join(path), backupPathOf(repo, path));
  for (const { path } of withOtherMode) files.setFlags(path, flagsOf(root.stat(FOLDER + path)), () => root.read(path)!);
  fetchMissing(repo, outdated);
  return withOtherMode.length + outdated.filter((version) => checkOut(repo, files, version)).length;
}

/** Returns how many files went. One that was only forgotten still has its stand-in, and stays. */
function removeFiles(repo: Repository, gone: RepoPath[]): number {
  const { root } = repo;
  const files = new WorkingFiles(repo);
  const working = repo.context(WORKING_REV);
  const removed = gone.filter((path) => !root.has(FOLDER + path) && !working.has(path) && hashOfFile(repo, path));
  // As in `hg`, a stand-in that was never filled is left.
  for (const path of gone) if (hashIn(working, path)) files.remove(FOLDER + path);
  for (const path of removed) files.remove(path);
  return removed.length;
}

interface UpdateOptions {
  /** Files to restore although their stand-ins did not change. */
  also?: RepoPath[];
  isQuiet: boolean;
  /** Whether the stand-ins that are no longer tracked stay in the working folder. */
  keepsStandIns?: boolean;
}

export function updateFiles(repo: Repository, { also = [], isQuiet, keepsStandIns }: UpdateOptions): void {
  const { ui } = repo;
  const before = agreed.get(repo.layout) ?? new Map<RepoPath, ByteString>();
  const working = repo.context(WORKING_REV);
  const changed = largeFilesIn(working).filter((path) => also.includes(path) || isBehind(repo, path));
  const gone = [...before.keys()].filter(
    (path) => !working.has(FOLDER + path) && !(keepsStandIns && repo.root.has(FOLDER + path)),
  );
  if (!changed.length && !gone.length) return;
  if (!isQuiet) ui.status('getting changed largefiles\n');
  const isRevert = activityOf(repo).command === 'revert';
  for (const path of isRevert ? [...changed, ...gone] : changed) takeOverBackup(repo, path);
  const removedCount = removeFiles(repo, gone);
  const versions = versionsIn(working, changed).filter(({ hash }) => hash);
  const updatedCount = writeFiles(repo, versions, before);
  if (!isQuiet) ui.status(`${updatedCount} largefiles updated, ${removedCount} removed\n`);
  noteAgreement(repo);
}
