import { toBytes, toByteString } from '../../foundation/base/bytes';
import { byKey, RecentCache } from '../../foundation/base/collections';
import { HgError } from '../../foundation/base/errors';
import {
  type ByteString,
  type NodeId,
  NULL_NODE,
  NULL_REV,
  type RepoPath,
  type Rev,
} from '../../foundation/base/types';
import type { Folder } from '../../foundation/vfs/folder';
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
  private readonly folderLogs = new RecentCache<RepoPath, Revlog>(MOST_OPEN_FILELOGS);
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
    this.openChangelog ??= new Changelog(this.files, '00changelog', { toleratesDamage: this.toleratesDamage });
    return this.openChangelog;
  }

  get manifestLog(): Revlog {
    this.openManifestLog ??= new Revlog(this.files, '00manifest', { toleratesDamage: this.toleratesDamage });
    return this.openManifestLog;
  }

  filelog(path: RepoPath): Filelog {
    return this.filelogs.getOrAdd(
      path,
      () => new Filelog(this.files, `data/${path}`, { toleratesDamage: this.toleratesDamage }),
    );
  }

  get hasTreeManifests(): boolean {
    return this.files.requirements.has('treemanifest');
  }

  /** Commands that add, remove or send manifests call this first. */
  requireFlatManifests(): void {
    if (this.hasTreeManifests)
      throw new HgError('UNSUPPORTED', 'a repository with tree manifests can only be read and checked out');
  }

  /** A tree manifest has a line with the flag `t` for each folder, whose own revlog is `meta/FOLDER/00manifest`. */
  private flatten(folder: RepoPath, node: NodeId): ByteString {
    const log = folder
      ? this.folderLogs.getOrAdd(folder, () => new Revlog(this.files, `meta/${folder}00manifest`))
      : this.manifestLog;
    const parts = parseManifestLines(toByteString(log.borrow(log.rev(node)))).map(
      ({ path, node: own, flags }): [RepoPath, ByteString] =>
        (flags as string) === 't'
          ? [`${path}/`, this.flatten(`${folder}${path}/`, own)]
          : [path, `${folder}${path}\0${own}${flags}\n`],
    );
    return parts
      .sort(byKey)
      .map(([, lines]) => lines)
      .join('');
  }

  manifest(node: NodeId): Manifest {
    if (node === NULL_NODE) return Manifest.EMPTY;
    return this.manifests.getOrAdd(node, () => {
      if (this.hasTreeManifests) return new Manifest(toBytes(this.flatten('', node)));
      const rev = this.manifestLog.rev(node);
      // Read it now, so that damage is reported here and not at some later use.
      this.manifestLog.borrow(rev);
      return new Manifest(() => this.manifestLog.borrow(rev));
    });
  }

  /** The entries that a manifest's stored chunk holds: all that are new in it, and perhaps more. */
  storedManifestEntries(rev: Rev): ManifestEntry[] {
    const log = this.manifestLog;
    const manifestAt = (at: Rev) => this.manifest(log.index.node(at));
    if (this.hasTreeManifests)
      return manifestAt(log.index.p1(rev))
        .changesTo(manifestAt(rev))
        .flatMap(({ after }) => after ?? []);
    if ((log.deltaBase(rev) ?? NULL_REV) === NULL_REV) return parseManifestLines(toByteString(log.borrow(rev)));
    return parseManifestLines(
      deltaHunks(log.borrowChunk(rev))
        .map(({ data }) => toByteString(data))
        .join(''),
    );
  }
}
