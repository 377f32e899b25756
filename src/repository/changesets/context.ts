import type { HgDate } from '../../foundation/base/date-format';
import { HgError } from '../../foundation/base/errors';
import {
  type ByteString,
  type FileFlags,
  type NodeId,
  NULL_REV,
  type RepoPath,
  type Rev,
  shortNode,
  WORKING_REV,
} from '../../foundation/base/types';
import type { Matcher } from '../../foundation/match/matcher';
import { type ChangesetRecord, DEFAULT_BRANCH, extraField } from '../store/changelog';
import type { Manifest } from '../store/manifest';
import { type FileVersion, StoredFile } from '../files/file-version';
import type { Repository } from '../repository';
import { type BadFileHandler, emptyStatus, type Status, type StatusOptions } from './status';
import { workingParentRevs } from '../working-parents';

/** A changeset, or the working directory seen as one. */
export abstract class Context {
  constructor(
    readonly repo: Repository,
    readonly rev: Rev,
  ) {}

  /** As it is stored, in UTF-8. */
  abstract get record(): ChangesetRecord;
  abstract has(path: RepoPath): boolean;
  abstract flags(path: RepoPath): FileFlags;
  /** Throws if the file is not there. */
  abstract file(path: RepoPath): FileVersion;
  /** The matching files, sorted. */
  abstract paths(matcher?: Matcher, onBadFile?: BadFileHandler): RepoPath[];
  abstract statusSince(base: Context, matcher: Matcher, options: StatusOptions): Status;
  /** Copies that are not committed yet, by destination. */
  abstract pendingCopies(): ReadonlyMap<RepoPath, RepoPath>;

  get isWorking(): boolean {
    return this.rev === WORKING_REV;
  }

  get node(): NodeId {
    return this.repo.node(this.rev);
  }

  get user(): ByteString {
    return this.repo.ui.encoding.toLocal(this.record.user);
  }

  get description(): ByteString {
    return this.repo.ui.encoding.toLocal(this.record.description);
  }

  get date(): HgDate {
    return this.record.date;
  }

  get extra(): ReadonlyMap<ByteString, ByteString> {
    return this.record.extra;
  }

  get branch(): ByteString {
    return this.repo.ui.encoding.toLocal(extraField(this.record, 'branch') ?? DEFAULT_BRANCH);
  }

  get closesBranch(): boolean {
    return extraField(this.record, 'close') !== undefined;
  }

  /** The files that were added, modified or removed here. */
  get changedFiles(): readonly RepoPath[] {
    return this.record.files;
  }

  /** One or two. A root's parent is the null changeset. */
  get parents(): Changeset[] {
    const revs = this.repo.parents(this.rev);
    // A merge can start from the null revision, which then stays the first parent.
    const startsAtNull = this.isWorking ? workingParentRevs(this.repo)[0] === NULL_REV : !revs.length;
    return (startsAtNull ? [NULL_REV, ...revs] : revs).map((rev) => new Changeset(this.repo, rev));
  }

  get p1(): Changeset {
    return this.parents[0]!;
  }

  get p2(): Changeset {
    return this.parents[1] ?? new Changeset(this.repo, NULL_REV);
  }

  /** How messages name it. */
  get shortName(): ByteString {
    return this.isWorking ? `${this.p1.shortName}+` : shortNode(this.node);
  }
}

export class Changeset extends Context {
  private loadedRecord: ChangesetRecord | undefined;
  private loadedManifest: Manifest | undefined;

  get record(): ChangesetRecord {
    this.loadedRecord ??= this.repo.changelog.record(this.rev);
    return this.loadedRecord;
  }

  get manifest(): Manifest {
    this.loadedManifest ??= this.repo.store.manifest(this.record.manifest);
    return this.loadedManifest;
  }

  has(path: RepoPath): boolean {
    return this.manifest.get(path) !== undefined;
  }

  flags(path: RepoPath): FileFlags {
    return this.manifest.get(path)?.flags ?? '';
  }

  findFile(path: RepoPath): StoredFile | undefined {
    const entry = this.manifest.get(path);
    return entry && new StoredFile(this.repo, path, entry.node, { rev: this.rev });
  }

  file(path: RepoPath): StoredFile {
    const file = this.findFile(path);
    if (!file) throw new HgError('NO_SUCH_FILE', `${path}@${this.node}: not found in manifest`);
    return file;
  }

  paths(matcher?: Matcher, onBadFile?: BadFileHandler): RepoPath[] {
    const { manifest } = this;
    if (!matcher || matcher.kind === 'all') return manifest.paths();
    const absent = [...new Set(matcher.named)].filter((path) => !this.has(path)).sort();
    for (const path of absent)
      if (!manifest.hasFolder(path)) onBadFile?.(path, `no such file in rev ${this.shortName}`);
    const onlyNamed = matcher.kind !== 'pattern' && !absent.length;
    return (onlyNamed ? [...new Set(matcher.named)].sort() : manifest.paths()).filter((path) => matcher.matches(path));
  }

  statusSince(base: Context, matcher: Matcher, { clean }: StatusOptions): Status {
    const status = emptyStatus();
    const changes = (base as Changeset).manifest.changesTo(this.manifest).filter(({ path }) => matcher.matches(path));
    for (const { path, before, after } of changes) {
      if (!before) status.added.push(path);
      else if (after) status.modified.push(path);
      else status.removed.push(path);
    }
    const changed = new Set(changes.map(({ path }) => path));
    if (clean) status.clean = this.paths(matcher).filter((path) => !changed.has(path));
    return status;
  }

  pendingCopies(): ReadonlyMap<RepoPath, RepoPath> {
    return new Map();
  }
}
