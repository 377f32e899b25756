import { toByteString } from '../base/bytes';
import { RecentCache } from '../base/collections';
import { type NodeId, NULL_NODE, NULL_REV, type RepoPath, type Rev } from '../base/types';
import type { Folder } from '../vfs/folder';
import { Changelog } from './changelog';
import { deltaHunks } from './delta';
import { Filelog } from './filelog';
import { Manifest, type ManifestEntry, parseManifestLines } from './manifest';
import { Revlog } from './revlog';
import { type CacheFiles, StoreFiles } from './store-files';

const MOST_OPEN_FILELOGS = 256;
const MOST_CACHED_MANIFESTS = 8;

/** A repository's revlogs, opened on first use. */
export class Store {
  readonly files: StoreFiles;
  private openChangelog: Changelog | undefined;
  private openManifestLog: Revlog | undefined;
  private readonly filelogs = new RecentCache<RepoPath, Filelog>(MOST_OPEN_FILELOGS);
  private readonly manifests = new RecentCache<NodeId, Manifest>(MOST_CACHED_MANIFESTS);

  constructor(
    readonly folder: Folder,
    requirements: ReadonlySet<string>,
    private readonly toleratesDamage = false,
    caches?: CacheFiles,
  ) {
    this.files = new StoreFiles(folder, requirements, caches);
  }

  get changelog(): Changelog {
    return (this.openChangelog ??= new Changelog(this.files, '00changelog', { toleratesDamage: this.toleratesDamage }));
  }

  get manifestLog(): Revlog {
    return (this.openManifestLog ??= new Revlog(this.files, '00manifest', { toleratesDamage: this.toleratesDamage }));
  }

  filelog(path: RepoPath): Filelog {
    return this.filelogs.getOrAdd(
      path,
      () => new Filelog(this.files, `data/${path}`, { toleratesDamage: this.toleratesDamage }),
    );
  }

  manifest(node: NodeId): Manifest {
    if (node === NULL_NODE) return Manifest.EMPTY;
    return this.manifests.getOrAdd(node, () => {
      const rev = this.manifestLog.rev(node);
      // Damage shows here, not at some later use.
      this.manifestLog.borrow(rev);
      return new Manifest(() => this.manifestLog.borrow(rev));
    });
  }

  /** The entries that a manifest's stored chunk holds: all that are new in it, and perhaps more. */
  storedManifestEntries(rev: Rev): ManifestEntry[] {
    const log = this.manifestLog;
    if ((log.deltaBase(rev) ?? NULL_REV) === NULL_REV) return parseManifestLines(toByteString(log.borrow(rev)));
    return parseManifestLines(
      deltaHunks(log.borrowChunk(rev))
        .map(({ data }) => toByteString(data))
        .join(''),
    );
  }
}
