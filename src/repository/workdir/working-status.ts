import { equalBytes } from '../../foundation/base/bytes';
import { attempt } from '../../foundation/base/errors';
import type { RepoPath } from '../../foundation/base/types';
import type { Matcher } from '../../foundation/match/matcher';
import type { Changeset, Context } from '../changesets/context';
import { isDamage } from '../integrity/damage';
import { emptyStatus, type Status, STATUS_KINDS, type StatusKind, type StatusOptions } from '../changesets/status';
import type { FileStat } from '../../foundation/vfs/vfs';
import { dirstateOf, secondsOf, shapeOf } from '../dirstate/dirstate';
import { type DirstateEntry, isAdded, OWNER_EXECUTES, REGULAR_FILE, SYMLINK } from '../dirstate/dirstate-entry';
import { encodesFiles } from './filters';
import { isIgnored, walkWorkingFolder } from './walk';

/** The bits of a mode that Mercurial tracks. */
const FLAG_BITS = (SYMLINK ^ REGULAR_FILE) | OWNER_EXECUTES;

/** `unsure` where only the content can tell. */
function classify(entry: DirstateEntry, stat: FileStat | undefined): StatusKind | 'unsure' {
  if (!entry.isTracked) return 'removed';
  if (!stat) return 'deleted';
  if (isAdded(entry)) return 'added';
  if (entry.isMerged || entry.copySource !== undefined || stat.kind === 'directory') return 'modified';
  if (!entry.shape) return 'unsure';
  const { mode, size } = shapeOf(stat);
  if (size !== entry.shape.size) return stat.kind === 'symlink' ? 'unsure' : 'modified';
  // Windows records other modes than a checkout elsewhere has, so a mode alone decides nothing.
  return (mode ^ entry.shape.mode) & FLAG_BITS || entry.time?.seconds !== secondsOf(stat) ? 'unsure' : 'clean';
}

export function isSameAs(working: Context, base: Changeset, path: RepoPath): boolean {
  const stored = base.findFile(path);
  if (!stored || working.flags(path) !== base.flags(path)) return false;
  const data = attempt(() => stored.data(), 'CENSORED') ?? new Uint8Array(0);
  // Where sizes can tell, the file is not read, which a symlink or a nested repository above it would forbid.
  const stat = encodesFiles(working.repo) ? undefined : working.repo.root.stat(path);
  if (stat?.kind === 'file' && stat.size !== data.length) return false;
  return equalBytes(working.file(path).data(), data);
}

/** Compares the working folder with its first parent, and notes in the dirstate which files proved clean. */
export function statusOfWorkingFolder(working: Context, matcher: Matcher, options: StatusOptions): Status {
  const { repo, p1 } = working;
  const dirstate = dirstateOf(repo);
  const now = repo.ui.host.now();
  const status = emptyStatus();
  const named = new Set(matcher.named);
  const isUnchanged = (path: RepoPath) => {
    try {
      return isSameAs(working, p1, path);
    } catch (error) {
      if (!options.onDamage || !isDamage(error)) throw error;
      options.onDamage(path, error.message);
      return false;
    }
  };
  walkWorkingFolder(repo, matcher, options).forEach((stat, path) => {
    const entry = dirstate.entries.get(path);
    if (!entry) {
      const kind = (options.ignored || named.has(path)) && isIgnored(repo, path) ? 'ignored' : 'unknown';
      if (options[kind] || kind === 'unknown') status[kind].push(path);
      return;
    }
    let kind = classify(entry, stat);
    if (kind === 'unsure') {
      kind = dirstate.isProvenClean(path, stat!) || isUnchanged(path) ? 'clean' : 'modified';
      if (kind === 'clean') dirstate.markClean(path, stat!, now);
    }
    if (kind !== 'clean' || options.clean) status[kind].push(path);
  });
  for (const kind of STATUS_KINDS) status[kind].sort();
  return status;
}

/** Turns a status against the first parent into one against another changeset. */
export function rebaseStatus(
  working: Context,
  own: Status,
  base: Changeset,
  matcher: Matcher,
  listsClean = false,
): Status {
  const status = emptyStatus();
  const edited = new Set([...own.modified, ...own.added]);
  const removed = new Set(own.removed);
  const deleted = new Set(own.deleted);
  const committed = new Map(base.manifest.changesTo(working.p1.manifest).map(({ path, after }) => [path, after]));
  const paths = new Set([...committed.keys(), ...edited, ...removed, ...(listsClean ? base.paths() : [])]);
  for (const path of [...paths].filter((candidate) => matcher.matches(candidate) && !deleted.has(candidate)).sort()) {
    const isPresent = edited.has(path) || (!removed.has(path) && (!committed.has(path) || !!committed.get(path)));
    if (!base.has(path)) {
      if (isPresent) status.added.push(path);
    } else if (!isPresent) status.removed.push(path);
    else if (edited.has(path) ? !isSameAs(working, base, path) : committed.has(path)) status.modified.push(path);
    else if (listsClean) status.clean.push(path);
  }
  const isNew = (path: RepoPath) => !base.has(path);
  return { ...status, deleted: own.deleted, unknown: own.unknown.filter(isNew), ignored: own.ignored.filter(isNew) };
}
