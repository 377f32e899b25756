/** A commit that is about to be made, as a template for the editor sees it. */
import { type FileFlags, type RepoPath, WORKING_NODE } from '../../foundation/base/types';
import type { Matcher } from '../../foundation/match/matcher';
import { Changeset, type Context } from '../../repository/changesets/context';
import { recordedCopies } from '../../repository/changesets/copies';
import type { NewChangeset } from '../../repository/changesets/create-changeset';
import { versionInMemory } from '../../repository/changesets/edited-changeset';
import { emptyStatus, type Status, type StatusOptions } from '../../repository/changesets/status';
import type { FileVersion } from '../../repository/files/file-version';
import type { Repository } from '../../repository/repository';
import type { ChangesetRecord } from '../../repository/store/changelog';
import { WorkingDirectory } from '../../repository/workdir/working-directory';

export interface PreviewedCommit extends Pick<NewChangeset, 'user' | 'date' | 'extra' | 'description'> {
  status: Pick<Status, 'added' | 'modified' | 'removed'>;
  parents: Context[];
  /** Gives the changed files, if they are not those of the working folder. */
  read?: NewChangeset['read'];
}

export class CommitPreview extends WorkingDirectory {
  private readonly changed: Set<RepoPath>;

  constructor(
    repo: Repository,
    private readonly pending: PreviewedCommit,
  ) {
    super(repo);
    const { modified, added, removed } = pending.status;
    this.changed = new Set([...modified, ...added, ...removed].sort());
  }

  override get record(): ChangesetRecord {
    const { user, date, extra, description } = this.pending;
    return { manifest: WORKING_NODE, user, date, extra, description, files: [...this.changed] };
  }

  override get parents(): Changeset[] {
    return this.pending.parents.map(({ rev }) => new Changeset(this.repo, rev));
  }

  override has(path: RepoPath): boolean {
    return this.changed.has(path) ? !this.pending.status.removed.includes(path) : this.p1.has(path);
  }

  override flags(path: RepoPath): FileFlags {
    if (!this.changed.has(path)) return this.p1.flags(path);
    return this.pending.read?.(path)?.flags ?? super.flags(path);
  }

  override file(path: RepoPath): FileVersion {
    if (!this.changed.has(path)) return this.p1.file(path);
    const file = this.pending.read?.(path);
    return file ? { ...versionInMemory(path, file.data), copiedFrom: () => file.copiedFrom } : super.file(path);
  }

  override statusSince(base: Context, matcher: Matcher, options: StatusOptions): Status {
    if (base.rev !== this.p1.rev) return super.statusSince(base, matcher, options);
    const status = emptyStatus();
    for (const kind of ['modified', 'added', 'removed'] as const)
      status[kind] = this.pending.status[kind].filter((path) => matcher.matches(path));
    return status;
  }

  override pendingCopies(): ReadonlyMap<RepoPath, RepoPath> {
    return recordedCopies(this);
  }
}
