import { type Bytes, NO_BYTES } from '../../foundation/base/bytes';
import { hasCode } from '../../foundation/base/errors';
import type { NodeId, RepoPath, Rev } from '../../foundation/base/types';
import type { Filelog } from '../store/filelog';
import { ancestors, ancestryTest } from '../graph/graph';
import type { Repository } from '../repository';

/** A file's content at one point of its history, stored or in the working folder. */
export interface FileVersion {
  readonly path: RepoPath;
  /** Missing for a working file. */
  readonly node?: NodeId;
  /** The changeset that this version is seen in. */
  readonly rev: Rev;
  readonly size: number;
  data(): Bytes;
  /** Like `data` without a copy. The bytes stay valid through one more read from the store, but not through two. */
  borrowData?(): Bytes;
  /** The file that it was copied from in its changeset. */
  copiedFrom(): RepoPath | undefined;
  /** Earlier versions, across a copy too. */
  parents(): PastVersion[];
  /** The same version, seen in the changeset that brought it. */
  introduced(): FileVersion;
}

/** A version that is committed. */
export interface PastVersion extends FileVersion {
  readonly node: NodeId;
  /** The first changeset that had it. */
  readonly linkRev: Rev;
}

/**
 * How a version was reached: in a changeset, or as an ancestor of one. A file revision links to the first changeset
 * that had it, which may lie on another line of history.
 */
export type Origin = { rev: Rev } | { descendant: Rev; isAncestor?: (rev: Rev) => boolean };

export class StoredFile implements PastVersion {
  private knownFileRev: Rev | undefined;

  constructor(
    private readonly repo: Repository,
    readonly path: RepoPath,
    readonly node: NodeId,
    private origin?: Origin,
  ) {}

  get filelog(): Filelog {
    return this.repo.store.filelog(this.path);
  }

  get fileRev(): Rev {
    this.knownFileRev ??= this.filelog.rev(this.node);
    return this.knownFileRev;
  }

  get linkRev(): Rev {
    return this.filelog.index.link(this.fileRev);
  }

  get rev(): Rev {
    const { origin } = this;
    if (!origin) return this.linkRev;
    if ('rev' in origin) return origin.rev;
    const rev = this.introducedBelow(origin.descendant, origin.isAncestor);
    this.origin = { rev };
    return rev;
  }

  get size(): number {
    return this.filelog.contentSize(this.fileRev);
  }

  /** The nearest changeset at or below `descendant` that brought this version. */
  private introducedBelow(descendant: Rev, isAncestor = ancestryTest(this.repo, [descendant])): Rev {
    const { repo, linkRev, path } = this;
    if (isAncestor(linkRev)) return linkRev;
    for (const rev of ancestors(repo, [descendant], linkRev)) {
      if (rev >= repo.length) continue;
      const { files, manifest } = repo.changelog.record(rev);
      if (files.includes(path) && repo.store.manifest(manifest).get(path)?.node === this.node) return rev;
    }
    return linkRev;
  }

  introduced(): StoredFile {
    const { origin } = this;
    return origin && 'rev' in origin
      ? new StoredFile(this.repo, this.path, this.node, { rev: this.introducedBelow(origin.rev) })
      : this;
  }

  data(): Bytes {
    return this.readWith('content');
  }

  borrowData(): Bytes {
    return this.readWith('borrowContent');
  }

  private readWith(method: 'content' | 'borrowContent'): Bytes {
    try {
      return this.filelog[method](this.fileRev);
    } catch (error) {
      if (hasCode(error, 'CENSORED') && this.repo.ui.config.value('censor.policy') === 'ignore') return NO_BYTES;
      throw error;
    }
  }

  copiedFrom(): RepoPath | undefined {
    const source = this.filelog.copySource(this.fileRev);
    if (!source || this.rev === this.linkRev) return source?.path;
    const isInherited = this.repo
      .context(this.rev)
      .parents.some((parent) => parent.manifest.get(this.path)?.node === this.node);
    return isInherited ? undefined : source.path;
  }

  parents(): StoredFile[] {
    const { repo, filelog, fileRev, origin } = this;
    const inherited =
      origin && 'rev' in origin ? { descendant: origin.rev, isAncestor: ancestryTest(repo, [origin.rev]) } : origin;
    const parents = filelog.parents(fileRev).map((rev) => {
      const parent = new StoredFile(repo, this.path, filelog.index.node(rev), inherited);
      parent.knownFileRev = rev;
      return parent;
    });
    const source = filelog.copySource(fileRev);
    return source ? [new StoredFile(repo, source.path, source.node, inherited), ...parents] : parents;
  }
}

/** Chooses the earlier versions that a walk goes on to. */
export type ParentFinder = (version: FileVersion) => PastVersion[];

export const allParents: ParentFinder = (version) => version.parents();

export const firstParent: ParentFinder = (version) => version.parents().slice(0, 1);

export const parentsOfSameName: ParentFinder = (version) =>
  version.parents().filter(({ path }) => path === version.path);

export function versionKey({ path, node }: FileVersion): string {
  return `${node}${path}`;
}

export function borrowData(file: FileVersion): Bytes {
  return file.borrowData?.() ?? file.data();
}
