/** Changes to what the dirstate tracks. */
import { type ErrorCode, HgError } from '../../foundation/base/errors';
import { parentFolders, windowsProblem } from '../../foundation/base/paths';
import { parseBoolean, quote, shellQuote } from '../../foundation/base/strings';
import { type ByteString, NULL_NODE, NULL_REV, type RepoPath, type Rev } from '../../foundation/base/types';
import { addOnsOf } from '../add-ons';
import { Changeset } from '../changesets/context';
import type { Repository } from '../repository';
import type { Ui } from '../../foundation/ui/ui';
import { dirstateOf } from '../dirstate/dirstate';
import { type DirstateEntry, isAdded } from '../dirstate/dirstate-entry';

/** Sets what the dirstate says of a file, with nothing known of its content. */
export function setState(
  repo: Repository,
  path: RepoPath,
  { isTracked = false, inFirstParent = false, isMerged = false, copySource }: Partial<DirstateEntry>,
): void {
  dirstateOf(repo).set(
    path,
    isTracked || inFirstParent || isMerged ? { isTracked, inFirstParent, isMerged, copySource } : undefined,
  );
  repo.invalidateWorkingDirectory();
}

function refuseLineBreaks(path: RepoPath): void {
  if (/[\r\n]/.test(path)) throw new HgError('INPUT', `'\\n' and '\\r' disallowed in filenames: ${quote(path)}`);
}

/** Returns false if the file was tracked already. */
export function track(repo: Repository, path: RepoPath): boolean {
  const dirstate = dirstateOf(repo);
  const entry = dirstate.entries.get(path);
  if (entry?.isTracked) return false;
  refuseLineBreaks(path);
  for (const addOn of addOnsOf(repo)) addOn.checkTracking?.(path);
  if (
    dirstate.hasFolder(path) &&
    [...dirstate.entries].some(([other, { isTracked }]) => isTracked && other.startsWith(`${path}/`))
  ) {
    throw new HgError('ABORT', `directory ${quote(path)} already in dirstate`);
  }
  const blocker = parentFolders(path).find((folder) => dirstate.isTracked(folder));
  if (blocker !== undefined)
    throw new HgError('ABORT', `file ${quote(blocker)} in dirstate clashes with ${quote(path)}`);
  setState(repo, path, { ...entry, isTracked: true });
  return true;
}

/** A merged file keeps its copy source, in case it is added again. */
export function untrack(repo: Repository, path: RepoPath): void {
  const entry = dirstateOf(repo).entries.get(path);
  setState(repo, path, { ...entry, isTracked: false, copySource: entry?.isMerged ? entry.copySource : undefined });
}

export function setCopySource(repo: Repository, path: RepoPath, source: RepoPath | undefined): void {
  const entry = dirstateOf(repo).entries.get(path);
  if (entry && source !== path) dirstateOf(repo).set(path, { ...entry, copySource: source });
  repo.invalidateWorkingDirectory();
}

/** Marks `target` as a copy of `source`, or of what that is itself an uncommitted copy of. */
export function recordCopy(
  repo: Repository,
  source: RepoPath,
  target: RepoPath,
  show: (path: RepoPath) => ByteString,
  { isDryRun, isMissing }: { isDryRun?: boolean; isMissing?: boolean } = {},
): void {
  const { entries } = dirstateOf(repo);
  const original = entries.get(source)?.copySource ?? source;
  const isUncommitted = original === source && entries.has(source) && isAdded(entries.get(source)!);
  if (isUncommitted && target !== original && !repo.ui.isQuiet) {
    repo.ui.warn(`${show(source)} has not been committed yet, so no copy data will be stored for ${show(target)}.\n`);
  }
  if (isDryRun) return;
  if (target === original) {
    track(repo, target);
    setState(repo, target, { ...entries.get(target), copySource: undefined });
  } else if (isUncommitted) {
    if (!entries.get(target)?.isTracked) addFiles(repo, [target], show);
  } else if (isMissing) repo.ui.warn(`${show(target)} does not exist!\n`);
  else {
    track(repo, target);
    setCopySource(repo, target, original);
  }
}

/** What `ui.portablefilenames` does about a name that another system cannot have. */
export function portabilityRule(ui: Ui): 'abort' | 'warn' | 'ignore' {
  const setting = ui.config.value('ui.portablefilenames').toLowerCase();
  if (setting === 'abort' || setting === 'warn' || setting === 'ignore') return setting;
  const warns = parseBoolean(setting);
  if (warns === undefined) throw new HgError('CONFIG', `ui.portablefilenames value is invalid ('${setting}')`);
  return warns ? 'warn' : 'ignore';
}

export function complainOfName(ui: Ui, message: ByteString, code: ErrorCode = 'INPUT'): void {
  const rule = portabilityRule(ui);
  if (rule === 'abort') throw new HgError(code, message);
  if (rule === 'warn') ui.warn(`warning: ${message}\n`);
}

export function checkPortable(ui: Ui, path: RepoPath): void {
  refuseLineBreaks(path);
  const problem = portabilityRule(ui) !== 'ignore' && windowsProblem(path);
  if (problem) complainOfName(ui, `${problem}: ${shellQuote(path)}`);
}

/** Returns the files that could not be added. */
export function addFiles(
  repo: Repository,
  paths: readonly RepoPath[],
  show: (path: RepoPath) => ByteString,
): RepoPath[] {
  const { ui, root } = repo;
  const missing: RepoPath[] = [];
  for (const path of paths) {
    checkPortable(ui, path);
    const stat = root.stat(path);
    if (!stat) {
      ui.warn(`${show(path)} does not exist!\n`);
      missing.push(path);
      continue;
    }
    if (stat.kind !== 'file' && stat.kind !== 'symlink') {
      ui.warn(`${show(path)} not added: only files and symlinks supported currently\n`);
      missing.push(path);
      continue;
    }
    const limit = ui.config.value('ui.large-file-limit');
    if (limit && stat.size > limit) {
      const megabytes = Math.floor((3 * stat.size) / 1e6);
      const hint = `use 'hg revert ${show(path)}' to cancel the pending addition`;
      ui.warn(`${path}: up to ${megabytes} MB of RAM may be required to manage this file\n(${hint})\n`);
    }
    if (!track(repo, path)) ui.warn(`${show(path)} already tracked!\n`);
  }
  return missing;
}

/** Without a second parent, files are no longer marked as merged, and copies that the new parent cannot explain are dropped, unless `keepsCopies`. */
export function setParents(repo: Repository, first: Rev, second: Rev = NULL_REV, keepsCopies = false): void {
  const dirstate = dirstateOf(repo);
  const endsMerge = dirstate.parents[1] !== NULL_NODE && second === NULL_REV;
  dirstate.parents = [repo.node(first), repo.node(second)];
  dirstate.isChanged = true;
  const parent = new Changeset(repo, first);
  dirstate.entries.forEach((entry, path) => {
    const { copySource, isMerged } = entry;
    const losesMerge = endsMerge && isMerged;
    if (second !== NULL_REV || (!losesMerge && (keepsCopies || copySource === undefined))) return;
    const keepsCopy =
      copySource !== undefined &&
      (losesMerge ? !parent.has(path) && parent.has(copySource) : parent.has(path) || parent.has(copySource));
    if (losesMerge || !keepsCopy)
      setState(repo, path, {
        ...entry,
        isMerged: isMerged && !losesMerge,
        copySource: keepsCopy ? copySource : undefined,
      });
  });
  repo.invalidate();
}

/** The name is in the user's encoding. */
export function setWorkingBranch(repo: Repository, name: ByteString): void {
  repo.hg.write('branch', `${repo.ui.encoding.fromLocal(name)}\n`);
  repo.invalidateWorkingDirectory();
}
