import { type Bytes, equalBytes } from '../../foundation/base/bytes';
import { localDate } from '../../foundation/base/date-format';
import { HgError } from '../../foundation/base/errors';
import { type FileFlags, type RepoPath, WORKING_REV } from '../../foundation/base/types';
import { ALL_FILES, type Matcher } from '../../foundation/match/matcher';
import type { FileVersion } from '../files/file-version';
import type { ChangesetRecord } from '../store/changelog';
import { type Changeset, Context } from './context';
import { emptyStatus, type Status } from './status';

export interface FileContent {
  file: FileVersion;
  flags: FileFlags;
}

/** A path that maps to undefined is removed. */
export type Edits = Map<RepoPath, FileContent | undefined>;

/** A version that no store has. */
export function versionInMemory(path: RepoPath, content: Bytes): FileVersion {
  const version: FileVersion = {
    path,
    rev: WORKING_REV,
    size: content.length,
    data: () => content,
    copiedFrom: () => undefined,
    parents: () => [],
    introduced: () => version,
  };
  return version;
}

/** A changeset with edits that exist only in memory. Like the working directory it has no hash, and its date is now. */
export class EditedChangeset extends Context {
  readonly record: ChangesetRecord;

  constructor(
    private readonly original: Changeset,
    private readonly edits: Edits,
  ) {
    super(original.repo, WORKING_REV);
    this.record = { ...original.record, date: localDate(this.repo.ui.host.now()), files: [...edits.keys()].sort() };
  }

  override get parents(): Changeset[] {
    return [this.original];
  }

  has(path: RepoPath): boolean {
    return this.edits.has(path) ? !!this.edits.get(path) : this.original.has(path);
  }

  flags(path: RepoPath): FileFlags {
    return this.edits.has(path) ? (this.edits.get(path)?.flags ?? '') : this.original.flags(path);
  }

  file(path: RepoPath): FileVersion {
    if (!this.has(path)) throw new HgError('NO_SUCH_FILE', `${path}: not found in manifest`);
    return this.edits.get(path)?.file ?? this.original.file(path);
  }

  paths(matcher: Matcher = ALL_FILES): RepoPath[] {
    const known = new Set([...this.original.paths(), ...this.edits.keys()]);
    return [...known].filter((path) => this.has(path) && matcher.matches(path)).sort();
  }

  private differsFrom(base: Context, path: RepoPath): boolean {
    if (this.flags(path) !== base.flags(path)) return true;
    const mine = this.file(path);
    const theirs = base.file(path);
    return mine.node !== theirs.node && !equalBytes(mine.data(), theirs.data());
  }

  /** Lists only what changed. */
  statusSince(base: Context, matcher: Matcher): Status {
    const { added, modified, removed } = this.original.statusSince(base, matcher, {});
    const edited = [...this.edits.keys()].filter((path) => matcher.matches(path));
    const status = emptyStatus();
    for (const path of [...new Set([...added, ...modified, ...removed, ...edited])].sort()) {
      if (this.has(path) !== base.has(path)) status[this.has(path) ? 'added' : 'removed'].push(path);
      else if (this.has(path) && this.differsFrom(base, path)) status.modified.push(path);
    }
    return status;
  }

  pendingCopies(): ReadonlyMap<RepoPath, RepoPath> {
    return new Map();
  }
}
