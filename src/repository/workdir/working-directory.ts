import { type Bytes, toBytes } from '../../foundation/base/bytes';
import { lazy } from '../../foundation/base/collections';
import { type ByteString, type FileFlags, type RepoPath, WORKING_NODE, WORKING_REV } from '../../foundation/base/types';
import { ALL_FILES, type Matcher } from '../../foundation/match/matcher';
import { checkPath } from '../../foundation/match/repo-path';
import { type Changeset, Context } from '../changesets/context';
import { type FileVersion, StoredFile } from '../files/file-version';
import type { Repository } from '../repository';
import type { BadFileHandler, Status, StatusOptions } from '../changesets/status';
import type { ChangesetRecord } from '../store/changelog';
import { keepsFlags } from '../../foundation/vfs/disk';
import type { FileStat } from '../../foundation/vfs/vfs';
import { dirstateOf, storedWorkingBranch } from '../dirstate/dirstate';
import { OWNER_EXECUTES } from '../dirstate/dirstate-entry';
import { encodeForStore } from './filters';
import { configuredUser, currentDate } from './identity';
import { walkWorkingFolder } from './walk';
import { rebaseStatus, statusOfWorkingFolder } from './working-status';

export function flagsOf(stat: FileStat | undefined): FileFlags {
  if (stat?.kind === 'symlink') return 'l';
  return stat?.kind === 'file' && stat.mode & OWNER_EXECUTES ? 'x' : '';
}

class WorkingFile implements FileVersion {
  readonly rev = WORKING_REV;

  constructor(
    private readonly working: WorkingDirectory,
    readonly path: RepoPath,
  ) {}

  get size(): number {
    return this.working.repo.root.stat(this.path)?.size ?? 0;
  }

  /** A symlink's content is its target. */
  data(): Bytes {
    const { root } = this.working.repo;
    checkPath(root, this.path, this.working.safeFolders);
    const path = root.join(this.path);
    return encodeForStore(
      this.working.repo,
      this.path,
      root.vfs.stat(path)?.kind === 'symlink' ? toBytes(root.vfs.readLink(path)) : root.vfs.read(path),
    );
  }

  copiedFrom(): RepoPath | undefined {
    return dirstateOf(this.working.repo).entries.get(this.path)?.copySource;
  }

  parents(): StoredFile[] {
    const { repo, parents } = this.working;
    const source = this.copiedFrom();
    return parents.flatMap((parent, index) => {
      const entry = parent.manifest.get(index === 0 && source !== undefined ? source : this.path);
      return entry ? [new StoredFile(repo, entry.path, entry.node, { descendant: WORKING_REV })] : [];
    });
  }

  introduced(): FileVersion {
    return this;
  }
}

/** The working directory as the changeset that a commit would make. */
export class WorkingDirectory extends Context {
  readonly safeFolders = new Set<RepoPath>();
  private readonly ownStatus = lazy(() => statusOfWorkingFolder(this, ALL_FILES, {}));
  private readonly knownParents = lazy(() => super.parents);

  constructor(repo: Repository) {
    super(repo, WORKING_REV);
  }

  get record(): ChangesetRecord {
    const { repo, ownStatus } = this;
    return {
      manifest: WORKING_NODE,
      user: repo.ui.encoding.fromLocal(configuredUser(repo.ui) ?? ''),
      date: currentDate(repo.ui),
      extra: new Map<ByteString, ByteString>([['branch', storedWorkingBranch(repo)]]),
      description: '',
      get files() {
        const { modified, added, removed } = ownStatus();
        return [...modified, ...added, ...removed].sort();
      },
    };
  }

  override get parents(): Changeset[] {
    return this.knownParents();
  }

  has(path: RepoPath): boolean {
    return dirstateOf(this.repo).isTracked(path);
  }

  flags(path: RepoPath): FileFlags {
    const { root } = this.repo;
    if (keepsFlags(root.vfs)) {
      const stat = root.stat(path);
      // `hg` goes by the mode, so a folder in a file's place counts as executable.
      return stat?.kind === 'directory' ? 'x' : flagsOf(stat);
    }
    // The disk cannot hold flags, so the file keeps those that it has in history. In a merge, the side that has any decides.
    const original = dirstateOf(this.repo).entries.get(path)?.copySource ?? path;
    return this.parents.map(({ manifest }) => manifest.get(original)?.flags).find(Boolean) ?? '';
  }

  file(path: RepoPath): FileVersion {
    return new WorkingFile(this, path);
  }

  /** With `onBadFile` the folder is searched, so files that are not tracked come too. */
  paths(matcher = ALL_FILES, onBadFile?: BadFileHandler): RepoPath[] {
    if (onBadFile) return [...walkWorkingFolder(this.repo, matcher, { unknown: true, onBadFile }).keys()].sort();
    return [...dirstateOf(this.repo).entries.keys()].filter((path) => this.has(path) && matcher.matches(path)).sort();
  }

  statusSince(base: Context, matcher: Matcher, options: StatusOptions): Status {
    if (base.isWorking || base.rev === this.p1.rev) {
      const own = statusOfWorkingFolder(this, matcher, options);
      if (!base.isWorking) return own;
      return {
        ...own,
        modified: [],
        added: [],
        removed: [],
        clean: options.clean ? [...own.clean, ...own.modified, ...own.added].sort() : [],
      };
    }
    const { manifest } = base as Changeset;
    const onBadFile: BadFileHandler = (path, reason) => {
      if (!manifest.get(path) && !manifest.hasFolder(path)) options.onBadFile?.(path, reason);
    };
    return rebaseStatus(
      this,
      statusOfWorkingFolder(this, matcher, { ...options, onBadFile }),
      base as Changeset,
      matcher,
      options.clean,
    );
  }

  pendingCopies(): ReadonlyMap<RepoPath, RepoPath> {
    const copies = new Map<RepoPath, RepoPath>();
    for (const [path, { isTracked, copySource }] of dirstateOf(this.repo).entries) {
      if (isTracked && copySource !== undefined) copies.set(path, copySource);
    }
    return copies;
  }
}
